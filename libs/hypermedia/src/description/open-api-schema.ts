import type { JsonSchema } from '../forms/json-schema.js';
import { defined, isObject, listOf } from '../support/objects.js';
import { mapValues } from './plain-schema.js';

/** A JSON Schema in the words of OpenAPI 3.0, which has one type to a schema and no `null` among them. */
export function inOpenApi30(schema: JsonSchema): object {
  const { const: only, prefixItems, items, additionalProperties: others, ...rest } = schema;
  const { contentEncoding, contentMediaType, exclusiveMinimum, exclusiveMaximum, ...own } = rest;
  const types = listOf(schema.type).filter((it) => it !== 'null');
  const branches = schema.anyOf?.filter((it) => it.type !== 'null');
  const isNullable =
    !!schema.nullable ||
    listOf(schema.type).includes('null') ||
    branches?.length !== schema.anyOf?.length;
  if (branches?.length === 1)
    return inOpenApi30({ ...schema, anyOf: undefined, ...branches[0], nullable: isNullable });
  const values = own.enum ?? (only === undefined ? undefined : [only]);

  const members = prefixItems ? { anyOf: [...prefixItems, ...listOf(items)] } : (items ?? {});
  const anyOf = branches ?? (types.length > 1 ? types.map((type) => ({ type })) : undefined);
  return defined({
    ...own,
    type: types.length === 1 ? types[0] : undefined,
    nullable: isNullable || undefined,
    format: contentEncoding === 'base64' ? 'byte' : (own.format ?? (contentMediaType && 'binary')),
    enum: values && isNullable ? [...new Set([...values, null])] : values,
    ...(exclusiveMinimum !== undefined && { minimum: exclusiveMinimum, exclusiveMinimum: true }),
    ...(exclusiveMaximum !== undefined && { maximum: exclusiveMaximum, exclusiveMaximum: true }),
    allOf: own.allOf?.map(inOpenApi30),
    anyOf: anyOf?.map(inOpenApi30),
    items: types.includes('array') ? inOpenApi30(members) : undefined,
    properties: own.properties && mapValues(own.properties, inOpenApi30),
    // Generators take an object without members for an empty one.
    additionalProperties: isObject(others)
      ? inOpenApi30(others)
      : (others ?? (types.includes('object') && !own.properties ? true : undefined)),
  });
}
