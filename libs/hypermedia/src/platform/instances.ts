import { Scope, type CanActivate, type ExecutionContext, type Type } from '@nestjs/common';
import { ContextIdFactory, type ApplicationConfig, REQUEST, type ModuleRef } from '@nestjs/core';
import { isObject } from '../support/objects.js';
import type { Awaitable } from '../support/types.js';
import { dependsOn } from './injection.js';
import { privateClasses } from './private-classes.js';
import { metadata, type Route } from './routes.js';

/** Gives the instance of a provider, controller or guard that serves a request. */
export type Resolver<T> = (request: object) => Awaitable<T>;

/** Where a request keeps its context, as Nest makes none unless the route itself is request-scoped. */
const CONTEXT = Symbol.for('nestjs-hypermedia:context');

type ContextId = ReturnType<typeof ContextIdFactory.getByRequest>;

/** Whether a key is the one under which a request carries Nest's context for it. */
export const isContextKey = (key: string | symbol): boolean =>
  typeof key === 'symbol' && key.description === 'REQUEST_CONTEXT_ID';

/** Gives a listed guard, for the real request and for the one that it is asked about. */
export type GuardResolver = (real: object, asked: object) => Awaitable<CanActivate>;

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
    // A stand-in reads as the real request, but has a context of its own.
    const kept = Reflect.get(request, CONTEXT) as [object, ContextId] | undefined;
    let contextId = kept?.[0] === request ? kept[1] : undefined;
    if (!contextId) {
      contextId = ContextIdFactory.getByRequest(request);
      Reflect.set(request, CONTEXT, [request, contextId]);
      const isNests = Object.getOwnPropertySymbols(request).some(
        (it) => isContextKey(it) && Reflect.get(request, it),
      );
      if (!isNests) moduleRef.registerRequestByContextId(contextId.payload ?? request, contextId);
    }
    return moduleRef.resolve(type, contextId, { strict: false });
  };
}

/** The instance of an interceptor or a pipe that serves a request, given that instance or its token. */
export function instanceFor<T>(
  entry: unknown,
  request: object,
  moduleRef: ModuleRef,
): Awaitable<T> {
  if (isObject(entry)) return entry as T;
  const resolve = resolverOf<T>(entry, moduleRef);
  if (!resolve)
    throw new Error(`nestjs-hypermedia cannot find ${String((entry as Type).name ?? entry)}.`);
  return resolve(request);
}

/** Those of a route's guards that are of the listed classes, in the order that Nest asks them. */
export function guardsOf(
  route: Route,
  listed: readonly unknown[],
  config: ApplicationConfig,
  moduleRef: ModuleRef,
): GuardResolver[] {
  if (listed.length === 0) return [];
  const scopedBy = (token: unknown, type: unknown): GuardResolver[] => {
    const resolver = resolverOf<CanActivate>(token, moduleRef);
    if (!resolver) return [];
    // One that injects `REQUEST` is made anew. Any other shares the real request's providers.
    return [dependsOn(type, REQUEST) ? (_, asked) => resolver(asked) : resolver];
  };
  const resolve = (guard: unknown): GuardResolver[] => {
    if (isObject(guard))
      return listed.includes(guard.constructor) ? [() => guard as unknown as CanActivate] : [];
    return listed.includes(guard) ? scopedBy(guard, guard) : [];
  };
  const scoped = config.getGlobalRequestGuards().filter((it) => listed.includes(it.metatype));
  return [
    ...config.getGlobalGuards().flatMap(resolve),
    ...scoped.flatMap((it) => scopedBy(it.token, it.metatype)),
    ...ownGuardsOf(route)
      .map((it) => route.injectable(it) ?? it)
      .flatMap(resolve),
  ];
}

/** The guards on a route's controller and on its handler, in the order that they run. */
export function ownGuardsOf({ controller, handler }: Route): unknown[] {
  return [controller, handler].flatMap((it) => metadata<unknown[]>('__guards__', it) ?? []);
}

/** Whether any guard runs on a route. */
export function hasGuards(route: Route, config: ApplicationConfig): boolean {
  const all = [config.getGlobalGuards(), config.getGlobalRequestGuards(), ownGuardsOf(route)];
  return all.some((it) => it.length > 0);
}

const FIRST = Symbol.for('nestjs-hypermedia:first-guard');

/** Has a guard that refuses nothing run before all of the app's, and in the same tick as the first. */
export function addFirstGuard(
  guard: { canActivate(context: ExecutionContext): true },
  config: ApplicationConfig,
): void {
  config.getGlobalGuards().unshift(Object.assign(guard, { [FIRST]: true }));
  skipWaitAfterFirstGuard();
}

/**
 * Early versions of Nest 11 await each guard, even one that returns `true`. After an await, what the
 * app's first guard sets with `AsyncLocalStorage.enterWith`, such as a tenant, would no longer reach
 * the handler. Where Nest does so, the library's guard is called ahead of Nest's loop.
 */
function skipWaitAfterFirstGuard(): void {
  const { GuardsConsumer } = privateClasses();
  if (!GuardsConsumer) return;
  let isInSameTick = false;
  const probes = [
    { [FIRST]: true, canActivate: () => true },
    { canActivate: () => (isInSameTick = true) },
  ];
  void new GuardsConsumer().tryActivate(probes, [], {}, () => undefined);
  if (isInSameTick) return;

  const { prototype } = GuardsConsumer;
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is called with its `this`.
  const { tryActivate } = prototype;
  prototype.tryActivate = function (guards, args, instance, callback, type) {
    const first = guards?.[0];
    if (!first || !(FIRST in first))
      return tryActivate.call(this, guards, args, instance, callback, type);
    const context = this.createContext(args, instance, callback);
    if (type) context.setType(type);
    void first.canActivate(context);
    return tryActivate.call(this, guards.slice(1), args, instance, callback, type);
  };
}
