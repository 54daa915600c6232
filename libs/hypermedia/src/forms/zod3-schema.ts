import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { JsonSchema } from './json-schema.js';
import { enumEntries } from './shape.js';

interface Check {
  kind: string;
  value?: number;
  inclusive?: boolean;
  regex?: RegExp;
}

/** The members of zod 3's definitions that a form can use. */
interface Definition {
  typeName: string;
  description?: string;
  checks?: Check[];
  shape?: () => Record<string, Zod3>;
  unknownKeys?: string;
  options?: Zod3[];
  value?: unknown;
  values?: unknown;
  minLength?: { value: number } | null;
  maxLength?: { value: number } | null;
  exactLength?: { value: number } | null;
  defaultValue?: () => unknown;
  getter?: () => Zod3;
  innerType?: Zod3;
  schema?: Zod3;
  in?: Zod3;
  type?: Zod3;
  left?: Zod3;
  right?: Zod3;
}

interface Zod3 {
  _def: Definition;
}

/** Whether a value is a schema of zod 3, which cannot describe itself. */
export function isZod3(value: unknown): value is Zod3 {
  return isObject(value) && isObject(value._def) && /^Zod/.test(String(value._def.typeName));
}

const FORMATS: Record<string, string | undefined> = {
  email: 'email',
  url: 'uri',
  date: 'date',
  time: 'time',
  datetime: 'date-time',
};
const OPTIONAL = ['ZodOptional', 'ZodDefault', 'ZodCatch', 'ZodAny', 'ZodUnknown'];

/** What a wrapper such as `.optional()`, `.refine()` or `.pipe()` takes its input by. */
function innerOf(def: Definition): Zod3 | undefined {
  return def.typeName === 'ZodBranded' ? def.type : (def.innerType ?? def.schema ?? def.in);
}

/** Whether a zod 3 schema lets its value be left out. Its own `isOptional` would run the app's code. */
export function isOptionalInZod3({ _def: def }: Zod3): boolean {
  const inner = innerOf(def);
  return OPTIONAL.includes(def.typeName) || (inner !== undefined && isOptionalInZod3(inner));
}

/** The input of a zod 3 schema. */
export function fromZod3({ _def: def }: Zod3, outer: readonly unknown[] = []): JsonSchema {
  const { description } = def;
  return { ...fromDefinition(def, outer), ...(description && { description }) };
}

function fromDefinition(def: Definition, outer: readonly unknown[]): JsonSchema {
  // A schema within itself is left as an object of unknown members.
  if (outer.includes(def.getter ?? def)) return { type: 'object' };
  const of = (it: Zod3 | undefined): JsonSchema =>
    it ? fromZod3(it, [...outer, def.getter ?? def]) : {};
  const { checks = [], exactLength } = def;
  switch (def.typeName.slice('Zod'.length)) {
    case 'String':
      return checks.reduce(withTextCheck, { type: 'string' });
    case 'Number':
      return checks.reduce(withNumberCheck, { type: 'number' });
    case 'Boolean':
      return { type: 'boolean' };
    case 'Null':
      return { type: 'null' };
    case 'Date':
      return { type: 'string', format: 'date-time', isDate: true };
    case 'Literal':
      return { const: def.value as JsonSchema['const'] };
    case 'Enum':
    case 'NativeEnum':
      return { enum: enumEntries(def.values as Bag).map(([, it]) => it) as JsonSchema['enum'] };
    case 'Array':
      return {
        type: 'array',
        items: of(def.type),
        minItems: (exactLength ?? def.minLength)?.value,
        maxItems: (exactLength ?? def.maxLength)?.value,
      };
    case 'Record':
      return { type: 'object' };
    case 'Object': {
      const members = Object.entries(def.shape?.() ?? {});
      return {
        type: 'object',
        additionalProperties: def.unknownKeys !== 'strict',
        properties: Object.fromEntries(members.map(([key, it]) => [key, of(it)])),
        required: members.filter(([, it]) => !isOptionalInZod3(it)).map(([key]) => key),
      };
    }
    case 'Union':
    case 'DiscriminatedUnion':
      return { anyOf: def.options?.map(of) };
    case 'Intersection':
      return { allOf: [of(def.left), of(def.right)] };
    case 'Nullable':
      return { anyOf: [of(def.innerType), { type: 'null' }] };
    case 'Default':
      return { ...of(def.innerType), default: fixedValue(def.defaultValue) };
    case 'Lazy':
      return of(def.getter?.());
    default:
      return of(innerOf(def));
  }
}

/** A value that differs between calls, such as a fresh id or the time, is no default. */
function fixedValue(make: (() => unknown) | undefined): unknown {
  const value = make?.();
  return value instanceof Date || JSON.stringify(value) !== JSON.stringify(make?.())
    ? undefined
    : value;
}

function withTextCheck(schema: JsonSchema, { kind, value, regex }: Check): JsonSchema {
  return {
    ...schema,
    ...((kind === 'min' || kind === 'length') && { minLength: value }),
    ...((kind === 'max' || kind === 'length') && { maxLength: value }),
    ...(regex && !/[ims]/.test(regex.flags) && { pattern: regex.source }),
    ...(kind === 'base64' && { contentEncoding: kind }),
    format: FORMATS[kind] ?? schema.format,
  };
}

function withNumberCheck(schema: JsonSchema, { kind, value, inclusive }: Check): JsonSchema {
  return {
    ...schema,
    ...(kind === 'int' && { type: 'integer' }),
    ...(kind === 'min' && { [inclusive ? 'minimum' : 'exclusiveMinimum']: value }),
    ...(kind === 'max' && { [inclusive ? 'maximum' : 'exclusiveMaximum']: value }),
    ...(kind === 'multipleOf' && { multipleOf: value }),
  };
}
