import type { Field, FieldType } from '../model/form.js';
import { defined, isObject, listOf, valueAt } from '../support/objects.js';
import type { JsonSchema } from './json-schema.js';
import { toChoices, toPattern, type Shape } from './shape.js';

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
    return { ...each, ...general, multiple: true, minItems, maxItems };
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
          { ...inner(member), required: listOf(schema.required).includes(key) },
        ]),
      ),
  };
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
