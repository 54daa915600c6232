import type { Field, FieldType } from '../model/form.js';
import { defined, isArray, isObject, listOf, valueAt } from '../support/objects.js';
import type { JsonSchema } from './json-schema.js';
import { asNumber, toChoices, toPattern, type Shape } from './shape.js';

const CONTROLS: Record<string, FieldType | undefined> = {
  email: 'email',
  uri: 'url',
  date: 'date',
  time: 'time',
  'date-time': 'datetime-local',
  password: 'password',
};
const KINDS = ['$ref', 'allOf', 'anyOf', 'oneOf', 'const', 'enum'] as const;
const VALUE_TYPES = ['string', 'number', 'integer', 'boolean', 'object'];

/** What a JSON Schema accepts. */
export function jsonSchemaShape(schema: JsonSchema): Shape {
  return shapeOf(schema, schema, [schema]);
}

function shapeOf(schema: JsonSchema, root: JsonSchema, outer: readonly unknown[]): Shape {
  const inner = (it: JsonSchema): Shape => shapeOf(it, root, outer);
  const target =
    schema.$ref === undefined ? undefined : valueAt(root, schema.$ref.split('/').slice(1));
  // A schema within itself is left as an object of unknown members.
  const referred: Shape = !isObject(target)
    ? {}
    : outer.includes(target)
      ? { valueType: 'object' }
      : shapeOf(target, root, [...outer, target]);
  const branches = schema.anyOf ?? schema.oneOf;
  const parts = [
    referred,
    ...(schema.allOf ?? []).map(inner),
    branches ? either(branches, inner) : {},
  ];
  return [...parts, own(schema, inner)].reduce((all, part) => {
    const members = all.members && part.members && new Map([...all.members, ...part.members]);
    return { ...all, ...defined(part), ...(members && { members }) };
  });
}

/** What holds whichever branch is taken. */
function either(branches: readonly JsonSchema[], inner: (it: JsonSchema) => Shape): Shape {
  const shapes = branches.filter((it) => it.type !== 'null').map(inner);
  const nullable = shapes.length < branches.length || undefined;
  const [first = {}] = shapes;
  if (shapes.length <= 1) return defined({ ...first, nullable });
  return defined({ ...common(shapes), nullable });
}

function common(shapes: readonly Shape[]): Shape {
  const [first = {}] = shapes;
  if (shapes.length === 1) return first;
  if (shapes.some((it) => it.multiple)) return { multiple: shapes.every((it) => it.multiple) };
  const valueType = shapes.every((it) => it.valueType === first.valueType)
    ? first.valueType
    : undefined;
  const choices = new Map(shapes.flatMap((it) => it.options ?? []).map((it) => [it.value, it]));
  const options = shapes.every((it) => it.options) ? [...choices.values()] : undefined;
  if (!shapes.every((it) => it.members)) return { valueType, options };

  const members = new Map<string, Shape>();
  for (const key of new Set(shapes.flatMap((it) => [...(it.members?.keys() ?? [])]))) {
    const variants = shapes.flatMap((it) => it.members?.get(key) ?? []);
    const required = variants.length === shapes.length && variants.every((it) => it.required);
    members.set(key, { ...common(variants), required });
  }
  return { valueType, members };
}

function own(schema: JsonSchema, inner: (it: JsonSchema) => Shape): Shape {
  const { title, minLength, maxLength, minItems, maxItems, properties } = schema;
  const types = listOf(schema.type);
  const isOpen = types.length === 0 && !KINDS.some((it) => schema[it] !== undefined);
  const nullable = types.includes('null') || schema.nullable || isOpen || undefined;
  const [valueType, other] = types.filter((it) => it !== 'null');
  const general = {
    title,
    description: schema.description || undefined,
    default: schema.default,
    nullable,
  };
  if (valueType === 'array') {
    const each = schema.items ? inner(schema.items) : {};
    const accepts = (list: unknown): boolean =>
      isArray(list) &&
      isWithin(list.length, minItems, maxItems) &&
      list.every((it) => it === null || each.accepts?.(it) !== false);
    // No field can state what is inside the lists of a list.
    return { ...(!each.multiple && each), ...general, accepts, multiple: true, minItems, maxItems };
  }

  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (schema.format === 'binary') {
    const accept = schema.contentMediaType === undefined ? undefined : [schema.contentMediaType];
    return { ...general, type: 'file', wantsFile: true, maxBytes: maxLength, accept };
  }
  if (schema.contentEncoding === 'base64')
    return { ...general, valueType: 'string', encoding: 'base64' };
  const type = CONTROLS[schema.format ?? ''];
  return {
    ...general,
    accepts: types.length > 0 || values ? (it) => fits(it, schema, types, values) : undefined,
    valueType:
      !other && VALUE_TYPES.includes(valueType ?? '')
        ? (valueType as Field['valueType'])
        : undefined,
    type,
    time: type === 'datetime-local' ? (schema.isDate ? 'date' : 'zoned') : undefined,
    options: values && toChoices(values.filter((it) => it !== null)),
    ...range(schema, valueType === 'integer'),
    minLength,
    maxLength,
    // A control of its own says it better than the pattern that comes with a format.
    pattern: schema.pattern !== undefined && !type ? toPattern(schema.pattern) : undefined,
    members:
      properties &&
      new Map(
        Object.entries(properties).map(([key, member]) => [
          key,
          {
            ...inner(member),
            required: listOf(schema.required).includes(key),
            isStrict: schema.additionalProperties === false,
          },
        ]),
      ),
  };
}

const isWithin = (it: number, least = -Infinity, most = Infinity): boolean =>
  it >= least && it <= most;

/** Whether a single value keeps to a schema's own keywords. */
function fits(
  given: unknown,
  schema: JsonSchema,
  types: readonly string[],
  values: readonly unknown[] | undefined,
): boolean {
  const {
    minLength,
    maxLength,
    pattern,
    exclusiveMinimum: above,
    exclusiveMaximum: below,
  } = schema;
  const value = types.length === 0 || types.includes('string') ? given : asNumber(given);
  const kinds = [isArray(value) ? 'array' : typeof value, Number.isInteger(value) && 'integer'];
  if (types.length > 0 && !types.some((it) => kinds.includes(it))) return false;
  if (values && !values.includes(value)) return false;
  if (typeof value === 'number')
    return (
      isWithin(value, schema.minimum, schema.maximum) &&
      isWithin(value, above, below) &&
      ![above, below].includes(value)
    );
  if (typeof value !== 'string') return true;
  // A time is given its zone when it comes back.
  const isMatched = pattern === undefined || schema.format === 'date-time' || !toPattern(pattern);
  return (
    isWithin(value.length, minLength, maxLength) && (isMatched || new RegExp(pattern).test(value))
  );
}

/** HTML's bounds are inclusive. The bounds of a safe integer are nothing for a form to show. */
function range(schema: JsonSchema, isInteger: boolean): Shape {
  const { minimum, maximum, exclusiveMinimum: above, exclusiveMaximum: below, multipleOf } = schema;
  const gap = isInteger ? 1 : 0;
  const shown = (bound: number | undefined): number | undefined =>
    bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined;
  return {
    min: shown(above === undefined ? minimum : above + gap),
    max: shown(below === undefined ? maximum : below - gap),
    step: multipleOf,
  };
}
