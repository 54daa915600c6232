import { extrasOf, type Extras } from '../decorators/represent.js';
import type { Json, JsonObject } from '../model/json.js';
import { readProperty, unwrap } from '../platform/data-layers.js';
import type { Ancestors, SetAside } from '../projection/conceal.js';
import { isA, type RelatedProperty, type ResourceType } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { textOf } from '../support/id-text.js';
import { classOf, isArray, isObject, isRecord, valueAt } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import type { ResultContext } from './context.js';
import { otherData } from './other-data.js';
import { pairMembers } from './pairing.js';
import { asResource, ownType } from './recognition.js';
import {
  isEmbeddable,
  isUnmasked,
  linkedTargets,
  visibleTargets,
  type Related,
  type LinkTarget,
} from './relations.js';
import type { Pair } from './visibility.js';

const NONE: readonly never[] = [];

/** Where an object stands in a result. */
interface Place {
  /** The resource that embeds it. */
  readonly parent?: ResourceReading;
  /** A second class that hides properties. */
  readonly declared?: Class;
  readonly isResource: boolean;
  /** Whether its class's rules are for it, which they are not for `{ ok: true }`. */
  readonly isOfClass: boolean;
}

/** What plain JSON sends for an `@Embed` property. */
interface SentRelation {
  readonly property: RelatedProperty;
  readonly sent: unknown;
  readonly isEmbedded: boolean;
}

/** One object of a result: what it is, what the caller sees of it, and what rules read. */
export class ResourceReading implements TypedResource {
  readonly resource: Bag;
  readonly parent: ResourceReading | undefined;
  /** Whether it has the resource's transitions. A message or a row without its id has none. */
  readonly isResource: boolean;
  /** The same for each place where one object occurs. */
  readonly identity: object;
  readonly #ancestors: Ancestors;
  #data: JsonObject | undefined;
  #relations: SentRelation[] | undefined;

  constructor(
    readonly type: ResourceType,
    private readonly pair: Pair,
    private readonly place: Place,
    private readonly context: ResultContext,
  ) {
    this.resource = place.isOfClass ? asResource(pair, type, context) : (pair.source ?? pair.sent);
    this.parent = place.parent;
    this.isResource = place.isResource;
    this.identity = pair.source ?? pair.sent;
    this.#ancestors = {
      value: pair.sent,
      outer: place.parent ? place.parent.#ancestors : undefined,
    };
  }

  /** The visible properties, without the embedded ones. */
  get data(): JsonObject {
    if (this.#data) return this.#data;
    const { type, pair, place, context } = this;
    const ancestors = this.#ancestors;
    if (!place.isOfClass) return (this.#data = otherData(pair, { ancestors }, context));
    const setAside: SetAside | undefined =
      type.embedded.size === 0 ? undefined : (key, sent) => this.#setAside(key, sent);
    const placement = { declared: place.declared, ancestors, setAside };
    return (this.#data = context.visibility.data(pair, type.type, placement));
  }

  /** What `represent` added. */
  get extras(): readonly Extras[] {
    return extrasOf(this.identity) ?? NONE;
  }

  /** The visible value of a property. */
  shown(key: string): Json | undefined {
    return valueAt(this.data, [this.context.visibility.nameOf(this.type.type, key)]) as
      Json | undefined;
  }

  /** Whether the caller sees a property as it is stored. */
  shows(key: string): boolean {
    const text = textOf(this.shown(key));
    return text !== undefined && text === textOf(readProperty(this.resource, key));
  }

  /** Whether it has a property that the caller does not see. */
  withholds(key: string): boolean {
    if (this.type.embedded.has(key) || this.data[key] !== undefined) return false;
    return this.pair.source !== undefined && readProperty(this.pair.source, key) !== undefined;
  }

  /** Its `@LinkTo` properties, and the `@Embed` properties that show ids rather than objects. */
  linked(): readonly Related<LinkTarget>[] {
    const { type, context } = this;
    if (type.linked.length === 0 && type.embedded.size === 0) return NONE;
    const all: Related<LinkTarget>[] = [];
    for (const property of type.linked) {
      const related = linkedTargets(property, this, context);
      if (related) all.push(related);
    }
    if (type.embedded.size === 0) return all;
    for (const { property, sent, isEmbedded } of this.#found()) {
      if (!isEmbedded)
        all.push(visibleTargets(property, this.#stored(property), sent, this, context));
    }
    return all;
  }

  /** The resources that it embeds. */
  embedded(): readonly Related<ResourceReading>[] {
    if (this.type.embedded.size === 0) return NONE;
    const all: Related<ResourceReading>[] = [];
    for (const { property, sent: value, isEmbedded } of this.#found()) {
      if (!isEmbedded || value === null || value === undefined) continue;
      const stored = this.#stored(property);
      const isList = isArray(value);
      const sent = isList ? value : [value];
      const sources = !isList
        ? [stored]
        : isArray(stored)
          ? pairMembers(stored, sent, property.target, this.#isFaithful(property))
          : NONE;
      const members: ResourceReading[] = [];
      for (let i = 0; i < sent.length; i++) {
        const member = unwrap(sent[i]);
        if (isRecord(member)) members.push(this.#embed(property, unwrap(sources[i]), member));
      }
      all.push({ property, isList, members });
    }
    return all;
  }

  #embed(property: RelatedProperty, stored: unknown, sent: Bag): ResourceReading {
    const { context } = this;
    const { visibility, registry } = context;
    const { key, target } = property;
    const isComputed = visibility.transforms(this.type.type, key);
    // What was put in the place of the stored object must not be linked as that object.
    const isSource =
      isRecord(stored) &&
      (stored === sent ||
        this.#isFaithful(property) ||
        isUnmasked(stored, sent, target, isComputed, context));
    const isFresh = this.pair.sent === this.pair.source && isComputed;
    const source = isSource ? stored : isFresh ? sent : undefined;

    const declared = visibility.declaredType(this.type.type, key, this.resource, source ?? sent);
    const subtype = declared && registry.typeOf(declared);
    const expected = subtype && isA(subtype, target) ? subtype : target;
    const own = (source && ownType(source, expected, context)) ?? ownType(sent, expected, context);
    const place = { parent: this, declared, isResource: true, isOfClass: true } as const;
    return new ResourceReading(own ?? expected, { source, sent }, place, context);
  }

  /** Whether nothing but the target's own rules stands between what a property holds and what is sent. */
  #isFaithful({ key }: RelatedProperty): boolean {
    const { source } = this.pair;
    const { isSerializationKnown, visibility } = this.context;
    return (
      isSerializationKnown &&
      source !== undefined &&
      typeof source.toJSON !== 'function' &&
      ![this.type.type, classOf(source)].some((it) => it && visibility.transforms(it, key))
    );
  }

  #stored({ key }: RelatedProperty): unknown {
    return this.pair.source && readProperty(this.resource, key);
  }

  #setAside(key: string, value: unknown): boolean {
    const property = this.type.embedded.get(key);
    if (!property) return false;
    const sent = unwrap(value);
    const isEmbedded =
      isEmbeddable(sent, this.#stored(property), property.target) &&
      (sent !== undefined || !isObject(value));
    // A lazy relation may stand under two keys.
    const others = this.#relations?.filter((it) => it.property !== property);
    const own = { property, sent, isEmbedded };
    this.#relations = others ? [...others, own] : [own];
    return isEmbedded;
  }

  #found(): readonly SentRelation[] {
    return (this.data && this.#relations) ?? NONE;
  }
}
