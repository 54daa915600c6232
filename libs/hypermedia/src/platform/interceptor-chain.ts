import type { NestInterceptor } from '@nestjs/common';
import type { ApplicationConfig, ModuleRef } from '@nestjs/core';
import type { Bag } from '../support/types.js';
import { checkpoint, handlerCheckpoint, type Marked } from './checkpoints.js';
import { isFileInterceptor } from './file-interceptors.js';
import { instanceFor, type Resolver } from './instances.js';
import { INTERCEPTORS, isCache, isStockSerializer, markOf } from './interceptors.js';
import { metadata, type Route } from './routes.js';

/** One of the app's interceptors on a route. */
export interface AppInterceptor {
  /** Its class or instance, as Nest lists it. */
  readonly entry: unknown;
  /** The first three are Nest's own. An `other` may do anything, such as set up a tenant. */
  readonly kind: 'serializer' | 'cache' | 'upload' | 'other';
  readonly resolve: Resolver<NestInterceptor>;
  /** The one that stands before it. The first has none, as the library's own interceptor is there. */
  readonly checkpoint: object | undefined;
}

function kindOf(entry: unknown): AppInterceptor['kind'] {
  if (isStockSerializer(entry)) return 'serializer';
  return isCache(entry) ? 'cache' : isFileInterceptor(entry) ? 'upload' : 'other';
}

/** Nest lists request-scoped global interceptors by their providers, and asks each for no more than this. */
function asProvider(instance: Marked): object {
  return {
    metatype: instance,
    isDependencyTreeDurable: () => false,
    getInstanceByContextId: () => ({ instance }),
  };
}

/**
 * Lists the app's interceptors on a route, outermost first, and sees to it that checkpoints stand
 * between them and before the handler. A route without interceptors needs none.
 */
export function addCheckpoints(
  route: Route,
  config: ApplicationConfig,
  moduleRef: ModuleRef,
): AppInterceptor[] {
  const chain: AppInterceptor[] = [];
  const addTo = (list: unknown[], areProviders = false): void => {
    const entryOf = (it: unknown): unknown =>
      areProviders ? (it as Bag | undefined)?.metatype : it;
    for (let i = 0; i < list.length; i++) {
      const entry = entryOf(list[i]);
      if (markOf(entry)) continue;
      const token = areProviders ? (list[i] as Bag).token : entry;
      if (chain.length > 0 && markOf(entryOf(list[i - 1])) !== 'checkpoint')
        list.splice(i++, 0, areProviders ? asProvider(checkpoint()) : checkpoint());
      chain.push({
        entry,
        kind: kindOf(entry),
        resolve: (request) => instanceFor(route.injectable(entry) ?? token, request, moduleRef),
        checkpoint: chain.length > 0 ? (entryOf(list[i - 1]) as object) : undefined,
      });
    }
  };
  const own = [...(metadata<unknown[]>(INTERCEPTORS, route.served) ?? [])];
  addTo(config.getGlobalInterceptors());
  addTo(config.getGlobalRequestInterceptors(), true);
  addTo(metadata<unknown[]>(INTERCEPTORS, route.controller) ?? []);
  addTo(own);
  if (chain.length === 0) return chain;

  const last = markOf(own.at(-1));
  if (last !== 'handler')
    own.push(handlerCheckpoint(last === 'module check' ? (own.pop() as Marked) : undefined));
  for (const it of [route.handler, route.served]) Reflect.defineMetadata(INTERCEPTORS, own, it);
  return chain;
}
