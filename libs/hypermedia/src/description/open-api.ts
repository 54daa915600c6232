import type { Format } from '../model/format.js';
import { FORM_TYPE } from '../platform/request-body.js';
import { hides } from '../projection/plan.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { Offer } from '../registry/offer.js';
import { bracedPath, parsePath } from '../registry/path-template.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import type { Visibility } from '../result/visibility.js';
import { encodeValue, pointerStep } from '../support/url.js';

type Content = Record<string, object>;

interface Operation {
  operationId?: string;
  deprecated?: boolean;
  parameters?: { name?: string; in?: string; required?: boolean; schema?: object }[];
  requestBody?: { required?: boolean; content: Content };
  responses?: Record<
    string,
    { description: string; content?: Content; links?: Record<string, object> }
  >;
}

/** As much of an OpenAPI document as is read or changed here. */
export interface OpenApiDocument {
  paths: Record<string, Record<string, Operation | undefined> | undefined>;
}

/** A transition's route. */
export interface DocumentedRoute {
  readonly transition: TransitionType;
  readonly visibility: Visibility;
  readonly isEnforced: boolean;
  readonly isLoaded: boolean;
}

interface Found {
  readonly path: string;
  readonly version: string | undefined;
  readonly operation: Operation;
}

/** Adds to a document what the registry knows. Nothing that the document says already is replaced. */
export function amendOpenApi(
  document: OpenApiDocument,
  registry: Registry,
  routes: readonly DocumentedRoute[],
  formats: readonly Format[],
): void {
  const find = ({ route, method }: TransitionType): Found[] =>
    route.addresses.flatMap(({ path: full, localPath, version }) => {
      // A document may leave the global prefix out.
      const paths = [full, localPath].map((it) => bracedPath(parsePath(it)[0]));
      const path = paths.find((it) => document.paths[it]?.[method.toLowerCase()]);
      const operation = document.paths[path ?? '']?.[method.toLowerCase()];
      return path !== undefined && operation ? { path, version, operation } : [];
    });

  for (const route of routes) {
    const { transition } = route;
    for (const { path, version, operation } of find(transition)) {
      addRequest(operation, transition, path);
      const responses = (operation.responses ??= {});
      for (const [status, description] of refusalsOf(route, registry))
        responses[status] ??= { description };
      if (transition.route.opaque) continue;
      const links = linksOf(route, registry.apiVersion(version), find);
      for (const [, response] of Object.entries(responses).filter(([status]) =>
        /^20[0-3]$/.test(status),
      )) {
        const content = (response.content ??= { 'application/json': {} });
        for (const {
          mediaTypes: [type = ''],
        } of formats)
          content[type] ??= { schema: { type: type.endsWith('json') ? 'object' : 'string' } };
        if (Object.keys(links).length > 0) response.links = { ...links, ...response.links };
      }
    }
  }
}

function addRequest(operation: Operation, { options, upload }: TransitionType, path: string): void {
  const parameters = (operation.parameters ??= []);
  const require = (name: string, place: string): void => {
    if (parameters.some((it) => it.in === place && it.name?.toLowerCase() === name.toLowerCase()))
      return;
    parameters.push({ name, in: place, required: true, schema: { type: 'string' } });
  };
  // A handler that takes `@Current()` has no `@Param()` for Swagger to find.
  for (const [, name = ''] of path.matchAll(/\{(.+?)\}/g)) require(name, 'path');
  if (options.requireIfMatch) require('If-Match', 'header');
  if (options.deprecated) operation.deprecated ??= true;
  if (upload) {
    const types = upload.accept ?? ['application/octet-stream'];
    operation.requestBody ??= {
      required: true,
      content: Object.fromEntries(
        types.map((it) => [it, { schema: { type: 'string', format: 'binary' } }]),
      ),
    };
  }
  const content = operation.requestBody?.content;
  if (content?.['application/json']) content[FORM_TYPE] ??= content['application/json'];
}

function refusalsOf(
  { transition, isEnforced, isLoaded }: DocumentedRoute,
  registry: Registry,
): [string, string][] {
  const { options, from, owner, method, inputs, upload, route } = transition;
  const holds = isLoaded || (isEnforced && registry.offerOf(transition)?.scope === 'collection');
  const states =
    from &&
    owner?.stateOf &&
    (owner.hidesState ? 'It is in another state.' : `The state is not ${[...from].join(' or ')}.`);
  const isTagged =
    owner?.options.version !== undefined ||
    owner?.options.lastModified !== undefined ||
    registry.derivesVersions;
  const hasFile = upload !== undefined || inputs.some(({ field }) => field.type === 'file');
  const refusals: Record<string, unknown> = {
    403: holds && options.allow && 'The caller is not allowed to.',
    404: isLoaded && `There is no such ${owner?.kind.name}.`,
    406: !route.opaque && 'None of the accepted media types is available.',
    409:
      holds && [states, options.when && 'Its condition is not met.'].filter(Boolean).join(' Or: '),
    412:
      isLoaded &&
      isTagged &&
      method !== 'GET' &&
      'A precondition, such as If-Match, does not hold.',
    413: hasFile && 'The file is too large.',
    415: hasFile && 'The file is of a type that is not accepted.',
    428: options.requireIfMatch && 'If-Match is missing.',
  };
  return Object.entries(refusals).filter(
    (it): it is [string, string] => typeof it[1] === 'string' && it[1] !== '',
  );
}

/** What can follow a response that holds one resource, with the parameters taken from its plain JSON. */
function linksOf(
  { transition, visibility }: DocumentedRoute,
  apiVersion: ApiVersion,
  find: (it: TransitionType) => Found[],
): Record<string, object> {
  const { returns, method } = transition;
  const invoked = apiVersion.offerOf(transition);
  // Any other GET may answer with a list, and what a DELETE answers with may be gone.
  if (!returns || method === 'DELETE' || (method === 'GET' && invoked?.link?.name !== 'self'))
    return {};
  const plan = visibility.plan(returns.type);
  const fromBody = (key: string): string | undefined =>
    hides(plan, key) ? undefined : `$response.body#/${plan.rules.get(key)?.name ?? key}`;
  const own = invoked?.paths[0]?.parameters.map((it) => it.name) ?? [];

  const link = (offer: Offer, idFrom: (property: string) => string): object | undefined => {
    const found = find(offer.transition);
    const target = found.find((it) => it.version === offer.paths[0]?.version) ?? found[0];
    const parameters = (offer.paths[0]?.parameters ?? []).map(({ name }) => {
      const told = offer.transition.options.params?.[name];
      const [id] = [...offer.ids].find(([, it]) => it === name) ?? [];
      if (told !== undefined && told !== id)
        return [name, typeof told === 'string' ? fromBody(told.replaceAll('.', '/')) : undefined];
      return [
        name,
        id === undefined && own.includes(name)
          ? `$request.path.${name}`
          : fromBody(id === undefined ? name : idFrom(id)),
      ];
    });
    if (!target || parameters.some(([, value]) => value === undefined)) return undefined;
    const { operationId } = target.operation;
    const pointer = encodeValue(pointerStep(target.path));
    const reference = operationId
      ? { operationId }
      : { operationRef: `#/paths/${pointer}/${offer.transition.method.toLowerCase()}` };
    return {
      ...reference,
      parameters: Object.fromEntries(parameters) as object,
      description: offer.transition.title,
    };
  };

  const { to } = transition;
  const follows = ({ transition: { from } }: Offer): boolean =>
    !from || to === undefined || returns !== transition.owner || from.has(to);
  const entries = [
    ...apiVersion
      .offers(returns)
      .onItem.filter(follows)
      .map((it) => [it.transition.name, link(it, (id) => id)] as const),
    ...returns.linked
      .filter((it) => !it.one.many)
      .map(({ key, one, target }) => {
        const { self } = apiVersion.offers(target);
        return [one.name, self && link(self, () => key)] as const;
      }),
  ];
  return Object.fromEntries(
    entries.flatMap(([name, it]) => (it ? [[name.replace(/[^\w.-]/g, '_'), it]] : [])),
  );
}
