import { Scope, type CanActivate, type ExecutionContext, type Type } from '@nestjs/common';
import { ContextIdFactory, type ApplicationConfig, type ModuleRef } from '@nestjs/core';
import { isObject } from '../support/objects.js';
import type { Awaitable } from '../support/types.js';
import { privateClasses } from './private-classes.js';
import { metadata, type Route } from './routes.js';

/** Gives the instance of a provider, controller or guard that serves a request. */
export type Resolver<T> = (request: object) => Awaitable<T>;

/** The contexts of requests whose own route is not request-scoped, and so has none from Nest. */
const contexts = new WeakMap<object, ReturnType<typeof ContextIdFactory.getByRequest>>();

/** Finds a class anywhere in the app, whatever its scope; `undefined` if the app has none. */
export function resolverOf<T>(token: unknown, moduleRef: ModuleRef): Resolver<T> | undefined {
  const type = token as Type<T>;
  try {
    if (moduleRef.introspect(type).scope === Scope.DEFAULT) {
      const instance = moduleRef.get(type, { strict: false });
      return () => instance;
    }
  } catch {
    return undefined;
  }
  return (request) => {
    let contextId = contexts.get(request);
    if (!contextId) {
      contexts.set(request, (contextId = ContextIdFactory.getByRequest(request)));
      const isNests = Object.getOwnPropertySymbols(request).some(
        (it) => it.description === 'REQUEST_CONTEXT_ID',
      );
      if (!isNests) moduleRef.registerRequestByContextId(contextId.payload ?? request, contextId);
    }
    return moduleRef.resolve(type, contextId, { strict: false });
  };
}

/** Those of a route's guards that are of the listed classes, in the order that Nest asks them. */
export function guardsOf(
  route: Route,
  listed: readonly unknown[],
  config: ApplicationConfig,
  moduleRef: ModuleRef,
): Resolver<CanActivate>[] {
  if (listed.length === 0) return [];
  const resolve = (guard: unknown): Resolver<CanActivate>[] => {
    if (isObject(guard))
      return listed.includes(guard.constructor) ? [() => guard as unknown as CanActivate] : [];
    const resolver = listed.includes(guard) ? resolverOf<CanActivate>(guard, moduleRef) : undefined;
    return resolver ? [resolver] : [];
  };
  const scoped = config.getGlobalRequestGuards().filter((it) => listed.includes(it.metatype));
  return [
    ...config.getGlobalGuards().flatMap(resolve),
    ...scoped.flatMap((it) => resolverOf<CanActivate>(it.token, moduleRef) ?? []),
    ...[route.controller, route.handler]
      .flatMap((it) => metadata<unknown[]>('__guards__', it) ?? [])
      .map((it) => route.injectable(it) ?? it)
      .flatMap(resolve),
  ];
}

const WRITERS =
  'setHeader header headers set append cookie setCookie status code send json redirect end'.split(
    ' ',
  );

/** The context that a guard would get if this request were for another route. */
export function contextFor(route: Route, request: object, response: object): ExecutionContext {
  // A guard that sets a challenge or a cookie must not set it on this response.
  const inert = Object.create(response) as Record<string, unknown>;
  for (const name of WRITERS) Object.defineProperty(inert, name, { value: () => inert });
  const { ExecutionContextHost } = privateClasses();
  return new ExecutionContextHost([request, inert], route.controller, route.handler);
}
