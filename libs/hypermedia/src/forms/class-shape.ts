import { isDeepStrictEqual } from 'node:util';
import { fieldOptionsOf, type FieldOptions } from '../decorators/field.decorator.js';
import { transformerRules, type PropertyRules } from '../platform/class-transformer.js';
import { validationRules } from '../platform/class-validator.js';
import { metadata } from '../platform/routes.js';
import { defined } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { toChoices, type Shape } from './shape.js';
import { readRules } from './validator-rules.js';

const BUILT_IN = new Map<unknown, Shape>([
  [String, { valueType: 'string' }],
  [Number, { valueType: 'number' }],
  [Boolean, { valueType: 'boolean' }],
  [Date, { valueType: 'string', type: 'datetime-local' }],
  [Array, { multiple: true }],
  [Set, { multiple: true }],
  [Map, { valueType: 'object' }],
  [Object, {}],
  [undefined, {}],
]);

/** What a TypeScript type says; `undefined` for a class of the app's. */
export function builtInShape(type: Class | undefined): Shape | undefined {
  return BUILT_IN.get(type);
}

/** The inputs of a DTO: its properties that have a class-validator rule or `@Field`. */
export function classMembers(type: Class, outer: readonly Class[] = []): Map<string, Shape> {
  const rules = validationRules(type);
  const transformer = transformerRules(type, 'in');
  const refinements = new Map<string, FieldOptions>();
  for (const [key, { transforms }] of transformer.properties) {
    for (const options of transforms.flatMap((it) => fieldOptionsOf(it.transformFn) ?? [])) {
      refinements.set(key, { ...refinements.get(key), ...options });
    }
  }
  const [first, second] = [sampleOf(type), sampleOf(type)];
  const keys = new Set([...rules.map((rule) => rule.propertyName), ...refinements.keys()]);
  // Where the compiler defines class fields, an instance has them in the order they were written.
  const order = Object.keys(first).filter((key) => keys.has(key));

  const members = new Map<string, Shape>();
  for (const key of order.length === keys.size ? order : keys) {
    const property = transformer.properties.get(key);
    const isClosed = transformer.strategy === 'excludeAll' && !transformer.exposed.includes(key);
    if (property?.excluded || isClosed) continue;

    const own = rules.filter((rule) => rule.propertyName === key);
    if (own.some((rule) => rule.name === 'isEmpty')) continue;
    const designed = metadata<Class>('design:type', type.prototype as object, key);
    const declared = typeOf(property) ?? designed;
    const shape: Shape = {
      key,
      ...builtInShape(designed),
      ...builtInShape(declared),
      ...readRules(own),
      selfParsed: property?.transforms.some((it) => !fieldOptionsOf(it.transformFn)),
    };
    const isNested = own.some((rule) => rule.type === 'nestedValidation');
    if (isNested) shape.valueType = 'object';
    if (isNested && declared && !builtInShape(declared) && ![type, ...outer].includes(declared)) {
      // `each` is often written on a single nested object, where it does no harm.
      if (designed === declared) shape.multiple = false;
      if (designed !== Map) shape.members = classMembers(declared, [...outer, type]);
    }
    const initial = first[key];
    if (initial !== undefined) shape.required = false;
    // A value that differs between instances, such as a fresh id or the time, is no default.
    const isFixed = !(initial instanceof Date) && isDeepStrictEqual(initial, second[key]);
    if (isFixed) shape.default = initial;
    members.set(property?.expose?.name ?? key, refine(shape, refinements.get(key)));
  }
  return members;
}

function typeOf(property: PropertyRules | undefined): Class | undefined {
  try {
    return property?.type?.typeFunction?.();
  } catch {
    // It picks the type from the value, and there is none yet.
    return undefined;
  }
}

/** An instance with the values of the property initializers. */
export function sampleOf(type: Class): Bag {
  try {
    return new (type as new () => Bag)();
  } catch {
    // The constructor needs arguments.
    return {};
  }
}

function refine(shape: Shape, { options, ...rest }: FieldOptions = {}): Shape {
  const choices =
    typeof options === 'function'
      ? { choicesSource: options }
      : options && { options: toChoices(options) };
  return { ...shape, ...defined(rest), ...choices };
}
