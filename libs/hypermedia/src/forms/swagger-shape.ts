import { defined, isArray, isObject, isPlain } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import type { JsonSchema } from './json-schema.js';
import { jsonSchemaShape } from './schema-shape.js';
import { builtInShape, enumEntries, type Shape } from './shape.js';

/** What the options of one `@ApiProperty` or `@ApiBody` say, and the class that they name. */
export function swaggerShape(options: Bag): { shape: Shape; type: Class | undefined } {
  const { type: given, isArray: isList, enum: values, required, pattern, ...rest } = options;
  const resolved = resolve(given);
  const [member]: unknown[] = [resolved].flat();
  // No field can state what is inside the lists of a list.
  const type = isArray(member) ? undefined : member;
  const choices = resolve(values);
  const schema = {
    ...rest,
    type: typeof type === 'string' ? type : undefined,
    required: isArray(required) ? required : undefined,
    pattern: typeof pattern === 'string' && !pattern.startsWith('/') ? pattern : undefined,
    enum: isArray(choices)
      ? choices
      : isObject(choices)
        ? enumEntries(choices).map(([, it]) => it)
        : undefined,
  } as JsonSchema;
  const shape = defined({
    ...jsonSchemaShape(schema),
    ...(isPlain(type) && literalShape(type)),
    ...((isList === true || isArray(resolved)) && {
      multiple: true,
      minItems: schema.minItems,
      maxItems: schema.maxItems,
    }),
    required: (rest.selfRequired ?? required) !== false,
  });
  return { shape, type: typeof type === 'function' ? (type as Class) : undefined };
}

/** The plugin writes an object's type as the options of each of its members. */
function literalShape(properties: Bag): Shape {
  const members = Object.entries(properties).map(([key, options]): [string, Shape] => {
    const { shape, type } = swaggerShape(isObject(options) ? options : {});
    return [key, { ...builtInShape(type), ...shape, nullable: true }];
  });
  return { valueType: 'object', members: new Map(members) };
}

/** Calls `() => Dto`. An arrow function has no prototype, unlike `String` and classes. */
function resolve(value: unknown): unknown {
  if (typeof value !== 'function' || 'prototype' in value) return value;
  try {
    return (value as () => unknown)();
  } catch {
    // The plugin's `require` of a file that a bundle does not have.
    return undefined;
  }
}
