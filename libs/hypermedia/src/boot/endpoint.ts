import type { ApplicationConfig, ModuleRef } from '@nestjs/core';
import { depthUsers } from '../decorators/depth.decorator.js';
import { currentUsers } from '../decorators/loader.decorator.js';
import { routeInputsOf } from '../input/route-inputs.js';
import { SubmissionReader } from '../input/submission.js';
import { UploadReader } from '../input/uploads.js';
import { fileInterceptorOf } from '../platform/file-interceptors.js';
import { addCheckpoints, type AppInterceptor } from '../platform/interceptor-chain.js';
import {
  INTERCEPTORS,
  isSerializer,
  serializationOf,
  type Serialization,
} from '../platform/interceptors.js';
import { pipeParameters } from '../platform/pipes.js';
import { metadata } from '../platform/routes.js';
import { CompiledSerializer } from '../projection/serializer.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { LoaderMethod } from '../registry/loaders.js';
import type { Offer } from '../registry/offer.js';
import type { Registry } from '../registry/registry.js';
import type { Targets } from '../registry/targets.js';
import type { TransitionType } from '../registry/transitions.js';
import { Visibility } from '../result/visibility.js';
import type { Enforcement } from '../rules/enforce.js';
import { compileLoader, prepareLoader } from '../rules/resource-loader.js';
import { replacementOf } from '../rules/subclass-rules.js';
import { once, perObject } from '../support/memo.js';
import type { Settings } from './options.js';

/** A route with `@Transition`, and all that can be known about it before a request. */
export interface Endpoint {
  readonly transition: TransitionType;
  readonly visibility: Visibility;
  /** What does the work of Nest's serializer faster. Set if the route has that serializer. */
  readonly compiledSerializer: (() => CompiledSerializer) | undefined;
  /** They are made for the route's first request. */
  readonly readers: () => { submissions: SubmissionReader; uploads: UploadReader };
  readonly takesDepth: boolean;
  /** What to check before the handler in a version of the API; `null` if there is nothing. */
  readonly enforcement: (apiVersion: ApiVersion) => Enforcement | null;
  /** The app's interceptors, outermost first, and the place after the last serializer among them. */
  readonly chain: readonly AppInterceptor[];
  readonly rawFrom: number;
  /** Whether it is its resource's self route. */
  readonly isSelf: boolean;
  /** The query keys that are the library's on this route, and hidden from the handler. */
  readonly reserved: readonly string[];
  /** Those of them that options have added, which no format knows. */
  readonly added: readonly string[];
  readonly unrepeated: readonly string[];
  /**
   * Whether it may turn out to send a file, such as `GET /orders/export`. Only the result can tell,
   * so here the 406 waits for the handler.
   */
  readonly maySendFile: boolean;
}

/** Returns a function that prepares a transition's route for requests. */
export function endpointCompiler(
  registry: Registry,
  targets: Targets,
  config: ApplicationConfig,
  moduleRef: ModuleRef,
  { maxInlineChoices, sparseFields, carriedKeys }: Settings,
): (transition: TransitionType) => Endpoint {
  const onError = (what: string, error: unknown): void => registry.warnOf(what, error);
  // Most routes are serialized alike, and can share their compiled class rules.
  const shared = new Map<string, Visibility>();
  const visibilityOf = (serialization: Serialization): Visibility => {
    if (Object.keys(serialization.options).length > 0 || serialization.schema)
      return new Visibility(serialization, { onError });
    const key = `${serialization.serializer} ${serialization.isKnown} ${serialization.isKnownBySchema} ${serialization.isReplaceable}`;
    const visibility = shared.get(key) ?? new Visibility(serialization, { onError });
    shared.set(key, visibility);
    return visibility;
  };

  const prepared = perObject((loader: LoaderMethod) => prepareLoader(loader, moduleRef));

  const enforcementOf = (
    transition: TransitionType,
    apiVersion: ApiVersion,
  ): Enforcement | null => {
    const target = targets.of(transition, apiVersion);
    if (!target) return null;
    const { loader, fault, offer } = target;
    const takesCurrent = currentUsers.all(transition.route.controller).has(transition.route.member);
    if (!transition.isEnforced && !takesCurrent) return null;
    const { when, allow, requireIfMatch } = transition.options;
    // A collection's rules need nothing loaded.
    const hasOwnRules = offer.scope === 'collection' && (when ?? allow) !== undefined;
    const isTagged =
      offer.scope === 'collection' && registry.derivesVersions && transition.method !== 'GET';
    if (!loader && !fault && !hasOwnRules && !requireIfMatch && !isTagged) return null;
    return {
      ...target,
      takesCurrent,
      load: loader && compileLoader(target, loader, prepared(loader)),
      pipeParameters: (request) => pipeParameters(transition.route, request, config, moduleRef),
      replacements:
        loader && transition.isEnforced
          ? registry.owners.flatMap((it) => replacementOf(transition, it, apiVersion) ?? [])
          : [],
    };
  };

  return (transition) => {
    const { route, inputs } = transition;
    const declared = inputs.filter((it) => it.location === 'query').map((it) => it.path[0]);
    const offer = registry.offerOf(transition);
    const isSelf = offer?.link?.name === 'self';
    const enforcement = perObject((it: ApiVersion) => enforcementOf(transition, it));
    const chain = transition.paths.length > 0 ? addCheckpoints(route, config, moduleRef) : [];
    const serialization = serializationOf(route, config);
    const visibility = visibilityOf(serialization);
    const type = transition.owner?.type;
    // A mistake in a class that an input links to has to stop the boot.
    for (const { target } of inputs) if (target) registry.typeOf(target);
    const readers = once(() => {
      const isUnseen = (key: string): boolean =>
        visibility.hides(type, key) || visibility.masks(type, key);
      const own = routeInputsOf(transition, registry, isUnseen);
      const submissions = new SubmissionReader(
        route,
        transition.owner,
        own,
        Boolean(offer?.prefilled.length),
      );
      const isDelegated =
        transition.options.files !== undefined ||
        fileInterceptorOf(route) !== undefined ||
        chain.some((it) => it.kind === 'upload');
      const onHandler = metadata<unknown[]>(INTERCEPTORS, route.handler) ?? [];
      const mayBe = chain.some((it) => it.kind === 'other' && onHandler.includes(it.entry));
      return {
        submissions,
        uploads: new UploadReader(transition, submissions, isDelegated, mayBe),
      };
    });
    const added = [...(sparseFields ? ['fields'] : []), ...carriedKeys.map((it) => it.name)];
    const reserved = [
      'accept',
      'depth',
      ...(maxInlineChoices !== undefined && isSelf ? ['choices'] : []),
      ...added,
    ];
    return {
      transition,
      visibility,
      compiledSerializer: serialization.isCompilable
        ? once(() => new CompiledSerializer(serialization.options))
        : undefined,
      readers,
      takesDepth: depthUsers.all(route.controller).has(route.member),
      enforcement,
      chain,
      rawFrom: chain.findLastIndex((it) => isSerializer(it.entry)) + 1,
      isSelf,
      reserved: reserved.filter((key) => !declared.includes(key)),
      added: added.filter((key) => !declared.includes(key) && key !== 'accept' && key !== 'depth'),
      unrepeated: [
        ...(declared.includes('accept') ? [] : ['accept']),
        ...inputs.flatMap(({ field }) => (field.type === 'password' ? field.name : [])),
      ],
      maySendFile: maySendFile(transition, offer),
    };
  };
}

/** A GET does no harm. A write has to show that it sends a file, or it would be done and then refused. */
function maySendFile(
  { route, options, guesses }: TransitionType,
  offer: Offer | undefined,
): boolean {
  if (guesses?.sendsFile) return true;
  const isResource = options.returns ?? ['self', 'collection'].includes(offer?.link?.name ?? '');
  return route.method === 'GET' && (!isResource || route.takesResponse);
}
