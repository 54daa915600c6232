import { isArray, isObject, lineage, valueAt } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { metadata, type Route } from './routes.js';

/*
 * What @nestjs/swagger's decorators and its CLI plugin have recorded. That optional peer is never imported.
 */

/** The options of each `@ApiProperty` of a class, over those that the plugin wrote. */
export function apiProperties(type: Class): Map<string, Bag> {
  const properties = new Map<string, Bag>();
  const add = (key: string, options: unknown): void => {
    if (isObject(options)) properties.set(key, { ...properties.get(key), ...options });
  };
  for (const ancestor of lineage(type).reverse()) {
    for (const [key, options] of Object.entries(pluginProperties(ancestor))) add(key, options);
  }
  const prototype = type.prototype as object;
  for (const name of metadata<string[]>('swagger/apiModelPropertiesArray', prototype) ?? []) {
    const key = name.slice(1);
    const { type: designed, ...options } =
      metadata<Bag>('swagger/apiModelProperties', prototype, key) ?? {};
    // The decorator falls back on `design:type`, which knows less than the plugin.
    const isVague = designed === undefined || designed === Object || designed === Array;
    add(key, isVague && properties.has(key) ? options : { type: designed, ...options });
  }
  return properties;
}

function pluginProperties(type: Class): Bag {
  const factory = Object.getOwnPropertyDescriptor(type, '_OPENAPI_METADATA_FACTORY')
    ?.value as unknown;
  return typeof factory === 'function' ? (factory.call(type) as Bag) : {};
}

function apiParameters({ handler }: Route): Bag[] {
  const parameters = metadata<unknown>('swagger/apiParameters', handler);
  return isArray(parameters) ? parameters.filter(isObject) : [];
}

/** The options of a handler's `@ApiBody`. */
export function apiBody(route: Route): Bag | undefined {
  return apiParameters(route).find((it) => it.in === 'body');
}

const textIn = (value: unknown): string | undefined =>
  typeof value === 'string' && value !== '' ? value : undefined;

/** The description in a handler's `@ApiOperation`, else its summary. */
export function operationDescription({ handler }: Route): string | undefined {
  const operation = Reflect.getOwnMetadata('swagger/apiOperation', handler) as Bag | undefined;
  return operation && (textIn(operation.description) ?? textIn(operation.summary));
}

/** The description in a class's own `@ApiSchema`. */
export function schemaDescription(type: Class): string | undefined {
  const all = Reflect.getOwnMetadata('swagger/apiSchema', type) as Bag[] | undefined;
  return textIn(all?.at(-1)?.description);
}

/** What a handler's `@ApiQuery` says of a key. */
export function apiQuery(route: Route, name: string): { description?: string; values?: unknown } {
  const found = apiParameters(route).find((it) => it.in === 'query' && it.name === name);
  const values =
    found?.enum ??
    valueAt(found, ['schema', 'enum']) ??
    valueAt(found, ['schema', 'items', 'enum']);
  return { description: textIn(found?.description), values };
}

/** The names in a route's required `@ApiHeader`s, but for those that OpenAPI says to ignore. */
export function requiredApiHeaders(route: Route): string[] {
  const ofClass = metadata<Bag[]>('swagger/apiHeaders', route.controller) ?? [];
  return [...ofClass, ...apiParameters(route)]
    .filter((it) => it.in === 'header' && it.required === true)
    .map((it) => String(it.name))
    .filter((it) => !/^(?:accept|content-type|authorization)$/i.test(it));
}

/** Whether a handler's `@ApiResponse`, which the plugin writes too, has a list for a success. */
export function isDocumentedAsList({ handler }: Route): boolean {
  const responses = Object.entries(
    metadata<Record<string, Bag>>('swagger/apiResponse', handler) ?? {},
  );
  return responses.some(
    ([status, { isArray: isList, type }]) =>
      /^2|default/.test(status) && (isList === true || isArray(type)),
  );
}
