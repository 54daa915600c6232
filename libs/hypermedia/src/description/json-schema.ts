import type { JsonSchema } from '../forms/json-schema.js';
import type { TransitionDescription } from '../model/description.js';
import type { Field } from '../model/form.js';
import type { Body } from '../model/format.js';
import { defined, listOf } from '../support/objects.js';

const FORMATS: Partial<Record<Field['type'], string>> = {
  email: 'email',
  url: 'uri',
  date: 'date',
  'datetime-local': 'date-time',
};

/** The JSON Schema of one field's value. */
export function fieldSchema(field: Field, nullable: readonly string[] = []): JsonSchema {
  const { title, valueType, type, pattern, minLength, maxLength, minItems, maxItems, step } = field;
  const isFile = type === 'file' || field.encoding !== undefined;
  const each = field.fields
    ? objectSchema(field.fields, within(field.name, nullable))
    : defined({
        type: isFile ? 'string' : valueType === 'unknown' ? undefined : valueType,
        format: FORMATS[type],
        contentEncoding: isFile ? 'base64' : undefined,
        writeOnly: type === 'password' || undefined,
        enum: field.options?.map((it) => it.value),
        minimum: field.min,
        maximum: field.max,
        // A decimal step is no exact divisor in floating point.
        multipleOf: step !== undefined && Number.isInteger(step) && step > 1 ? step : undefined,
        ...{ minLength, maxLength },
        pattern: pattern && `^(?:${pattern})$`,
      });
  const schema = defined({
    title,
    description: field.description,
    ...(field.multiple ? { type: 'array', items: each, minItems, maxItems } : each),
    default: field.default,
  });
  return nullable.includes(field.name) ? orNull(schema) : schema;
}

const within = (name: string, names: readonly string[]): string[] =>
  names.flatMap((it) => (it.startsWith(`${name}.`) ? it.slice(name.length + 1) : []));

function orNull(schema: JsonSchema): JsonSchema {
  const type = schema.type && [...listOf(schema.type), 'null'];
  return defined({ ...schema, type, enum: schema.enum && [...schema.enum, null] });
}

/**
 * The JSON Schema of some fields' values. Dotted names become nested objects again.
 *
 * @param nullable The names of the fields and nested objects that take `null`.
 */
export function objectSchema(
  fields: readonly Field[],
  nullable: readonly string[] = [],
): JsonSchema {
  const keyOf = ({ name }: Field): string => name.split('.')[0] ?? '';
  const schemaAt = (key: string): JsonSchema => {
    const own = fields.find((it) => it.name === key);
    if (own) return fieldSchema(own, nullable);
    const members = fields
      .filter((it) => keyOf(it) === key)
      .map((it) => ({ ...it, name: it.name.slice(key.length + 1) }));
    const schema = objectSchema(members, within(key, nullable));
    return nullable.includes(key) ? orNull(schema) : schema;
  };
  const required = [...new Set(fields.filter((it) => it.required).map(keyOf))];
  return {
    type: 'object',
    properties: Object.fromEntries([...new Set(fields.map(keyOf))].map((it) => [it, schemaAt(it)])),
    ...(required.length > 0 && { required }),
  };
}

/** The JSON Schema of a form's values. Choices that are loaded for each request are not in it. */
export function writeSchema({ form, nullable, body }: TransitionDescription, href: string): Body {
  const { title, description, fields } = form;
  const own = objectSchema(fields, nullable);
  const exact = (body ?? {}) as JsonSchema;
  // The form knows titles and defaults, and the body's schema what no field can state.
  const properties = Object.entries(own.properties ?? {}).map(([key, it]) => {
    const { title, description, default: fallback, writeOnly } = it;
    const stated = exact.properties?.[key];
    const isFile = JSON.stringify(it).includes('"contentEncoding"');
    return [
      key,
      stated && !isFile ? { title, description, default: fallback, writeOnly, ...stated } : it,
    ];
  });
  const schema = {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $id: href,
    title,
    description,
    ...(exact.type === 'array'
      ? exact
      : { ...own, properties: Object.fromEntries(properties) as object }),
  };
  return { mediaType: 'application/schema+json', text: JSON.stringify(schema) };
}
