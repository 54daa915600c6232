import { extrasOf } from '../decorators/represent.js';
import type { JsonObject } from '../model/json.js';
import type { Link } from '../model/link.js';
import type { Embedding, ResourceNode } from '../model/representation.js';
import { declaredType, type Diverter, type Ancestors } from '../projection/projector.js';
import type { Sighting } from '../result/visibility.js';
import { isA, type RelatedProperty, type ResourceType } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { isThenable } from '../support/objects.js';
import type { Class } from '../support/types.js';
import { addItemControls, stateOf, type ControlsDraft } from './controls.js';
import { membersOf, pairMembers } from '../result/pairing.js';
import { addLinkedProperty, addOwnLinks, addSelfLink } from './related-links.js';
import type { Exchange } from './exchange.js';
import { isRecord, sightingOf, typedResource } from '../result/typed-resource.js';

/** A resource node that is still being built. */
export type NodeDraft = Omit<ResourceNode, 'links' | 'actions' | 'toMany'> & ControlsDraft;

/** A node whose `@Embed` properties wait for their level. */
interface Branch {
  readonly sighting: Sighting;
  readonly item: TypedResource;
  readonly ancestors: Ancestors;
  readonly nested: readonly (readonly [RelatedProperty, unknown])[];
  readonly embedded: Embedding[];
}

/** Where a resource stands in the response. */
interface Place {
  readonly outer?: Ancestors;
  /** A class whose rules hide properties, beside the resource's own. */
  readonly veil: Class | undefined;
  /** Whether the handler returned it, itself or in a list. */
  readonly isTop?: boolean;
  /** Whether to leave out what it embeds. */
  readonly isLeaf?: boolean;
}

/** How far to embed. */
export interface EmbedLimits {
  readonly depth: number;
  /** Gives up, with an `Overflow`, once the embedded data alone take more. */
  readonly maxBytes?: number;
}

/** Says that a response cannot embed this level and stay within its budget. */
export class Overflow extends Error {
  constructor(readonly level: number) {
    super();
  }
}

/**
 * Builds the resources of one response, level by level. Each object is embedded once, at its
 * shallowest place, and is a link everywhere else: so a graph of any shape gives bounded output.
 */
export class Tree {
  readonly #seen = new Set<object>();
  #branches: Branch[] = [];

  #bytes = 0;
  #counted: object | undefined;
  /** The deepest level that holds a resource. */
  depth = 0;

  constructor(
    private readonly exchange: Exchange,
    private readonly limits: EmbedLimits,
  ) {}

  /** The node for something that the handler returned. `withMeta` adds what `represent` was given. */
  top(source: unknown, shown: unknown, withMeta: boolean): NodeDraft {
    const { exchange } = this;
    if (!isRecord(shown)) return this.value(shown);
    const sighting = sightingOf(source, shown);
    const item = typedResource(sighting, exchange.transition.returns, undefined, exchange);
    const veil = exchange.visibility.serialization.options.type;
    return this.#node(sighting, item, { veil, isTop: true }, withMeta);
  }

  /** The node for a value that is no resource, such as a string. */
  value(value: unknown): NodeDraft {
    const { visibility, registry } = this.exchange;
    const json = visibility.projector.json(
      value,
      'project',
      undefined,
      this.exchange.transition.returns?.type,
    );
    const data: JsonObject = json === undefined || json === null ? {} : { value: json };
    const { kind } = registry.anonymous;
    return { kind, data, links: [], actions: [], toMany: [], embedded: [], meta: undefined };
  }

  /** Fills in all that the top nodes embed. */
  grow(): void {
    for (let level = 1; this.#branches.length > 0; level++) {
      const branches = this.#branches;
      this.#branches = [];
      for (const branch of branches) {
        for (const [property, value] of branch.nested) this.#embed(branch, property, value, level);
      }
    }
  }

  #node(sighting: Sighting, item: TypedResource, place: Place, withMeta = true): NodeDraft {
    const { exchange } = this;
    const { type, resource } = item;
    const origin = sighting.source ?? sighting.shown;
    const ancestors = { value: sighting.shown, outer: place.outer };
    const embedded: Embedding[] = [];
    const unloaded: RelatedProperty[] = [];
    let divert: Diverter | undefined;
    // A long list of resources that embed nothing has no use for the bookkeeping.
    if (!place.isTop || type.embedded.size > 0) this.#seen.add(origin);
    if (type.embedded.size > 0) {
      const nested: [RelatedProperty, unknown][] = [];
      divert = (key, value) => {
        const property = type.embedded.get(key);
        if (!property) return false;
        if (!isEmbeddable(value)) return (unloaded.push(property), false);
        nested.push([property, value]);
        return true;
      };
      if (!place.isLeaf) this.#branches.push({ sighting, item, ancestors, nested, embedded });
    }

    const data = exchange.visibility.data(sighting, type.type, place.veil, ancestors, divert);
    const extras = extrasOf(origin);
    const isOther = place.isTop === true && isOtherResult(item, exchange);
    let meta = isOther ? undefined : type.options.meta?.(resource);
    if (withMeta)
      for (const extra of extras ?? []) meta = extra.meta ? { ...meta, ...extra.meta } : meta;
    const node: NodeDraft = {
      kind: type.kind,
      data: isOther ? exchange.visibility.asRows(data, type.type) : data,
      links: [],
      actions: [],
      toMany: [],
      embedded,
      meta: meta ? (exchange.visibility.projector.json(meta) as JsonObject) : undefined,
    };

    if (isOther) addItemControls(node, [], item, undefined, data, exchange);
    else this.#addTransitions(node, item, place);
    for (const property of type.linked) addLinkedProperty(node, property, item, exchange);
    for (const property of unloaded) addLinkedProperty(node, property, item, exchange);
    if (!isOther) addOwnLinks(node, type.options.links?.(resource), exchange);
    for (const extra of extras ?? []) addOwnLinks(node, extra.links, exchange);
    return node;
  }

  #addTransitions(node: NodeDraft, item: TypedResource, place: Place): void {
    const { exchange } = this;
    const { type } = item;
    let { onItem: offers } = exchange.apiVersion.offers(type);
    const { owner } = exchange.transition;
    let state = stateOf(item);
    if (place.isTop && owner && isA(type, owner)) {
      if (!type.stateOf) state = exchange.transition.to;
      // Only a transition that names the state after the deletion can still work.
      if (wasDeleted(type, exchange))
        offers = offers.filter((it) => it.transition.from && exchange.transition.to);
    }
    addItemControls(node, offers, item, state, node.data, exchange);
  }

  #embed(branch: Branch, property: RelatedProperty, value: unknown, level: number): void {
    const { exchange } = this;
    const { source, shown } = branch.sighting;
    const list = membersOf(value);
    const relation = list ? property.many : property.one;
    const values = list ?? (isRecord(value) && !isThenable(value) ? [value] : undefined);
    if (!values) return;

    const isOriginal = source === shown && typeof shown.toJSON !== 'function';
    const stored = isOriginal ? value : source?.[property.key];
    const sources = list ? pairMembers(stored, list, property.target.ids[0] ?? '') : [stored];
    const rule = exchange.visibility.projector.plan(branch.item.type.type).rules.get(property.key);
    const veil = rule?.type?.options?.discriminator ? undefined : declaredType(rule, shown);

    const members: (ResourceNode | Link)[] = [];
    values.forEach((member, i) => {
      if (!isRecord(member)) return;
      this.#count(members.at(-1), level);
      const sighting = sightingOf(sources[i], member);
      const item = typedResource(sighting, property.target, branch.item, exchange);
      const isRepeat = this.#seen.has(sighting.source ?? member);
      if ((isRepeat || level > this.limits.depth) && addSelfLink(members, relation, item, exchange))
        return;
      // What has no URL is embedded all the same, or it could not be reached.
      members.push(this.#node(sighting, item, { outer: branch.ancestors, veil, isLeaf: isRepeat }));
      this.depth = level;
    });
    this.#count(members.at(-1), level);
    branch.embedded.push({ relation, members });
  }

  /** Counts the least that any format takes for a member. */
  #count(member: ResourceNode | Link | undefined, level: number): void {
    const { maxBytes } = this.limits;
    if (maxBytes === undefined || !member || member === this.#counted) return;
    this.#counted = member;
    this.#bytes += 'href' in member ? 1 : JSON.stringify(Object.values(member.data)).length;
    if (this.#bytes > maxBytes) throw new Overflow(level);
  }
}

/** Ids where objects were expected, as in a relation that was not loaded, stay in the data and give links. */
function isEmbeddable(value: unknown): boolean {
  const fits = (it: unknown): boolean => it === null || it === undefined || isRecord(it);
  return membersOf(value)?.every(fits) ?? fits(value);
}

/** Whether a result such as `{ ok: true }` or `{ rows, count }` is not the resource, having no id. */
function isOtherResult(item: TypedResource, exchange: Exchange): boolean {
  const { type, resource } = item;
  for (const id of type.ids) if (resource[id] !== undefined) return false;
  const { self } = exchange.apiVersion.offers(type);
  return self !== undefined && self.url(item, exchange) === undefined;
}

/** Whether the request was a DELETE of the self URL, other than one that only changes the state. */
function wasDeleted(type: ResourceType, { transition, apiVersion, path }: Exchange): boolean {
  if (transition.method !== 'DELETE' || (type.stateOf && transition.to !== undefined)) return false;
  const position = path?.parameters.at(-1)?.position;
  const isSelfPath = (it: NonNullable<typeof path>): boolean =>
    it.parameters.at(-1)?.position === position && it.tail === path?.tail;
  return apiVersion.offers(type).self?.paths.some(isSelfPath) ?? false;
}
