import { ClassSerializerInterceptor, type NestInterceptor } from '@nestjs/common';
import type { ApplicationConfig, ModuleRef } from '@nestjs/core';
import { mentions } from '../support/functions.js';
import { resolverOf, type Resolver } from './instances.js';
import { isCache, isOurs, listsOf, OURS, shapeOf } from './interceptors.js';
import type { Route } from './routes.js';

/** One of the app's interceptors on a route. */
export interface AppInterceptor {
  /** Its class or instance, as Nest lists it. */
  readonly entry: object;
  /** An `other` may do anything: set up a context, or answer in the handler's place. */
  readonly kind: 'serializer' | 'cache' | 'upload' | 'other';
  readonly resolve: Resolver<NestInterceptor>;
  /** Set for request-scoped global ones, which Nest lists apart, so that nothing can go between them. */
  readonly sharesCheckpoint: boolean;
}

/** What Nest's file interceptors, their Fastify counterparts and those written like them have in their source. */
const READS_FILES =
  /multer|busboy|formidable|multiparty|\.(?:parts|files?|saveRequestFiles)\(|[mM]ultipart/;

/** The app's interceptors on a route, outermost first. */
export function chainOf(
  route: Route,
  config: ApplicationConfig,
  moduleRef: ModuleRef,
): AppInterceptor[] {
  const [global = [], scoped = [], ...local] = listsOf(route, config);
  const entries = [...global, ...scoped, ...local.flat()].filter((it) => !isOurs(it)) as object[];
  if (entries.length === 0) return [];
  const tokens = config.getGlobalRequestInterceptors().map((it) => it.token);
  const readsFiles = (entry: object): boolean =>
    [shapeOf(entry).constructor, shapeOf(entry).intercept].some((it) => mentions(it, READS_FILES));
  // Something has to put the file there that the handler takes.
  const unnamed =
    route.takesFiles && !entries.some(readsFiles)
      ? local[1]?.findLast((it) => !isOurs(it))
      : undefined;

  return entries.map((entry) => {
    const isStock = shapeOf(entry).constructor === ClassSerializerInterceptor;
    const isUpload = entry === unnamed || readsFiles(entry);
    const resolve = (request: object): ReturnType<AppInterceptor['resolve']> => {
      const instance = typeof entry === 'function' ? route.injectable(entry) : entry;
      if (instance) return instance as NestInterceptor;
      const found = resolverOf<NestInterceptor>(tokens[scoped.indexOf(entry)] ?? entry, moduleRef);
      if (!found)
        throw new Error(
          `nestjs-hypermedia cannot find the interceptor ${(entry as () => void).name}.`,
        );
      return found(request);
    };
    const kind = isStock ? 'serializer' : isCache(entry) ? 'cache' : isUpload ? 'upload' : 'other';
    return { entry, kind, resolve, sharesCheckpoint: scoped.includes(entry) };
  });
}

/** The place of the first interceptor that can set up a context, or answer. Nest's serializer does neither. */
export function firstOf(chain: readonly AppInterceptor[]): number {
  return chain.findIndex((it) => it.kind !== 'serializer');
}

/** Puts a checkpoint before each of a route's interceptors but the first. The lists are shared, so each is added once. */
export function addCheckpoints(
  route: Route,
  chain: readonly AppInterceptor[],
  config: ApplicationConfig,
  checkpointBefore: (entry: object) => NestInterceptor,
): void {
  const [global = [], scoped, ...local] = listsOf(route, config);
  const served = listsOf({ ...route, handler: route.served }, config).at(-1) ?? [];
  for (const { entry, kind, sharesCheckpoint } of chain.slice(firstOf(chain) + 1)) {
    if (kind === 'serializer' || (sharesCheckpoint && entry !== scoped?.[0])) continue;
    const lists = sharesCheckpoint
      ? [global]
      : [global, ...local, served].filter((it) => it.includes(entry));
    for (const list of lists) {
      if (list.some((it) => shapeOf(it)[OURS as never] === entry)) continue;
      list.splice(sharesCheckpoint ? list.length : list.indexOf(entry), 0, checkpointBefore(entry));
    }
  }
}
