import { TransformationType, type ClassTransformOptions } from 'class-transformer';
import type { Json, JsonObject } from '../model/json.js';
import { optionsForTransforms } from '../platform/class-transformer.js';
import { isLazy } from '../platform/data-layers.js';
import { classOf, hasToJson, isArray, isObject, isRecord } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { conceal, isCycle, scalar, type Ancestors, type SetAside } from './conceal.js';
import { isoDate } from './iso-date.js';
import {
  compilePlan,
  declaredType,
  hides,
  showsUndecorated,
  type Plan,
  type Rule,
} from './plan.js';

type Output = Record<string, Json>;

/** How a projector differs from the usual one. */
export interface ProjectorSettings {
  /** Whether it stands in for Nest's serializer, which does not ask `toJSON`, and fails with a transform. */
  readonly isInPlaceOfSerializer?: boolean;
  /** Is told of a getter or `@Transform` that threw. Its property is left out. */
  readonly onError?: (what: string, error: unknown) => void;
}

/**
 * Applies class-transformer's rules to objects that no serializer has seen. It parts from
 * `instanceToPlain` only where that would leak, crash or garble: it honours `toJSON` and the rules of
 * subclasses and of a Map's values, writes a bigint as a string, and leaves out a value that contains
 * itself. A Map becomes an object, and a Set an array.
 */
export class Projector {
  readonly #plans = new WeakMap<Class, Plan>();
  readonly #plain: Plan;
  #forTransforms: ClassTransformOptions | undefined;

  constructor(
    private readonly options: ClassTransformOptions,
    private readonly settings: ProjectorSettings = {},
  ) {
    this.#plain = compilePlan(undefined, options);
  }

  /** The rules of a class. */
  plan(type: Class | undefined): Plan {
    if (!type) return this.#plain;
    let plan = this.#plans.get(type);
    if (!plan) this.#plans.set(type, (plan = compilePlan(type, this.options)));
    return plan;
  }

  /** Any value as JSON; `undefined` if JSON has no place for it. `type` is what it was declared as. */
  json(value: unknown, ancestors?: Ancestors, type?: Class): Json | undefined {
    if (!isObject(value)) return scalar(value);
    if (value instanceof Date) return isoDate(value);
    if (isCycle(value, ancestors)) return undefined;
    if (hasToJson(value) && (!this.settings.isInPlaceOfSerializer || ArrayBuffer.isView(value)))
      return conceal(value, { classes: [type], source: value, ancestors }, this);

    const inner = { value, outer: ancestors };
    const each = (item: unknown): Json | undefined => this.json(item, inner, type);
    if (isArray(value) || value instanceof Set) return Array.from(value, (it) => each(it) ?? null);
    if (value instanceof Map) return mapToObject(value, each);
    const own = classOf(value);
    const plan = this.plan(type ?? own);
    const output = this.members(value, plan, inner);
    return own && type && own !== type ? without(output, this.plan(own), plan) : output;
  }

  /** The visible members of the innermost of the ancestors, or of a copy of it. */
  members(value: Bag, plan: Plan, ancestors: Ancestors, setAside?: SetAside): Output {
    const output: Output = {};
    if (plan.open) {
      for (const key in value) {
        if (!Object.prototype.hasOwnProperty.call(value, key)) continue;
        const rule = plan.rules.get(key);
        if (rule) {
          if (rule.visibility === 'shown')
            this.#apply(rule, plan, value, output, ancestors, setAside);
        } else if (showsUndecorated(plan, key)) {
          const member = value[key];
          const json = setAside?.(key, member)
            ? undefined
            : typeof member === 'string'
              ? member
              : this.json(member, ancestors);
          if (json !== undefined) output[key] = json;
        }
      }
    }
    for (const rule of plan.exposed) {
      const isDone = plan.open && Object.prototype.propertyIsEnumerable.call(value, rule.key);
      if (!isDone && !isLazy(value, rule.key))
        this.#apply(rule, plan, value, output, ancestors, setAside);
    }
    return output;
  }

  #apply(
    rule: Rule,
    plan: Plan,
    obj: Bag,
    output: Output,
    ancestors: Ancestors,
    setAside: SetAside | undefined,
  ): void {
    let value: unknown;
    try {
      value = this.#compute(rule, obj);
    } catch (error) {
      if (this.settings.isInPlaceOfSerializer) throw error;
      return this.settings.onError?.(`${plan.type?.name}.${rule.key}`, error);
    }
    if (setAside?.(rule.property, value)) return;
    const json = rule.type
      ? this.#typed(value, rule, obj, ancestors)
      : this.related(value, rule.related, ancestors);
    if (json !== undefined) output[rule.name] = json;
  }

  /** A relation that stays in the data. A row gets the target's rules, and an instance its own. */
  related(value: unknown, target: Class | undefined, ancestors?: Ancestors): Json | undefined {
    if (!target || !isObject(value)) return this.json(value, ancestors);
    if (isArray(value))
      return Array.from(value, (it) => this.related(it, target, ancestors) ?? null);
    if (!classOf(value) || !isRecord(value)) return this.json(value, ancestors, target);
    const json = this.json(value, ancestors);
    return value instanceof target ? json : conceal(json, { classes: [target] }, this);
  }

  #compute({ key, transforms, exposed }: Rule, obj: Bag): unknown {
    const stored = obj[key];
    let value = stored;
    for (const { transformFn } of transforms) {
      const type = TransformationType.CLASS_TO_PLAIN;
      value = transformFn({
        value,
        key,
        obj,
        type,
        options: (this.#forTransforms ??= optionsForTransforms(this.options)),
      });
    }
    return exposed && value === stored && typeof value === 'function' ? value.call(obj) : value;
  }

  /** A value under `@Type`, which also converts primitives and writes the discriminator. */
  #typed(value: unknown, rule: Rule, holder: Bag, ancestors: Ancestors): Json | undefined {
    if (value === null || value === undefined) return value;
    const discriminator = rule.type?.options?.discriminator;
    const type = declaredType(rule, holder, value);
    const convert = type && CONVERSIONS.get(type);
    if (!discriminator && !convert) return this.json(value, ancestors, type);
    const each = (item: unknown): Json => this.#typed(item, rule, holder, ancestors) ?? null;
    if (isArray(value) || value instanceof Set) return Array.from(value, each);
    if (value instanceof Map) return mapToObject(value, each);
    if (convert) return this.json(convert(value));

    const json = this.json(value, ancestors, type);
    const subType = discriminator?.subTypes.find((it) => it.value === type);
    if (!discriminator || !subType || !isObject(json)) return json;
    const { property } = discriminator;
    return hides(this.plan(type), property) ? json : { ...json, [property]: subType.name };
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

/** Data written by the rules of `writer`, less what a second class hides. */
export function without(data: JsonObject, second: Plan, writer: Plan): JsonObject {
  const shows = (name: string): boolean => !hides(second, writer.renamed.get(name)?.key ?? name);
  return Object.fromEntries(Object.entries(data).filter(([name]) => shows(name)));
}
