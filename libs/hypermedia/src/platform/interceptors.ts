import * as common from '@nestjs/common';
import {
  ClassSerializerInterceptor,
  type ExceptionFilter,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector, type ApplicationConfig } from '@nestjs/core';
import type { ClassTransformOptions } from 'class-transformer';
import { isObject, valueAt } from '../support/objects.js';
import { OURS } from '../support/symbols.js';
import type { Bag, Class } from '../support/types.js';
import { seesTransformerRules } from './class-transformer.js';
import { metadata, type Route } from './routes.js';

/** Where Nest keeps those of a controller or a handler. */
export const INTERCEPTORS = '__interceptors__';

/** The serializer's options that the compiled rules are tested with. */
const COMPILED = ['groups', 'version', 'strategy', 'excludeExtraneousValues', 'excludePrefixes'];

/** `@SerializeOptions`, on top of the serializer's defaults. */
export type SerializeOptions = ClassTransformOptions & { type?: Class };

/** How the app serializes a route's responses. */
export interface Serialization {
  /** `custom` is a subclass of Nest's serializer, which may choose its groups per request. */
  readonly serializer: 'none' | 'stock' | 'custom';
  readonly options: SerializeOptions;
  /** Whether the options are all there is to it: no other interceptor could hide something. */
  readonly isKnown: boolean;
  /** The same, but for Nest's `StandardSchemaSerializerInterceptor`, and the schema that it applies. */
  readonly isKnownBySchema?: boolean;
  readonly schema?: unknown;
  /** Whether Nest's own serializer is the only interceptor, and the library can do its work faster. */
  readonly isReplaceable?: boolean;
  /** Whether it is Nest's own serializer, and its work can be compiled. */
  readonly isCompilable?: boolean;
}

/** An interceptor's instance, or the prototype if only its class is known. */
export function shapeOf(interceptor: unknown): Bag {
  const shape: unknown = typeof interceptor === 'function' ? interceptor.prototype : interceptor;
  return isObject(shape) ? shape : {};
}

/** Whether an interceptor is Nest's serializer, or built on it. */
export const isSerializer = (it: unknown): boolean =>
  shapeOf(it) instanceof ClassSerializerInterceptor || it === ClassSerializerInterceptor;
/** Whether it is that very class. */
export const isStockSerializer = (it: unknown): boolean =>
  shapeOf(it).constructor === ClassSerializerInterceptor;
/** Nest 11 has none, and a bundler would refuse its name. */
const SCHEMA_SERIALIZER: unknown = Reflect.get(common, 'StandardSchemaSerializerInterceptor');
const isSchemaSerializer = (it: unknown): boolean => shapeOf(it).constructor === SCHEMA_SERIALIZER;
/** Whether an interceptor is Nest's cache, or built on it. */
export const isCache = (it: unknown): boolean => typeof shapeOf(it).trackBy === 'function';
/** Which of the library's interceptors it is, if any. */
export const markOf = (it: unknown): unknown => shapeOf(it)[OURS as never];

/** The lists that Nest builds a route's chain from, outermost first. */
function listsOf(route: Route, config: ApplicationConfig): unknown[][] {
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
  const chain = listsOf(route, config)
    .flat()
    .filter((it) => !markOf(it));
  const found = chain.findLast(isSerializer);
  const instance = route.injectable(found) ?? found;
  const shape = shapeOf(instance);
  const declared =
    metadata<SerializeOptions>('class_serializer:options', route.handler) ??
    metadata<SerializeOptions>('class_serializer:options', route.controller);
  const options = { ...(shape.defaultOptions as SerializeOptions | undefined), ...declared };
  const isStock = isStockSerializer(found);
  // The app may have given the instance methods of its own.
  const isAltered =
    isObject(instance) && Object.values(instance).some((it) => typeof it === 'function');
  const isCompilable =
    isStock &&
    !isAltered &&
    seesTransformerRules() &&
    Object.keys(options).every((it) => COMPILED.includes(it));
  const isKnown = (it: unknown): boolean => isStockSerializer(it) || isCache(it);
  const [bySchema, ...others] = chain.filter((it) => !isKnown(it));
  const isKnownBySchema = others.length === 0 && (!bySchema || isSchemaSerializer(bySchema));
  const { defaultOptions } = shapeOf(route.injectable(bySchema) ?? bySchema);
  const schema = [declared, defaultOptions].map((it) => valueAt(it, ['schema'])).find(Boolean);
  return {
    serializer: !found ? 'none' : isStock ? 'stock' : 'custom',
    options,
    isKnown: !bySchema,
    isKnownBySchema,
    schema: bySchema && isKnownBySchema ? schema : undefined,
    isReplaceable: isCompilable && chain.length === 1,
    isCompilable,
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

/** Gives a filter the lowest priority, so that each of the app's own comes first. */
export function addLastResort(filter: ExceptionFilter, config: ApplicationConfig): void {
  config.getGlobalFilters().unshift(filter);
}
