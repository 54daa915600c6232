import type { Json, JsonObject } from '../model/json.js';
import { readProperty, VALUE_STORES } from '../platform/data-layers.js';
import { classOf, isArray, isObject, jsonOf } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { declaredType, hides, ruleFor, type Plan } from './plan.js';

/*
 * The plain path: what `JSON.stringify` would write, less what classes hide. It only ever leaves
 * out, so it cannot show more than plain JSON does.
 */

/** The objects that enclose a value, innermost first. A value among them is a cycle. */
export interface Ancestors {
  readonly value: object;
  readonly outer: Ancestors | undefined;
}

/** Is offered each visible property, and says whether it takes that one out of the data. */
export type SetAside = (property: string, value: unknown) => boolean;

/** What says which properties are hidden. */
export interface HidingRules {
  plan(type: Class): Plan;
  /** Whether a serializer has chosen the groups and the version for this caller. */
  readonly trustsGroups?: boolean;
}

/** What is known about a value beside itself. */
export interface Origin {
  /** The classes that it was declared as. */
  readonly classes: readonly (Class | undefined)[];
  /** The object that it was made from, which may still have its class. */
  readonly source?: unknown;
  readonly ancestors?: Ancestors;
}

/** Whether a value is one of those that enclose it. */
export function isCycle(value: object, ancestors: Ancestors | undefined): boolean {
  for (let it = ancestors; it; it = it.outer) if (it.value === value) return true;
  return false;
}

/** A value that is no object as JSON, with a bigint as text; `undefined` if JSON has no place for it. */
export function scalar(value: unknown): Json | undefined {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  return typeof value === 'bigint' ? value.toString() : undefined;
}

/** Any value as JSON, less what its classes hide. */
export function conceal(value: unknown, origin: Origin, rules: HidingRules): Json | undefined {
  const json = jsonOf(value);
  if (!isObject(value) || !isObject(json)) return scalar(json);
  if (isCycle(value, origin.ancestors)) return undefined;
  const ancestors = { value, outer: origin.ancestors };
  const { classes, source } = origin;
  if (!isArray(json)) {
    const own = [classOf(value), isObject(source) ? classOf(source) : undefined];
    return concealMembers(json, { classes: [...classes, ...own], source, ancestors }, rules);
  }
  const sources = isArray(source) && source.length === json.length ? source : [];
  return Array.from(
    json,
    (it, i) => conceal(it, { classes, source: sources[i], ancestors }, rules) ?? null,
  );
}

/** The members of an object that none of its classes hides. */
export function concealMembers(
  json: Bag,
  { classes, source, ancestors }: Origin,
  rules: HidingRules,
  setAside?: SetAside,
): JsonObject {
  const plans = [...new Set(classes)].flatMap((type) => (type ? rules.plan(type) : []));
  const output: Record<string, Json> = {};
  for (const name of Object.keys(json)) {
    // One class may have renamed what another knows by its key.
    const key = plans.find((it) => it.renamed.has(name))?.renamed.get(name)?.key ?? name;
    if (name === '__proto__' || plans.some((it) => isHidden(it, name, key, source, rules)))
      continue;
    const value = json[name];
    const own = plans.flatMap((plan) => ruleFor(plan, name) ?? []);
    const property = own[0]?.property ?? name;
    if (setAside?.(property, value)) continue;
    if (!isObject(value)) {
      const member = scalar(value);
      if (member !== undefined) output[name] = member;
      continue;
    }

    const isComputed = own.some((rule) => rule.transforms.length > 0);
    const stored = isObject(source) && !isComputed ? readProperty(source, property) : undefined;
    const inner = (it: unknown, from: unknown): Json | undefined => {
      const declared = VALUE_STORES.includes(name)
        ? classes
        : own.flatMap((rule) => [declaredType(rule, json, from ?? it), rule.related]);
      return conceal(it, { classes: declared, source: from, ancestors }, rules);
    };
    // Each member of a list may be of another subtype.
    const sources =
      isArray(value) && isArray(stored) && stored.length === value.length ? stored : [];
    const member = isArray(value)
      ? Array.from(value, (it, i) => inner(it, sources[i]) ?? null)
      : inner(value, stored);
    if (member !== undefined) output[name] = member;
  }
  return output;
}

function isHidden(
  plan: Plan,
  name: string,
  key: string,
  source: unknown,
  rules: HidingRules,
): boolean {
  const own = ruleFor(plan, name) ? name : key;
  if (!hides(plan, own)) return false;
  // Without the rules, a name that the source lacks may be one that `@Expose` gave.
  if (plan.asks) return !rules.trustsGroups && (!isObject(source) || name in source);
  return !(rules.trustsGroups && ruleFor(plan, own)?.visibility === 'gated');
}
