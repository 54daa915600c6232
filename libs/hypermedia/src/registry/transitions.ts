import { StreamableFile } from '@nestjs/common';
import { resolveThunk } from '../decorators/relation.decorators.js';
import { controllerResources } from '../decorators/resource.decorator.js';
import type { PageKeys } from '../decorators/result-options.js';
import { transitionOptions, type TransitionOptions } from '../decorators/transition.decorator.js';
import { fileLimits, inputsOf, type Input, type RouteInputs } from '../forms/inputs.js';
import type { FileLimits } from '../model/form.js';
import type { Guesses, RouteGuesses } from '../platform/guesses.js';
import type { Controller, InputArgument, Route } from '../platform/routes.js';
import { operationDescription } from '../platform/swagger-metadata.js';
import { isArray, lineage, listOf, valueAt } from '../support/objects.js';
import type { Class } from '../support/types.js';
import { kebabCase, quoted, titleCase } from '../support/words.js';
import { argumentsOf, headersOf } from './declared-inputs.js';
import type { Mistakes } from './mistakes.js';
import { readNextStates, type NextStates } from './next-states.js';
import { parsePath, shapeOf, type PathTemplate } from './path-template.js';
import type { ResourceType, ResourceTypes } from './resource-types.js';
import { checkResultOptions } from './result-shape.js';

/** One way to reach a route. */
export interface Path extends PathTemplate {
  readonly version: string | undefined;
  /** The number of segments, not counting global prefix and version. */
  readonly length: number;
  /** The number of parameters, not counting those of the global prefix. */
  readonly ownParameters: number;
}

/** What a `@Transition` says, checked. */
export interface TransitionType extends RouteInputs {
  readonly route: Route;
  /** `Controller.method`, for messages. */
  readonly where: string;
  readonly name: string;
  readonly title: string;
  readonly description: string | undefined;
  /** The method that clients are told to use. */
  readonly method: string;
  readonly options: TransitionOptions & { readonly pageKeys?: PageKeys };
  /** Whether `pageKeys: false` says that its list is whole. */
  readonly isUnpaged: boolean;
  /** Its `@Body()` and `@Query()` parameters, as `body` and `query` amend them. */
  readonly args: readonly InputArgument[];
  /** The input that `idField` names. */
  readonly idInput: Input | undefined;
  /** The request headers that the caller has to supply. */
  readonly headers: readonly string[];
  /** Without an owner it is offered nowhere, but still answers in every format. */
  readonly owner: ResourceType | undefined;
  /** What plain objects in its response are. */
  readonly returns: ResourceType | undefined;
  readonly from: ReadonlySet<string> | undefined;
  readonly to: string | undefined;
  readonly nextStates: NextStates | undefined;
  readonly paths: readonly Path[];
  readonly upload: FileLimits | undefined;
  /** Whether requests are held to its rules, which else only decide what is offered. */
  readonly isEnforced: boolean;
  /** Whether its response is not a value to render: a file, an event stream, a redirect, a 204. */
  readonly isOpaque: boolean;
  /** Whether it may read query keys that it does not declare, as nestjs-paginate's decorator does. */
  readonly readsRequest: boolean;
  readonly guesses: RouteGuesses | undefined;
}

/** The option that names a transition's resource in place of its URL, if one does. */
export function idOption({ idFrom, idField }: TransitionOptions): 'idFrom' | 'idField' | undefined {
  return idFrom ? 'idFrom' : idField === undefined ? undefined : 'idField';
}

/** Whether the check reads the body, so that it cannot come before an upload. */
export function isCheckedByBody({ idInput, nextStates }: TransitionType): boolean {
  return idInput?.location === 'body' || nextStates?.input.location === 'body';
}

/** All paths of a route. */
export function pathsOf(route: Route): Path[] {
  return route.addresses.flatMap(({ path, localPath, version }) => {
    const count = (text: string): number => text.split('/').filter(Boolean).length;
    const prefix = count(path) - count(localPath);
    const parameters = (text: string): number => parsePath(text)[0]?.parameters.length ?? 0;
    const inPrefix = path === localPath ? 0 : parameters(path) - parameters(localPath);
    return parsePath(path).map((template) => {
      return {
        parameters: template.parameters,
        tail: template.tail,
        version,
        length: count(shapeOf(template)) - prefix,
        ownParameters: template.parameters.length - inPrefix,
      };
    });
  });
}

/** Reads the transitions of a controller. */
export function readTransitions(
  controller: Controller,
  types: ResourceTypes,
  app: { readonly enforces: boolean; readonly guesses: Guesses | undefined },
  mistakes: Mistakes,
): TransitionType[] {
  const { name } = controller.type;
  const declared = controllerResources.all(controller.type);
  const resource = declared.has('')
    ? types.require(declared.get(''), name, '@Resource')
    : undefined;

  return [...transitionOptions.all(controller.type)].flatMap(([member, { options: given }]) => {
    const where = `${name}.${member}`;
    const route = controller.routes.find((it) => it.member === member);
    if (!route) {
      // A subclass turns an inherited route off by overriding the method.
      const definer = lineage(controller.type).find((it) =>
        Object.hasOwn(it.prototype as object, member),
      );
      if (!definer || transitionOptions.own(definer).has(member)) {
        const fix = 'add @Get(), @Post() or another route decorator, or remove @Transition.';
        mistakes.add(where, '@Transition is on a method that is not a route.', fix);
      }
      return [];
    }

    const result = resolveThunk(given.returns);
    const isFile =
      typeof result === 'function' && lineage(result as Class).includes(StreamableFile);
    const options = {
      ...given,
      ...(isFile && { returns: undefined }),
      ...checkFiles(given, where, mistakes),
      pageKeys: given.pageKeys === false ? {} : given.pageKeys,
    };
    const guesses = app.guesses?.ofRoute(route, { files: options.files, isFile });
    const named = (option: 'on' | 'returns'): ResourceType | undefined =>
      options[option] && types.require(resolveThunk(options[option]), where, `\`${option}\``);
    const [on, returns] = [named('on'), named('returns')];
    const transitionName = options.name ?? kebabCase(member);
    const args = argumentsOf(route, options, where, mistakes);
    const routeInputs = inputsOf(route, args, options, guesses);
    const owner = options.on ? on : (resource ?? returns);
    const nextStates = readNextStates(options, { where, owner }, routeInputs.inputs, mistakes);
    const chosen = nextStates?.input;
    const from = nextStates ? [...nextStates.byState.keys()] : options.from;
    const transition: TransitionType = {
      route,
      where,
      name: transitionName,
      title: options.title ?? titleCase(transitionName),
      description: options.description ?? operationDescription(route),
      method: route.method === 'ALL' ? 'GET' : route.method,
      options,
      owner,
      returns: returns ?? resource ?? on,
      from: from === undefined ? undefined : new Set(listOf(from).map(String)),
      to: options.to === undefined ? undefined : String(options.to),
      nextStates,
      paths: pathsOf(route),
      ...routeInputs,
      inputs: routeInputs.inputs.map((it) => (it.field.name === chosen?.field.name ? chosen : it)),
      args,
      idInput: routeInputs.inputs.find((it) => it.field.name === options.idField),
      headers: headersOf(route, options, where, mistakes),
      isUnpaged: given.pageKeys === false,
      upload: options.upload && fileLimits(options.upload),
      // Only `false` itself turns the rules off, and not the `null` or `''` of a missing setting.
      isEnforced: typeof options.enforce === 'boolean' ? options.enforce : app.enforces,
      isOpaque: route.opaque || isFile,
      readsRequest: route.takesRequest || (route.factories.length > 0 && !guesses?.ignoresQuery),
      guesses,
    };
    check(transition, declared.has('') || Boolean(options.on ?? options.returns), mistakes);
    return transition;
  });
}

/** The transition of a request that matches no route. */
export function unroutedTransition(): TransitionType {
  const handler = (): void => undefined;
  const route: Route = {
    controller: class {},
    member: '',
    handler,
    served: handler,
    method: 'GET',
    addresses: [],
    host: undefined,
    injectable: () => undefined,
    inputs: [],
    pipes: [],
    filePipes: [],
    opaque: false,
    isEmpty: false,
    hasOwnPath: false,
    returnsArray: false,
    factories: [],
    params: [],
    requestIndex: -1,
    takesRequest: false,
    takesFiles: false,
    takesResponse: false,
    takesHeaders: false,
  };
  return {
    route,
    where: 'A request without a route',
    name: 'request',
    title: 'Request',
    description: undefined,
    method: route.method,
    options: {},
    owner: undefined,
    returns: undefined,
    from: undefined,
    to: undefined,
    nextStates: undefined,
    paths: [],
    inputs: [],
    args: [],
    idInput: undefined,
    headers: [],
    isUnpaged: false,
    isMultipart: false,
    unknown: undefined,
    upload: undefined,
    isEnforced: false,
    isOpaque: false,
    readsRequest: false,
    guesses: undefined,
  };
}

/** Notes a `files` that is no list of fields, and gives what takes it out of the options. */
function checkFiles(
  { files }: TransitionOptions,
  where: string,
  mistakes: Mistakes,
): Pick<TransitionOptions, 'files'> {
  const isField = (it: unknown): boolean => {
    const [name = it, count = 1] = [valueAt(it, ['name']), valueAt(it, ['maxCount'])];
    return typeof name === 'string' && name !== '' && (count as number) >= 1;
  };
  if (files === undefined || (isArray(files) && files.every(isField))) return {};
  const fix = "write it like `['scan']` or `[{ name: 'scans', maxCount: 3 }]`.";
  mistakes.add(where, '`files` is no list of file fields.', fix);
  return { files: undefined };
}

function check(transition: TransitionType, namesOwner: boolean, mistakes: Mistakes): void {
  const { where, owner, options, from, to, nextStates, method } = transition;
  if (
    !namesOwner &&
    (from || to !== undefined || options.when || options.allow || idOption(options))
  ) {
    const fix = `put @Resource(Dto) on ${transition.route.controller.name}, or set \`on\`.`;
    mistakes.add(where, 'it has rules but belongs to no resource.', fix);
  }
  for (const state of new Set([...(from ?? []), ...(nextStates?.all ?? listOf(to))])) {
    if (!owner?.states || owner.states.has(state)) continue;
    const fix = `use one of ${quoted(owner.states)}, or add it to \`states\`.`;
    mistakes.add(where, `'${state}' is not a state of ${owner.type.name}.`, fix);
  }
  const rel = options.rel ?? transition.name;
  if (rel === 'curies' || ((rel === 'self' || rel === 'collection') && method !== 'GET')) {
    const problem = `the rel '${rel}' is reserved${rel === 'curies' ? '' : ' for a GET'}.`;
    mistakes.add(where, problem, 'choose another `name` or `rel`.');
  }
  const naming = idOption(options);
  if (naming && options.scope === 'collection') {
    const problem = `\`${naming}\` names one resource, and \`scope\` is 'collection'.`;
    mistakes.add(where, problem, 'remove one of them.');
  }
  if (options.idFrom && options.idField !== undefined)
    mistakes.add(where, '`idFrom` and `idField` each name the resource.', 'remove one of them.');
  if (options.idField !== undefined && (owner?.ids.length ?? 1) > 1)
    mistakes.add(where, '`idField` cannot hold a composite id.', 'put the id in the route.');
  checkResultOptions(options, where, mistakes);
  const since = options.deprecatedSince;
  if (since !== undefined && !Number.isFinite(new Date(since).getTime()))
    mistakes.add(where, '`deprecatedSince` is no date.', "write it like new Date('2027-01-01').");
  const maxAge = options.cache?.maxAge;
  if (maxAge !== undefined && !(Number.isInteger(maxAge) && maxAge >= 0)) {
    mistakes.add(where, `\`cache.maxAge\` is ${maxAge}.`, 'use a whole number of seconds.');
  }
  const known = new Set(transition.paths.flatMap((path) => path.parameters.map((it) => it.name)));
  for (const name of Object.keys(options.params ?? {}).filter((it) => !known.has(it))) {
    const fix = known.size > 0 ? `use one of ${quoted(known)}.` : 'remove `params`.';
    mistakes.add(where, `\`params\` names '${name}', which is not in the route.`, fix);
  }
}
