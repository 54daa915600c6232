import { isDeepStrictEqual } from 'node:util';
import { fieldOptionsOf, type FieldOptions } from '../decorators/field.decorator.js';
import { relatedClasses } from '../decorators/relation.decorators.js';
import { resourceOptions } from '../decorators/resource.decorator.js';
import type { FieldType } from '../model/form.js';
import { transformerRules, type PropertyRules } from '../platform/class-transformer.js';
import { validationRules, type ValidationRule } from '../platform/class-validator.js';
import type { RouteGuesses } from '../platform/guesses.js';
import type { Validation } from '../platform/pipes.js';
import { metadata } from '../platform/routes.js';
import { apiProperties } from '../platform/swagger-metadata.js';
import { perObject } from '../support/memo.js';
import { defined } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { builtInShape, toChoices, type Shape } from './shape.js';
import { swaggerShape } from './swagger-shape.js';
import { transformShape } from './transform-shape.js';
import { readRules, type Check } from './validator-rules.js';

/** Classes that many routes share are read once for each way of validating them. */
const known = perObject<Class, Map<string, Map<string, Shape>>>(() => new Map());

/** How a route takes a DTO. */
interface Usage {
  readonly validations: readonly Validation[];
  readonly guesses?: RouteGuesses;
}

/** The inputs of a DTO, as a route's pipes take it. */
export function membersOf(type: Class, usage: Usage): Map<string, Shape> {
  const key = JSON.stringify([usage.validations, Boolean(usage.guesses)]);
  const members = known(type).get(key) ?? classMembers(type, usage, []);
  known(type).set(key, members);
  return members;
}

/** What the decorators of one property, and the route's pipes, say. */
interface Property {
  readonly key: string;
  readonly rules: readonly ValidationRule[];
  readonly checks: readonly Check[];
  readonly transformer: PropertyRules | undefined;
  readonly documented: Bag | undefined;
  readonly refinement: FieldOptions | undefined;
}

/** The properties that have a class-validator rule, `@Field`, `@Type` or Swagger's metadata. */
function propertiesOf(type: Class, { validations, guesses }: Usage, isInput = true): Property[] {
  const rules = validationRules(type);
  const applied: Check[] =
    validations.length > 0
      ? validations.map((pipe) => ({ pipe, rules: validationRules(type, pipe) }))
      : [{ pipe: {}, rules }];
  const { properties, strategy, exposed } = transformerRules(type, 'in');
  const documented = apiProperties(type);
  const refinements = new Map<string, FieldOptions>();
  for (const [key, { transforms }] of properties) {
    for (const options of transforms.flatMap((it) => fieldOptionsOf(it.transformFn) ?? [])) {
      refinements.set(key, { ...refinements.get(key), ...options });
    }
  }
  const keys = new Set([
    ...rules.map((rule) => rule.propertyName),
    ...refinements.keys(),
    ...documented.keys(),
    ...[...properties].flatMap(([key, it]) => (it.type ? key : [])),
  ]);
  // Where the compiler defines class fields, an instance has them in the order they were written.
  const order = Object.keys(sampleOf(type, guesses)).filter((key) => keys.has(key));
  return [...(order.length === keys.size ? order : keys)]
    .filter((key) => !isInput || strategy !== 'excludeAll' || exposed.includes(key))
    .map((key) => {
      const isOwn = (rule: ValidationRule): boolean => rule.propertyName === key;
      return {
        key,
        rules: rules.filter(isOwn),
        checks: applied.map((it) => ({ pipe: it.pipe, rules: it.rules.filter(isOwn) })),
        transformer: properties.get(key),
        documented: documented.get(key),
        refinement: refinements.get(key),
      };
    });
}

/** `PartialType` makes each property optional, also one that has no rule. */
const isRuled = ({ rules }: Property): boolean =>
  rules.some((it) => it.type !== 'conditionalValidation');

/** Whether a value that is sent for a property would be refused, or never reach the handler. */
function isClosed(property: Property): boolean {
  const { transformer, checks, documented, refinement } = property;
  const groups = transformer?.expose?.groups ?? [];
  const isKeptOut = ({ pipe: { whitelist, exposedGroups }, rules }: Check): boolean =>
    rules.some((it) => it.name === 'isEmpty') ||
    (groups.length > 0 && exposedGroups?.some((it) => groups.includes(it)) === false) ||
    // A file does not pass the pipe if the handler takes it apart from the body.
    (whitelist === true && rules.length === 0 && !refinement && documented?.format !== 'binary');
  const isReadOnly = documented?.readOnly === true && !refinement && !isRuled(property);
  return transformer?.excluded === true || isReadOnly || checks.some(isKeptOut);
}

function classMembers(type: Class, usage: Usage, outer: readonly Class[]): Map<string, Shape> {
  const [first, second] = [sampleOf(type, usage.guesses), sampleOf(type, usage.guesses)];
  const members = new Map<string, Shape>();
  for (const property of propertiesOf(type, usage).filter((it) => !isClosed(it))) {
    const { key, transformer, refinement } = property;
    const shape = propertyShape(type, property, usage, [...outer, type]);
    const initial = first[key];
    if (initial !== undefined) shape.required = false;
    // A value that differs between instances, such as a fresh id or the time, is no default.
    const isFixed = !(initial instanceof Date) && isDeepStrictEqual(initial, second[key]);
    if (isFixed && initial !== undefined) shape.default = initial;
    members.set(transformer?.expose?.name ?? key, refine(shape, refinement));
  }
  return members;
}

function propertyShape(
  holder: Class,
  property: Property,
  usage: Usage,
  outer: readonly Class[],
): Shape {
  const { key, rules, checks, transformer, documented, refinement } = property;
  const { swagger, type: documentedType } = documentation(documented);
  const designed = metadata<Class>('design:type', holder.prototype as object, key);
  const named =
    typeOf(transformer) ??
    (builtInShape(designed) || documentedType === designed ? documentedType : undefined);
  const declared = named ?? designed;
  const transforms = transformer?.transforms.filter((it) => !fieldOptionsOf(it.transformFn)) ?? [];
  const shape: Shape = {
    key,
    ...builtInShape(designed),
    ...builtInShape(declared),
    ...(isRuled(property) ? kindOf(swagger) : swagger),
    ...readRules(rules, checks),
    ...(rules.length === 0 && { required: swagger.required ?? false }),
    isOnlyDescribed: !refinement && (rules.length === 0 || swagger.type === 'file'),
    isStrict: usage.validations.some((it) => it.whitelist && it.forbidNonWhitelisted),
    target: relatedClasses(holder).get(key),
  };

  const isNested = rules.some((rule) => rule.type === 'nestedValidation');
  if (isNested) shape.valueType = 'object';
  if (declared && !builtInShape(declared) && (isNested || (named && !shape.valueType))) {
    // Without `@ValidateNested`, no pipe looks inside.
    const isOpen =
      outer.includes(declared) || transformer?.type?.options?.discriminator !== undefined;
    const inner = isOpen
      ? undefined
      : classMembers(declared, isNested ? usage : { ...usage, validations: [] }, outer);
    // A class without members may wrap one value, as an ObjectId does.
    if (inner?.size !== 0) shape.valueType = 'object';
    // `each` is often written on a single nested object, where it does no harm.
    if (inner && designed === declared) shape.multiple = false;
    if (inner?.size && designed !== Map)
      Object.assign(shape, { members: inner, isOnlyDescribed: !isNested && !refinement });
  }
  return transforms.length > 0 ? { ...shape, ...transformShape(transforms, key, shape) } : shape;
}

function documentation(options: Bag | undefined): { swagger: Shape; type: Class | undefined } {
  const { shape = {}, type } = options ? swaggerShape(options) : {};
  return { swagger: { ...shape, wantsFile: false }, type };
}

/** Beside rules, which are what holds, Swagger only tells what kind of value it is. */
function kindOf({ valueType, type, multiple, title, description }: Shape): Shape {
  const isShown = type === 'file' || type === 'password';
  return defined({ valueType, multiple, title, description, type: isShown ? type : undefined });
}

function typeOf(property: PropertyRules | undefined): Class | undefined {
  try {
    return property?.type?.typeFunction?.();
  } catch {
    // It picks the type from the value, and there is none yet.
    return undefined;
  }
}

/** What `@Field`, else Swagger's metadata, says that a property is. */
export function descriptionOf(type: Class, key: string): string | undefined {
  const { refinement, documented } = describedProperties(type).find((it) => it.key === key) ?? {};
  const text = refinement?.description ?? documented?.description;
  return typeof text === 'string' && text !== '' ? text : undefined;
}

/** The type of a property's value by its class-validator rules, which know a list's members and `T | null`. */
export function validatedShape(type: Class, key: string): Pick<Shape, 'valueType' | 'multiple'> {
  const { rules = [] } = describedProperties(type).find((it) => it.key === key) ?? {};
  const { valueType, multiple } = readRules(rules, []);
  return { valueType, multiple };
}

/** Whether `@IsOptional` or Swagger's metadata says that a property may have no value. */
export function isOptional(type: Class, key: string): boolean {
  const { rules = [], documented } = describedProperties(type).find((it) => it.key === key) ?? {};
  const isSkippable = rules.some((it) => it.type === 'conditionalValidation');
  return isSkippable || documented?.required === false || documented?.nullable === true;
}

/** The properties that have a class-validator rule, `@Field`, `@Type` or Swagger's metadata. */
export const describedKeys = (type: Class): string[] =>
  describedProperties(type).map((it) => it.key);

const describedProperties = perObject((type: Class) =>
  propertiesOf(type, { validations: [] }, false),
);

/** An instance of a DTO, with its initial values. Constructing a resource may take the next id. */
export function sampleOf(type: Class, guesses: RouteGuesses | undefined): Bag {
  if (resourceOptions.all(type).has('') && !guesses?.mayConstruct(type)) return {};
  try {
    return new (type as new () => Bag)();
  } catch {
    // The constructor needs arguments.
    return {};
  }
}

/** For a property whose type the compiler does not tell, such as `number | null`. */
const VALUE_TYPES: Partial<Record<FieldType, Shape['valueType']>> = {
  number: 'number',
  checkbox: 'boolean',
};

function refine(shape: Shape, { options, ...rest }: FieldOptions = {}): Shape {
  const choices =
    typeof options === 'function'
      ? { choicesSource: options }
      : options && { options: toChoices(options) };
  const valueType = shape.valueType ?? VALUE_TYPES[rest.type ?? 'text'];
  return { ...shape, ...defined({ valueType, ...rest }), ...choices };
}
