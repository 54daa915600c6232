import type { Json, JsonObject } from '../model/json.js';
import { readProperty, VALUE_STORES } from '../platform/data-layers.js';
import { classOf, isArray, isObject, jsonOf } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { isoDate } from './iso-date.js';
import { declaredType, hides, ruleFor, showsUndecorated, type Plan, type Rule } from './plan.js';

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
  const plans: Plan[] = [];
  for (let i = 0; i < classes.length; i++) {
    const type = classes[i];
    if (type && classes.indexOf(type) === i) plans.push(rules.plan(type));
  }
  const output: Record<string, Json> = {};
  for (const name in json) {
    if (!Object.prototype.hasOwnProperty.call(json, name)) continue;
    const value = json[name];
    let key = name;
    let first: Rule | undefined;
    for (const plan of plans) {
      first ??= ruleFor(plan, name);
      // One class may have renamed what another knows by its key.
      if (key === name && plan.renamed.size > 0) key = plan.renamed.get(name)?.key ?? name;
    }
    let isKeptOut = name === '__proto__';
    for (const plan of plans) {
      const isPlain = !first && showsUndecorated(plan, name);
      isKeptOut ||= !isPlain && isHidden(plan, name, key, source, rules);
    }
    if (isKeptOut) continue;
    if (setAside?.(first?.property ?? name, value)) continue;
    const member = !isObject(value)
      ? scalar(value)
      : value instanceof Date && value.toJSON === Date.prototype.toJSON
        ? isoDate(value)
        : concealInner(json, name, plans, { classes, source, ancestors }, rules);
    if (member !== undefined) output[name] = member;
  }
  return output;
}

/** A member that is an object or a list, less what the classes that it was declared as hide. */
function concealInner(
  json: Bag,
  name: string,
  plans: readonly Plan[],
  { classes, source, ancestors }: Origin,
  rules: HidingRules,
): Json | undefined {
  const value = json[name];
  const own = plans.map((plan) => ruleFor(plan, name)).filter((it) => it !== undefined);
  const isComputed = own.some((rule) => rule.transforms.length > 0);
  const property = own[0]?.property ?? name;
  const stored = isObject(source) && !isComputed ? readProperty(source, property) : undefined;
  const inner = (it: unknown, from: unknown): Json | undefined => {
    if (!isObject(it)) return scalar(it);
    const declared: (Class | undefined)[] = VALUE_STORES.includes(name) ? [...classes] : [];
    if (!VALUE_STORES.includes(name))
      for (const rule of own) declared.push(declaredType(rule, json, from ?? it), rule.related);
    return conceal(it, { classes: declared, source: from, ancestors }, rules);
  };
  if (!isArray(value)) return inner(value, stored);
  // Each member of a list may be of another subtype.
  const sources = isArray(stored) && stored.length === value.length ? stored : [];
  return Array.from(value, (it, i) => inner(it, sources[i]) ?? null);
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
