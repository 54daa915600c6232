import { isObject } from '../support/objects.js';
import type { JsonSchema } from './json-schema.js';

/** The members of valibot's schemas and actions that a form can use. */
interface Valibot {
  kind: string;
  type: string;
  pipe?: Valibot[];
  entries?: Record<string, Valibot>;
  wrapped?: Valibot;
  item?: Valibot;
  getter?: (input: undefined) => Valibot;
  options?: unknown[];
  literal?: JsonSchema['const'];
  default?: unknown;
  requirement?: unknown;
  title?: string;
  description?: string;
}

/** Whether a value is a schema of valibot, which cannot describe itself. */
export function isValibot(value: unknown): value is Valibot {
  return isObject(value) && value.kind === 'schema' && '~run' in value;
}

const OPTIONAL = ['optional', 'exact_optional', 'nullish'];
const FORMATS: Record<string, string | undefined> = {
  email: 'email',
  rfc_email: 'email',
  url: 'uri',
  iso_date: 'date',
  iso_time: 'time',
  iso_timestamp: 'date-time',
};

/** The input of a valibot schema. */
export function fromValibot(schema: Valibot, outer: readonly unknown[] = []): JsonSchema {
  // A schema within itself is left as an object of unknown members.
  if (outer.includes(schema.getter ?? schema)) return { type: 'object' };
  const of = (it: Valibot | undefined): JsonSchema =>
    it ? fromValibot(it, [...outer, schema.getter ?? schema]) : {};
  if (!schema.pipe) return bare(schema, of);

  const [first, ...actions] = schema.pipe;
  // What follows a conversion is said of another value than the one that is sent.
  const end = actions.findIndex(
    ({ kind, type }) => kind === 'transformation' && !/^trim|_case$|^normalize|^brand/.test(type),
  );
  return actions.slice(0, end < 0 ? undefined : end).reduce(withAction, of(first));
}

function bare(schema: Valibot, of: (it: Valibot | undefined) => JsonSchema): JsonSchema {
  const { type, entries, wrapped, options = [] } = schema;
  if (entries) {
    const members = Object.entries(entries);
    return {
      type: 'object',
      additionalProperties: schema.type !== 'strict_object',
      properties: Object.fromEntries(members.map(([key, it]) => [key, of(it)])),
      required: members.filter(([, it]) => !OPTIONAL.includes(it.type)).map(([key]) => key),
    };
  }
  if (wrapped) {
    const own = type.startsWith('null') ? { anyOf: [of(wrapped), { type: 'null' }] } : of(wrapped);
    // A function gives another value each time.
    return typeof schema.default === 'function' ? own : { ...own, default: schema.default };
  }
  switch (type) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'null':
      return { type };
    case 'date':
      return { type: 'string', format: 'date-time', isDate: true };
    case 'file':
    case 'blob':
      return { type: 'string', format: 'binary' };
    case 'literal':
      return { const: schema.literal };
    case 'picklist':
    case 'enum':
      return { enum: options as JsonSchema['enum'] };
    case 'array':
      return { type, items: of(schema.item) };
    case 'record':
      return { type: 'object' };
    case 'union':
    case 'variant':
      return { anyOf: (options as Valibot[]).map(of) };
    case 'intersect':
      return { allOf: (options as Valibot[]).map(of) };
    default:
      return of(schema.getter?.(undefined));
  }
}

function withAction(schema: JsonSchema, action: Valibot): JsonSchema {
  const { type, requirement, title, description } = action;
  const [least, most] =
    schema.type === 'array' ? ['minItems', 'maxItems'] : ['minLength', 'maxLength'];
  const keywords: Record<string, string[] | undefined> = {
    min_length: [least],
    max_length: [most],
    length: [least, most],
    max_size: [most],
    min_value: ['minimum'],
    max_value: ['maximum'],
    gt_value: ['exclusiveMinimum'],
    lt_value: ['exclusiveMaximum'],
    multiple_of: ['multipleOf'],
  };
  const limits = typeof requirement === 'number' ? (keywords[type] ?? []) : [];
  const regex = type === 'regex' ? (requirement as RegExp) : undefined;
  return {
    ...schema,
    ...Object.fromEntries(limits.map((it) => [it, requirement])),
    ...(type === 'non_empty' && { [least]: 1 }),
    ...((type === 'integer' || type === 'safe_integer') && { type: 'integer' }),
    ...(regex && !/[ims]/.test(regex.flags) && { pattern: regex.source }),
    ...(type === 'base64' && { contentEncoding: type }),
    ...(type === 'title' && { title }),
    ...(type === 'description' && { description }),
    format: FORMATS[type] ?? schema.format,
  };
}
