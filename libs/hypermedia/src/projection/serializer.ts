import { TransformationType, type ClassTransformOptions } from 'class-transformer';
import { optionsForTransforms } from '../platform/class-transformer.js';
import { isArray, isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { compilePlan, showsUndecorated, type Plan, type Rule } from './plan.js';

/** Thrown for a value that is left to class-transformer. */
class Unusual extends Error {}

/**
 * Gives what Nest's serializer gives, from rules that are compiled once for each class. Unlike a
 * `Projector` it improves on nothing, as the app's other interceptors see its output: a `Date` stays one,
 * and so does an `undefined` member.
 */
export class CompiledSerializer {
  readonly #plans = new Map<unknown, Plan>();
  readonly #forTransforms: ClassTransformOptions;
  #hasMetUnusual = false;

  constructor(readonly options: ClassTransformOptions) {
    this.#forTransforms = optionsForTransforms(options);
  }

  /**
   * A result, serialized; `undefined` if it holds a Map, a promise or a discriminator. From then on
   * it does not try, so that no getter or transform keeps running twice.
   */
  serialize(result: object): object | undefined {
    if (this.#hasMetUnusual) return undefined;
    try {
      // Nest's own `map` keeps a list's holes, and class-transformer's loop does not.
      const plain = isArray(result) ? result.map((it) => this.#value(it)) : this.#value(result);
      return plain as object;
    } catch (error) {
      if (!(error instanceof Unusual)) throw error;
      this.#hasMetUnusual = true;
      return undefined;
    }
  }

  #value(value: unknown, declared?: unknown): unknown {
    if (value === null || value === undefined) return value;
    if (!declared && typeof value !== 'object') return value;
    if (isArray(value) || value instanceof Set) {
      const list: unknown[] = [];
      (value as unknown[]).forEach((it) => list.push(this.#value(it, declared)));
      return list;
    }
    if (value instanceof Map || declared === Buffer) throw new Unusual();
    if (declared === String || declared === Number || declared === Boolean)
      return (declared as (it: unknown) => unknown)(value);
    if (value instanceof Date) return new Date(value.valueOf());
    if (declared === Date) return new Date(value as string);
    if (!isObject(value)) return value;
    if (value instanceof Buffer) return Buffer.from(value);
    if (typeof value.then === 'function') throw new Unusual();
    const { constructor } = value as object;
    return this.#members(
      value,
      this.#plan(declared || (constructor === Object ? undefined : constructor)),
    );
  }

  #plan(type: unknown): Plan {
    let plan = this.#plans.get(type);
    if (plan) return plan;
    // A member that is called `constructor` is taken for the class. And classes may be made without end.
    if ((type !== undefined && typeof type !== 'function') || this.#plans.size > 1000)
      throw new Unusual();
    plan = compilePlan(type as Class | undefined, this.options);
    const rules = [...plan.rules].filter(([key, it]) => key === it.property);
    if (rules.some(([, { type: it }]) => it?.options?.discriminator ?? it?.reflectedType === Map))
      throw new Unusual();
    this.#plans.set(type, (plan = { ...plan, rules: new Map(rules) }));
    return plan;
  }

  #members(value: Bag, plan: Plan): Bag {
    const output: Bag = {};
    if (plan.open) {
      for (const key in value) {
        if (!Object.prototype.hasOwnProperty.call(value, key)) continue;
        const rule = plan.rules.get(key);
        if (rule) {
          if (rule.visibility === 'shown') this.#apply(rule, value, output);
        } else if (key !== 'constructor' && showsUndecorated(plan, key)) {
          const member = value[key];
          const isScalar = typeof member === 'string' || typeof member === 'number';
          output[key] = isScalar ? member : this.#value(called(member, value));
        }
      }
    }
    for (const rule of plan.exposed) {
      const isDone = plan.open && Object.prototype.propertyIsEnumerable.call(value, rule.key);
      if (!isDone) this.#apply(rule, value, output);
    }
    return output;
  }

  #apply({ key, name, transforms, type }: Rule, obj: Bag, output: Bag): void {
    const stored = obj[key];
    const own = called(stored, obj);
    if (own instanceof Map) throw new Unusual();
    const declared = type?.typeFunction
      ? type.typeFunction({ newObject: output, object: obj, property: key })
      : type?.reflectedType;
    let value = stored;
    for (const { transformFn } of transforms) {
      const way = TransformationType.CLASS_TO_PLAIN;
      value = transformFn({ value, key, obj, type: way, options: this.#forTransforms });
    }
    output[name] = this.#value(value === stored ? own : value, declared);
  }
}

function called(member: unknown, holder: Bag): unknown {
  return typeof member === 'function' && member instanceof Function ? member.call(holder) : member;
}
