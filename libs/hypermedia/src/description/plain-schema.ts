import type { JsonSchema } from '../forms/json-schema.js';
import { defined, isObject, valueAt } from '../support/objects.js';

/** The keywords that are repeated as they are. An example or a default might be a secret. */
const KEPT =
  `type format contentEncoding contentMediaType title description const enum required minimum maximum
  exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength pattern minItems maxItems`.split(
    /\s+/,
  );

/** A library's JSON Schema without references, so that any part stands by itself. One within itself is left open. */
export function plainSchema(root: JsonSchema): JsonSchema {
  const copy = (schema: unknown, outer: readonly unknown[]): JsonSchema => {
    if (!isObject(schema) || outer.includes(schema)) return {};
    const inner = (it: unknown): JsonSchema => copy(it, [...outer, schema]);
    const { $ref, items, properties, additionalProperties: others, ...own } = schema as JsonSchema;
    return defined({
      ...($ref !== undefined && inner(valueAt(root, $ref.split('/').slice(1)))),
      ...defined({
        ...Object.fromEntries(KEPT.map((it) => [it, schema[it]])),
        allOf: own.allOf?.map(inner),
        anyOf: (own.anyOf ?? own.oneOf)?.map(inner),
        prefixItems: own.prefixItems?.map(inner),
        items: items ? inner(items) : undefined,
        properties: properties && mapValues(properties, inner),
        additionalProperties: isObject(others) ? inner(others) : others,
      }),
    });
  };
  return copy(root, []);
}

/** An object with each value replaced. */
export function mapValues<T, U>(
  values: Readonly<Record<string, T>>,
  change: (it: T) => U,
): Record<string, U> {
  return Object.fromEntries(Object.entries(values).map(([key, it]) => [key, change(it)]));
}
