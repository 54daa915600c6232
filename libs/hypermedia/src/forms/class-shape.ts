import { isDeepStrictEqual } from 'node:util';
import { fieldOptionsOf, type FieldOptions } from '../decorators/field.decorator.js';
import { relatedClasses } from '../decorators/relation.decorators.js';
import { parsesJson, transformerRules, type PropertyRules } from '../platform/class-transformer.js';
import { validationRules } from '../platform/class-validator.js';
import type { Validation } from '../platform/pipes.js';
import { metadata } from '../platform/routes.js';
import { apiProperties } from '../platform/swagger-metadata.js';
import { perObject } from '../support/memo.js';
import { defined } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { builtInShape, toChoices, type Shape } from './shape.js';
import { swaggerShape } from './swagger-shape.js';
import { readRules } from './validator-rules.js';

/** Classes that many routes share are read once for each way of validating them. */
const known = perObject((_: Class) => new Map<string, Map<string, Shape>>());

/** The inputs of a DTO, as these pipes take it. */
export function membersOf(type: Class, validations: readonly Validation[]): Map<string, Shape> {
  const key = JSON.stringify(validations);
  const members = known(type).get(key) ?? classMembers(type, validations, []);
  known(type).set(key, members);
  return members;
}

/**
 * The properties that have a class-validator rule, `@Field`, `@Type` or Swagger's metadata, less those
 * that would never reach the handler.
 */
function classMembers(
  type: Class,
  validations: readonly Validation[],
  outer: readonly Class[],
): Map<string, Shape> {
  const rules = validationRules(type);
  const applied = validations.map((pipe) => ({ pipe, rules: validationRules(type, pipe) }));
  const transformer = transformerRules(type, 'in');
  const documented = apiProperties(type);
  const refinements = new Map<string, FieldOptions>();
  for (const [key, { transforms }] of transformer.properties) {
    for (const options of transforms.flatMap((it) => fieldOptionsOf(it.transformFn) ?? [])) {
      refinements.set(key, { ...refinements.get(key), ...options });
    }
  }
  const [first, second] = [sampleOf(type), sampleOf(type)];
  const keys = new Set([
    ...rules.map((rule) => rule.propertyName),
    ...refinements.keys(),
    ...[...documented].flatMap(([key, { readOnly }]) => (readOnly ? [] : key)),
    ...[...transformer.properties].flatMap(([key, it]) => (it.type ? key : [])),
  ]);
  // Where the compiler defines class fields, an instance has them in the order they were written.
  const order = Object.keys(first).filter((key) => keys.has(key));

  const members = new Map<string, Shape>();
  for (const key of order.length === keys.size ? order : keys) {
    const property = transformer.properties.get(key);
    const isClosed = transformer.strategy === 'excludeAll' && !transformer.exposed.includes(key);
    const groups = property?.expose?.groups ?? [];
    const isOthers =
      groups.length > 0 &&
      validations.some(
        ({ exposedGroups: read }) => read && !groups.some((it) => read.includes(it)),
      );
    if (property?.excluded || isClosed || isOthers) continue;

    const isOwn = (rule: { propertyName: string }): boolean => rule.propertyName === key;
    const own = rules.filter(isOwn);
    const checks = (applied.length > 0 ? applied : [{ pipe: {}, rules }]).map((it) => ({
      pipe: it.pipe as Validation,
      rules: it.rules.filter(isOwn),
    }));
    if (checks.some((it) => it.rules.some((rule) => rule.name === 'isEmpty'))) continue;
    const isStripped = checks.some((it) => it.pipe.whitelist && it.rules.length === 0);
    const { swagger, type: documentedType } = documentation(documented.get(key));
    // A file does not pass the pipe if the handler takes it apart from the body.
    if (isStripped && !refinements.has(key) && swagger.type !== 'file') continue;

    const designed = metadata<Class>('design:type', type.prototype as object, key);
    const converted = typeOf(property);
    const declared = converted ?? (builtInShape(designed) && documentedType) ?? designed;
    const transforms = property?.transforms.filter((it) => !fieldOptionsOf(it.transformFn)) ?? [];
    const isOnlyDescribed = own.length === 0 && !refinements.has(key);
    const shape: Shape = {
      key,
      ...builtInShape(designed),
      ...builtInShape(declared),
      ...(own.length === 0 ? swagger : kindOf(swagger)),
      ...readRules(own, checks),
      ...(own.length === 0 && { required: swagger.required ?? false }),
      isOnlyDescribed: isOnlyDescribed || (swagger.type === 'file' && !refinements.has(key)),
      selfParsed: transforms.length > 0,
      target: relatedClasses(type).get(key),
    };
    const isNested = own.some((rule) => rule.type === 'nestedValidation');
    if (isNested) shape.valueType = 'object';
    const isClass = declared && !builtInShape(declared);
    // A class of the app's may also wrap one value, as an ObjectId does.
    if (isClass && (isNested || (declared === (converted ?? documentedType) && !shape.valueType))) {
      const isWithin = [type, ...outer].includes(declared);
      // Without `@ValidateNested`, no pipe looks inside.
      const inner = isWithin
        ? undefined
        : classMembers(declared, isNested ? validations : [], [...outer, type]);
      if (isWithin || inner?.size) shape.valueType = 'object';
      // `each` is often written on a single nested object, where it does no harm.
      if (designed === declared && !isWithin) shape.multiple = false;
      if (designed !== Map && inner)
        Object.assign(shape, {
          members: inner,
          isOnlyDescribed: !isNested && !refinements.has(key),
        });
    }
    if (shape.valueType === 'object' || shape.multiple)
      shape.wantsJson = transforms.some((it) => parsesJson(it, key, shape.multiple ? [] : {}));
    const initial = first[key];
    if (initial !== undefined) shape.required = false;
    // A value that differs between instances, such as a fresh id or the time, is no default.
    const isFixed = !(initial instanceof Date) && isDeepStrictEqual(initial, second[key]);
    if (isFixed && initial !== undefined) shape.default = initial;
    members.set(property?.expose?.name ?? key, refine(shape, refinements.get(key)));
  }
  return members;
}

function documentation(options: Bag | undefined): { swagger: Shape; type: Class | undefined } {
  const { shape = {}, type } = options ? swaggerShape(options) : {};
  return { swagger: { ...shape, wantsFile: false }, type };
}

/** Beside rules, which are what holds, Swagger only tells what kind of value it is. */
function kindOf({ valueType, type, multiple, title }: Shape): Shape {
  const isShown = type === 'file' || type === 'password';
  return defined({ valueType, multiple, title, type: isShown ? type : undefined });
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
