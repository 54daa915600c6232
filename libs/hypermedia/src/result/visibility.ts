import type { Json, JsonObject } from '../model/json.js';
import { readProperty } from '../platform/data-layers.js';
import type { Serialization } from '../platform/interceptors.js';
import {
  conceal,
  concealMembers,
  type Ancestors,
  type HidingRules,
  type SetAside,
} from '../projection/conceal.js';
import { masks } from '../projection/masks.js';
import { compilePlan, declaredType, hides, type Plan } from '../projection/plan.js';
import { asInstance, Projector, without, type ProjectorSettings } from '../projection/projector.js';
import { classOf, isArray, isObject, isRecord, jsonOf } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';

/** An object at both ends of the app's interceptors and hooks. */
export interface Pair {
  /** As the handler returned it; `undefined` if that is not known, as after a cache hit. */
  readonly source: Bag | undefined;
  /** As plain JSON would send it. */
  readonly sent: Bag;
}

/** Where an object stands. */
export interface Placement {
  /** A second class that hides properties, such as the one that `@Type` names. */
  readonly declared?: Class;
  /** They end with the object itself. */
  readonly ancestors: Ancestors;
  readonly setAside?: SetAside;
}

/** Decides what a route's responses show, given how the app serializes them. */
export class Visibility implements HidingRules {
  readonly trustsGroups: boolean;
  readonly #projector: Projector;
  readonly #forMeta: Projector;
  #inPlaceOfSerializer: Visibility | undefined;

  constructor(
    readonly serialization: Serialization,
    private readonly settings: ProjectorSettings = {},
  ) {
    const { serializer, options } = serialization;
    // A serializer that is told a type picks the properties by that class, not by the resource's.
    const isPicked = serializer !== 'none' && options.type !== undefined;
    const open = { ...options, strategy: undefined, excludeExtraneousValues: false };
    this.#projector = new Projector(isPicked ? open : options, settings);
    this.#forMeta = settings.isInPlaceOfSerializer
      ? new Projector(options, { onError: settings.onError })
      : this.#projector;
    this.trustsGroups = serializer === 'custom';
  }

  /** The same, for a result that was kept from Nest's serializer. See `canSkipSerializer`. */
  get inPlaceOfSerializer(): Visibility {
    const settings = { ...this.settings, isInPlaceOfSerializer: true };
    return (this.#inPlaceOfSerializer ??= new Visibility(this.serialization, settings));
  }

  /**
   * The visible data of an object of class `type`: what plain JSON sends, less what the class hides.
   * Where nothing has applied the class's rules yet, as on a row, it also renames and transforms.
   */
  data(pair: Pair, type: Class | undefined, place: Placement): JsonObject {
    const { source, sent } = pair;
    const plan = this.plan(type);
    const written = jsonOf(sent);
    const json = written === sent ? sent : isRecord(written) ? written : { value: written };
    if (this.#lacksRules(pair, json, plan)) return this.#project(json, sent, plan, place);

    // Behind a serializer, another class's object has had its rules, and may have been mapped since.
    const isSame = this.serialization.serializer === 'none' || (type && source instanceof type);
    const kept = isSame && (source === sent || !classOf(sent)) ? source : undefined;
    const declared = this.trustsGroups ? undefined : place.declared;
    const classes = [type, declared, classOf(sent), kept && classOf(kept)];
    const origin = { classes, source: kept, ancestors: place.ancestors };
    return concealMembers(json, origin, this, place.setAside);
  }

  /** Whether the class's rules have yet to be applied. Applying them twice would transform twice. */
  #lacksRules({ source, sent }: Pair, json: Bag, plan: Plan): boolean {
    const { serializer, options, isKnown } = this.serialization;
    if (sent === source && sent === json) return true;
    const isInstance = plan.type !== undefined && source instanceof plan.type;
    // A class's own `toJSON` often calls `instanceToPlain`.
    if (sent === source) return !isInstance;
    // An instance that a cache has kept.
    if (!source && sent === json && plan.type && sent instanceof plan.type) return true;
    if (isInstance || classOf(sent)) return false;
    if (!source) return isRaw(json, plan) || (serializer === 'none' && isKnown);
    const wasTyped = serializer !== 'none' && options.type === plan.type;
    return !wasTyped && !isRenamed(json, plan) && !isTransformed(json, source, plan);
  }

  #project(
    json: Bag,
    sent: Bag,
    plan: Plan,
    { declared, ancestors, setAside }: Placement,
  ): JsonObject {
    const own = classOf(sent);
    const row = own && own !== plan.type ? this.#asRow(json, sent, own, ancestors) : json;
    const value = plan.runsCode ? asInstance(row, plan.type) : row;
    if (!declared || declared === plan.type)
      return this.#projector.members(value, plan, ancestors, setAside);
    const second = this.plan(declared);
    const unlessHidden: SetAside = (key, it) => hides(second, key) || Boolean(setAside?.(key, it));
    return without(this.#projector.members(value, plan, ancestors, unlessHidden), second, plan);
  }

  /** An object of a class that is no resource, such as an entity, by that class's rules. */
  #asRow(json: Bag, sent: Bag, own: Class, ancestors: Ancestors): Bag {
    const plan = this.plan(own);
    if (json !== sent)
      return Object.fromEntries(Object.entries(json).filter(([key]) => !hides(plan, key)));
    const raw: Bag = {};
    const keepRaw: SetAside = (key, member) => {
      const rule = plan.rules.get(key);
      const isInstances = [member].flat().every((it) => isObject(it) && classOf(it));
      if (rule?.type && !isInstances) return false;
      raw[rule?.name ?? key] = member;
      return true;
    };
    return Object.assign(raw, this.#projector.members(sent, plan, ancestors, keepRaw));
  }

  /** A value that is no object with properties, such as a string or a list in a list. */
  value(source: unknown, sent: unknown, type: Class | undefined): Json | undefined {
    const isAsReturned = sent === source || !isArray(sent);
    return isAsReturned
      ? this.#projector.related(sent, type)
      : conceal(sent, { classes: [type], source }, this);
  }

  /** JSON less what a class hides. */
  conceal(json: Json, type: Class): Json | undefined {
    return conceal(json, { classes: [type] }, { plan: (it) => this.plan(it) });
  }

  /** What a caller sent, less the properties that these classes are known to have and hide. */
  input(sent: JsonObject, classes: readonly Class[]): JsonObject {
    const plans = classes.map((it) => this.plan(it));
    const isHidden = (name: string): boolean =>
      plans.some((it) => (it.rules.has(name) || it.asks) && hides(it, name));
    const shown = Object.fromEntries(Object.entries(sent).filter(([name]) => !isHidden(name)));
    // Nested objects follow the `@Type` classes of the resource.
    const open = classes.filter((it) => this.plan(it).open);
    return {
      ...shown,
      ...concealMembers(shown, { classes: open }, { plan: (it) => this.plan(it) }),
    };
  }

  /** Custom data as JSON. */
  meta(data: Bag): JsonObject {
    return this.#forMeta.json(data) as JsonObject;
  }

  /** The rules of a class. */
  plan(type: Class | undefined): Plan {
    return this.#projector.plan(type);
  }

  /** Whether a class keeps a property out. */
  hides(type: Class | undefined, key: string): boolean {
    return hides(this.plan(type), key);
  }

  /** Whether a class shows a property as something like `****1234`. */
  masks(type: Class | undefined, key: string): boolean {
    return masks(this.plan(type), key);
  }

  /** A property's name on the wire. */
  nameOf(type: Class, key: string): string {
    return this.plan(type).rules.get(key)?.name ?? key;
  }

  /** Whether a property has a `@Transform`. */
  transforms(type: Class, key: string): boolean {
    return Boolean(this.plan(type).rules.get(key)?.transforms.length);
  }

  /** The class that `@Type` names for a member of a property. */
  declaredType(type: Class, key: string, holder: Bag, member: Bag): Class | undefined {
    return declaredType(this.plan(type).rules.get(key), holder, member);
  }
}

/** Whether an object has a key that the class's rules would have removed or renamed. */
function isRaw(json: Bag, { rules }: Plan): boolean {
  return [...rules.values()].some(
    ({ key, name, visibility }) =>
      (visibility === 'hidden' || name !== key) && json[key] !== undefined,
  );
}

/** Whether an object has a name that only the class's rules give. */
function isRenamed(json: Bag, { renamed }: Plan): boolean {
  return (
    renamed.size > 0 && [...renamed.values()].some((it) => !(it.key in json) && it.name in json)
  );
}

/** Whether a property with a `@Transform` is sent as something other than what is stored. */
function isTransformed(json: Bag, source: Bag, { runsCode, rules }: Plan): boolean {
  if (!runsCode) return false;
  const rulesOnly = { plan: () => NO_RULES };
  const text = (it: unknown): string => JSON.stringify(conceal(it, { classes: [] }, rulesOnly));
  return [...rules.values()].some(({ key, transforms }) => {
    if (transforms.length === 0 || json[key] === undefined) return false;
    const [now, stored] = [json[key], readProperty(source, key)];
    return now !== stored && (typeof now !== typeof stored || text(now) !== text(stored));
  });
}

const NO_RULES = compilePlan(undefined, {});
