import {
  ClassSerializerInterceptor,
  type ExceptionFilter,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector, type ApplicationConfig } from '@nestjs/core';
import type { ClassTransformOptions } from 'class-transformer';
import type { Observable } from 'rxjs';
import { isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { seesTransformerRules } from './class-transformer.js';
import { metadata, type Route } from './routes.js';
import { isAltered } from './serializer-shortcut.js';

const INTERCEPTORS = '__interceptors__';

/** The serializer's options that the compiled rules are tested with. */
const COMPILED = ['groups', 'version', 'strategy', 'excludeExtraneousValues', 'excludePrefixes'];

/** Marks the library's interceptors, also those of another app or build in this process. */
export const OURS = Symbol.for('nestjs-hypermedia:interceptor');

/** `@SerializeOptions`, on top of the serializer's defaults. */
export type SerializeOptions = ClassTransformOptions & { type?: Class };

/** How the app serializes a route's responses. */
export interface Serialization {
  /** `custom` is a subclass of Nest's serializer, which may choose its groups per request. */
  readonly serializer: 'none' | 'stock' | 'custom';
  readonly options: SerializeOptions;
  /** Whether the options are all there is to it: no other interceptor could hide something. */
  readonly isKnown: boolean;
  /** Whether Nest's own serializer is the only interceptor, and the library can do its work faster. */
  readonly isReplaceable?: boolean;
  /** Nest's own serializer, if it stands among other interceptors and its work can be compiled. */
  readonly compilable?: ClassSerializerInterceptor;
}

/** An interceptor's instance, or the prototype if only its class is known. */
export function shapeOf(interceptor: unknown): Bag {
  const shape: unknown = typeof interceptor === 'function' ? interceptor.prototype : interceptor;
  return isObject(shape) ? shape : {};
}

const isSerializer = (it: unknown): boolean =>
  shapeOf(it) instanceof ClassSerializerInterceptor || it === ClassSerializerInterceptor;
/** Whether an interceptor is Nest's cache, or built on it. */
export const isCache = (it: unknown): boolean => typeof shapeOf(it).trackBy === 'function';
/** Whether an interceptor is one of the library's. */
export const isOurs = (it: unknown): boolean => OURS in shapeOf(it);

/** The lists that Nest builds a route's chain from, outermost first. */
export function listsOf(route: Route, config: ApplicationConfig): unknown[][] {
  return [
    config.getGlobalInterceptors(),
    config.getGlobalRequestInterceptors().map((wrapper) => wrapper.metatype),
    metadata<unknown[]>(INTERCEPTORS, route.controller) ?? [],
    metadata<unknown[]>(INTERCEPTORS, route.handler) ?? [],
  ];
}

/** Finds the class serializer of a route, wherever it is registered. */
export function serializationOf(route: Route, config: ApplicationConfig): Serialization {
  // The innermost one decides: the others see plain objects.
  const chain = listsOf(route, config).flat();
  const found = chain.findLast(isSerializer);
  const shape = shapeOf(found);
  const declared =
    metadata<SerializeOptions>('class_serializer:options', route.handler) ??
    metadata<SerializeOptions>('class_serializer:options', route.controller);
  const options = { ...(shape.defaultOptions as SerializeOptions | undefined), ...declared };
  const isStock = (it: unknown): boolean => shapeOf(it).constructor === ClassSerializerInterceptor;
  const isKnown = chain.every((it) => isStock(it) || isCache(it) || isOurs(it));
  const instance = route.injectable(found) ?? found;
  const isCompilable =
    !(isObject(instance) && isAltered(instance)) &&
    isStock(found) &&
    seesTransformerRules() &&
    Object.keys(options).every((it) => COMPILED.includes(it));
  const isReplaceable = isCompilable && chain.filter((it) => !isOurs(it)).length === 1;
  return {
    serializer: !found ? 'none' : isStock(found) ? 'stock' : 'custom',
    options,
    isKnown,
    isReplaceable,
    compilable:
      isCompilable && instance instanceof ClassSerializerInterceptor ? instance : undefined,
  };
}

/** What Nest's serializer makes of a result. */
export function serialize(value: unknown, options: SerializeOptions): unknown {
  return new ClassSerializerInterceptor(new Reflector()).serialize(value as Bag, options as object);
}

/** Makes an interceptor the outermost of every route, so that it sees what would be sent. */
export function addOutermost(interceptor: NestInterceptor, config: ApplicationConfig): void {
  config.getGlobalInterceptors().unshift(interceptor);
}

/**
 * Places recorders that see a route's value before the app's interceptors change it: one around the
 * handler and, as a cache hit never gets there, one around each cache that holds unserialized
 * values. The lists are shared by all apps in a process, so each is added once. Returns
 * `false` for a route without interceptors, which needs none.
 */
export function addRecorders(
  route: Route,
  config: ApplicationConfig,
  recorders: { handler: NestInterceptor; cache: NestInterceptor },
): boolean {
  const lists = listsOf(route, config);
  const chain = lists.flat().filter((it) => !isOurs(it));
  if (chain.length === 0) return false;

  for (const cache of chain.slice(chain.findLastIndex(isSerializer) + 1).filter(isCache)) {
    const list = lists.find((candidate) => candidate.includes(cache)) ?? [];
    const index = list.indexOf(cache);
    const earlier = list.slice(0, index);
    const adjacent = earlier.slice(earlier.findLastIndex((it) => !isOurs(it)) + 1);
    if (!adjacent.includes(recorders.cache)) list.splice(index, 0, recorders.cache);
  }
  for (const handler of [route.handler, route.served]) {
    const own = metadata<unknown[]>(INTERCEPTORS, handler) ?? [];
    const last = shapeOf(own.at(-1));
    if (last[OURS as never] === 'handler') continue;
    // Each interceptor has its cost, so one of the library's that is innermost does both jobs.
    const added =
      last[OURS as never] === 'module check'
        ? [...own.slice(0, -1), joined(last as unknown as NestInterceptor, recorders.handler)]
        : [...own, recorders.handler];
    Reflect.defineMetadata(INTERCEPTORS, added, handler);
  }
  return true;
}

function joined(
  outer: NestInterceptor,
  inner: NestInterceptor,
): NestInterceptor & { [OURS]: string } {
  return {
    [OURS]: 'handler',
    intercept: (context, next) =>
      // The outer one only hands this on.
      outer.intercept(context, {
        handle: () => inner.intercept(context, next) as Observable<unknown>,
      }),
  };
}

/** Gives a filter the lowest priority, so that each of the app's own comes first. */
export function addLastResort(filter: ExceptionFilter, config: ApplicationConfig): void {
  config.getGlobalFilters().unshift(filter);
}
