import type { JsonObject } from '../model/json.js';
import type { Serialization } from '../platform/interceptors.js';
import { classOf, isArray, isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { hides, type Plan } from '../projection/plan.js';
import {
  asInstance,
  Projector,
  without,
  type Diverter,
  type Mode,
  type Ancestors,
} from '../projection/projector.js';

/** One resource at both ends of the app's interceptors. */
export interface Sighting {
  /** As the handler returned it; `undefined` if an interceptor answered in its place. */
  readonly source: Bag | undefined;
  /** As plain JSON would send it. The data never holds more than this. */
  readonly shown: Bag;
}

/** Decides what a route's responses show, given how the app serializes them. */
export class Visibility {
  readonly projector: Projector;

  constructor(readonly serialization: Serialization) {
    const { serializer, options } = serialization;
    // A serializer that is told a type picks the properties by that class, not by the resource's.
    const isPicked = serializer !== 'none' && options.type !== undefined;
    const open = { ...options, strategy: undefined, excludeExtraneousValues: false };
    this.projector = new Projector(isPicked ? open : options);
  }

  /**
   * The visible data of a resource of class `type`. `veil` is a second class whose rules hide
   * properties as well, such as the one that `@Type` names.
   */
  data(
    it: Sighting,
    type: Class,
    veil: Class | undefined,
    ancestors: Ancestors,
    divert?: Diverter,
  ): JsonObject {
    const { projector } = this;
    const plan = projector.plan(type);
    const own = classOf(it.shown);
    const mode = this.#mode(it, plan);
    let value = it.shown;

    if (typeof value.toJSON === 'function') {
      const json = (value.toJSON as () => unknown)();
      value = isObject(json) ? json : { value: json };
      if (own && own !== type) value = this.#firstPass(value, own, 'conceal', ancestors);
    } else if (own && own !== type) {
      value = this.#firstPass(value, own, mode, ancestors);
    }
    const isSerialized = own === type && value !== it.shown;
    const finalMode = isSerialized && mode === 'project' ? 'conceal' : mode;
    if (finalMode === 'project' && plan.runsCode) value = asInstance(value, type);
    if (!veil || veil === type || mode === 'trust') {
      return projector.members(value, plan, finalMode, ancestors, divert);
    }
    const veiled = projector.plan(veil);
    const unlessVeiled: Diverter | undefined =
      divert && ((key, member) => hides(veiled, key) || divert(key, member));
    return without(
      projector.members(value, plan, finalMode, ancestors, unlessVeiled),
      veiled,
      plan,
    );
  }

  /** Data that is not the resource may hold rows of it: its lists lose what the class hides. */
  asRows(data: JsonObject, type: Class): JsonObject {
    const entries = Object.entries(data).map(([key, value]) => [
      key,
      isArray(value) ? this.projector.json(value, 'conceal', undefined, type) : value,
    ]);
    return Object.fromEntries(entries) as JsonObject;
  }

  /** Whether the class's rules have yet to be applied. Applying them twice would transform twice. */
  #mode({ source, shown }: Sighting, plan: Plan): Mode {
    if (source === shown) return 'project';
    const { serializer, options } = this.serialization;
    const serialized = serializer === 'custom' ? 'trust' : 'conceal';
    if (!source) {
      const isRaw = serializer === 'none' || classOf(shown) || hasRawKey(shown, plan);
      return isRaw ? 'project' : serialized;
    }
    if (classOf(shown)) return 'conceal';
    // A serializer passes rows through, unless it was told their type.
    const wasTyped = serializer !== 'none' && options.type === plan.type;
    return classOf(source) === plan.type || wasTyped ? serialized : 'project';
  }

  /** Applies the rules of a class that is no resource, such as an entity, and leaves a row. */
  #firstPass(value: Bag, own: Class, mode: Mode, ancestors: Ancestors): Bag {
    const plan = this.projector.plan(own);
    const raw: Bag = {};
    const keepRaw: Diverter = (key, member) => {
      const rule = plan.rules.get(key);
      if (rule?.type && !holdsInstances(member)) return false;
      raw[rule?.name ?? key] = member;
      return true;
    };
    return Object.assign(raw, this.projector.members(value, plan, mode, ancestors, keepRaw));
  }
}

function holdsInstances(value: unknown): boolean {
  return [value].flat().every((item) => isObject(item) && classOf(item) !== undefined);
}

/** Whether an object has a key that serializing would have removed or renamed. */
function hasRawKey(value: Bag, plan: Plan): boolean {
  for (const { key, name, visibility } of plan.rules.values()) {
    if ((visibility === 'hidden' || name !== key) && value[key] !== undefined) return true;
  }
  return false;
}
