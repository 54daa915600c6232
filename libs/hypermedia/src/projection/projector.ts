import { TransformationType, type ClassTransformOptions } from 'class-transformer';
import type { Json, JsonObject } from '../model/json.js';
import type { TypeRule } from '../platform/class-transformer.js';
import { classOf, isArray, isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { isoDate } from './iso-date.js';
import { compilePlan, hides, ruleFor, showsUndecorated, type Plan, type Rule } from './plan.js';

/** The objects that enclose a value, innermost first. A value among them is a cycle. */
export interface Ancestors {
  readonly value: object;
  readonly outer: Ancestors | undefined;
}

/** Takes some properties out of the data, as they are. Returns whether it took this one. */
export type Diverter = (key: string, value: unknown) => boolean;

/**
 * - `project`: apply all rules, as `instanceToPlain` would.
 * - `conceal`: the value has been serialized already, so only drop what is hidden.
 * - `trust`: like `conceal`, but groups and versions were the serializer's to choose.
 */
export type Mode = 'project' | 'conceal' | 'trust';

type Output = Record<string, Json>;

/**
 * Turns objects into JSON values by their class-transformer rules. It parts from `instanceToPlain`
 * only where that would leak, crash or garble: it honours `toJSON` and the rules of subclasses and
 * of a Map's values, writes a bigint as a string, and leaves out a value that contains itself.
 */
export class Projector {
  readonly #plans = new WeakMap<Class, Plan>();
  readonly #plain: Plan;

  constructor(private readonly options: ClassTransformOptions) {
    this.#plain = compilePlan(undefined, options);
  }

  /** The rules of a class. */
  plan(type: Class | undefined): Plan {
    if (!type) return this.#plain;
    let plan = this.#plans.get(type);
    if (!plan) this.#plans.set(type, (plan = compilePlan(type, this.options)));
    return plan;
  }

  /** The visible members of the ancestors's innermost object, or of a copy of it. */
  members(value: Bag, plan: Plan, mode: Mode, ancestors: Ancestors, divert?: Diverter): Output {
    return mode === 'project'
      ? this.#project(value, plan, ancestors, divert)
      : this.#conceal(value, plan, mode, ancestors, divert);
  }

  /** Any value as JSON; `undefined` if JSON has no place for it. */
  json(
    value: unknown,
    mode: Mode = 'project',
    ancestors?: Ancestors,
    type?: Class,
  ): Json | undefined {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        return Number.isFinite(value) ? value : null;
      case 'bigint':
        return value.toString();
      case 'object':
        if (value === null) return null;
        if (value instanceof Date) return isoDate(value);
        for (let outer = ancestors; outer; outer = outer.outer) {
          if (outer.value === value) return undefined;
        }
        return this.#composite(value as Bag, mode, { value, outer: ancestors }, type);
      default:
        return undefined;
    }
  }

  #project(value: Bag, plan: Plan, ancestors: Ancestors, divert: Diverter | undefined): Output {
    const output: Output = {};
    if (plan.open) {
      for (const key of Object.keys(value)) {
        const rule = plan.rules.get(key);
        if (rule) {
          if (rule.visibility === 'shown') this.#apply(rule, value, output, ancestors, divert);
        } else if (showsUndecorated(plan, key)) {
          const member = value[key];
          const json = divert?.(key, member) ? undefined : this.json(member, 'project', ancestors);
          if (json !== undefined) output[key] = json;
        }
      }
    }
    for (const rule of plan.exposed) {
      const isDone = plan.open && Object.prototype.propertyIsEnumerable.call(value, rule.key);
      if (!isDone) this.#apply(rule, value, output, ancestors, divert);
    }
    return output;
  }

  #apply(
    rule: Rule,
    obj: Bag,
    output: Output,
    ancestors: Ancestors,
    divert: Diverter | undefined,
  ): void {
    const { key } = rule;
    const stored = obj[key];
    let value = stored;
    for (const { transformFn } of rule.transforms) {
      const type = TransformationType.CLASS_TO_PLAIN;
      value = transformFn({ value, key, obj, type, options: this.options });
    }
    if (rule.exposed && value === stored && typeof value === 'function') value = value.call(obj);
    if (divert?.(key, value)) return;
    const json = rule.type
      ? this.#typed(value, rule.type, declaredType(rule, obj), ancestors)
      : this.json(value, 'project', ancestors, rule.related);
    if (json !== undefined) output[rule.name] = json;
  }

  /** A value under `@Type`, which also converts primitives and writes the discriminator. */
  #typed(
    value: unknown,
    rule: TypeRule,
    type: Class | undefined,
    ancestors: Ancestors,
  ): Json | undefined {
    if (value === null || value === undefined) return value;
    const discriminator = rule.options?.discriminator;
    const convert = type && CONVERSIONS.get(type);
    if (!discriminator && !convert) return this.json(value, 'project', ancestors, type);
    const each = (item: unknown): Json => this.#typed(item, rule, type, ancestors) ?? null;
    if (isArray(value) || value instanceof Set) return Array.from(value, each);
    if (value instanceof Map) return mapToObject(value, each);
    if (convert) return this.json(convert(value));
    if (!discriminator || !isObject(value)) return this.json(value);

    const { property, subTypes } = discriminator;
    const own = classOf(value);
    const subType = subTypes.find((it) => (own ? it.value === own : it.name === value[property]));
    const json = this.json(value, 'project', ancestors, subType?.value ?? type);
    if (!subType || !isObject(json) || hides(this.plan(subType.value), property)) return json;
    return { ...json, [property]: subType.name };
  }

  #conceal(value: Bag, plan: Plan, mode: Mode, ancestors: Ancestors, divert?: Diverter): Output {
    const output: Output = {};
    for (const name of Object.keys(value)) {
      const rule = ruleFor(plan, name);
      const shows = rule
        ? rule.visibility === 'shown' || (rule.visibility === 'gated' && mode === 'trust')
        : showsUndecorated(plan, name);
      if (!shows || divert?.(rule?.key ?? name, value[name])) continue;
      const type = rule?.type?.options?.discriminator ? undefined : declaredType(rule, value);
      const json = this.json(value[name], mode, ancestors, type ?? rule?.related);
      if (json !== undefined) output[name] = json;
    }
    return output;
  }

  #composite(
    value: Bag,
    mode: Mode,
    ancestors: Ancestors,
    declared: Class | undefined,
  ): Json | undefined {
    const each = (item: unknown): Json | undefined => this.json(item, mode, ancestors, declared);
    if (isArray(value) || value instanceof Set) return Array.from(value, (it) => each(it) ?? null);
    if (value instanceof Map) return mapToObject(value, each);

    const own = classOf(value);
    const plan = this.plan(declared ?? own);
    let output: Output;
    if (typeof value.toJSON === 'function') {
      const json = (value.toJSON as () => unknown)();
      if (!isObject(json) || isArray(json)) return each(json);
      output = this.#conceal(json, plan, 'conceal', ancestors);
    } else {
      output = this.members(value, plan, own ? 'project' : mode, ancestors);
    }
    return own && declared && own !== declared ? without(output, this.plan(own), plan) : output;
  }
}

const CONVERSIONS = new Map<unknown, (value: unknown) => unknown>([
  [String, String],
  [Number, Number],
  [Boolean, Boolean],
  [Date, (value) => new Date(value as string)],
]);

function mapToObject(map: Map<unknown, unknown>, each: (it: unknown) => Json | undefined): Json {
  const output: Output = {};
  for (const [key, value] of map) {
    const json = each(value);
    if (json !== undefined && key !== '__proto__') output[String(key)] = json;
  }
  return output;
}

/** A row with its class's getters and methods, and with the class's rules, if any, unapplied. */
export function asInstance(value: Bag, type: Class | undefined): Bag {
  if (!type || classOf(value)) return value;
  return Object.setPrototypeOf({ ...value }, type.prototype as object) as Bag;
}

/** The class that `@Type` names for a property. */
export function declaredType(rule: Rule | undefined, object: Bag): Class | undefined {
  if (!rule?.type) return undefined;
  const { typeFunction, reflectedType } = rule.type;
  return typeFunction ? typeFunction({ newObject: {}, object, property: rule.key }) : reflectedType;
}

/** Data written by the rules of `writer`, less what a second class hides. */
export function without(data: JsonObject, veil: Plan, writer: Plan): JsonObject {
  const shows = (name: string): boolean => !hides(veil, writer.renamed.get(name)?.key ?? name);
  return Object.fromEntries(Object.entries(data).filter(([name]) => shows(name)));
}
