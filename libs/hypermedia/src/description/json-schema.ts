import type { Field, Form } from '../model/form.js';
import type { Body } from '../model/format.js';

const FORMATS: Partial<Record<Field['type'], string>> = {
  email: 'email',
  url: 'uri',
  date: 'date',
  'datetime-local': 'date-time',
};

interface ObjectSchema {
  type: 'object';
  properties: Record<string, object>;
  required?: string[];
}

function fieldSchema(field: Field): object {
  const { title, valueType, type, pattern, minLength, maxLength, minItems, maxItems, step } = field;
  const isFile = type === 'file' || field.encoding !== undefined;
  const each = field.fields
    ? objectSchema(field.fields)
    : {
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
      };
  return {
    title,
    description: field.description,
    ...(field.multiple ? { type: 'array', items: each, minItems, maxItems } : each),
    default: field.default,
  };
}

/** Dotted names become nested objects again. */
function objectSchema(fields: readonly Field[]): ObjectSchema {
  const empty = (): ObjectSchema => ({
    type: 'object',
    properties: Object.create(null) as Record<string, object>,
  });
  const root = empty();
  for (const field of fields) {
    let holder = root;
    field.name.split('.').forEach((key, i, path) => {
      if (field.required && !holder.required?.includes(key)) (holder.required ??= []).push(key);
      if (i === path.length - 1) holder.properties[key] = fieldSchema(field);
      else holder = (holder.properties[key] ??= empty()) as ObjectSchema;
    });
  }
  return root;
}

/** The JSON Schema of a form's values. Choices that are loaded for each request are not in it. */
export function writeSchema({ title, description, fields }: Form, href: string): Body {
  const schema = {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $id: href,
    title,
    description,
    ...objectSchema(fields),
  };
  return { mediaType: 'application/schema+json', text: JSON.stringify(schema) };
}
