import type { Link } from '../model/link.js';
import type { Embedding, ResourceNode } from '../model/representation.js';
import { isA, type ResourceType } from '../registry/resource-types.js';
import { warnOfMissingProperties } from '../result/missing-properties.js';
import { isAtOwnUrl } from '../result/recognition.js';
import type { Related } from '../result/relations.js';
import type { ResourceReading } from '../result/resource-reading.js';
import { OWN_CARRY } from './carry.js';
import { addItemControls, stateOf, type ControlsDraft } from './controls.js';
import type { Exchange } from './exchange.js';
import { addOwnLinks } from './own-links.js';
import { addExternalLinks, addRelatedLinks, selfLinkTo } from './related-links.js';

/** A resource node that is still being built. */
export type NodeDraft = Omit<ResourceNode, keyof ControlsDraft> & ControlsDraft;

/** A node whose `@Embed` properties wait for their level. */
interface Branch {
  readonly item: ResourceReading;
  readonly embedded: Embedding[];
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

  #isFirst = true;
  #bytes = 0;
  #counted: object | undefined;
  /** The deepest level that holds a resource. */
  depth = 0;

  constructor(
    private readonly exchange: Exchange,
    private readonly limits: EmbedLimits,
  ) {}

  /** The node for something that the handler returned. `withMeta` adds what `represent` was given. */
  top(item: ResourceReading, withMeta: boolean): NodeDraft {
    if (this.#isFirst && item.isResource)
      warnOfMissingProperties(item, false, this.exchange.registry);
    this.#isFirst = false;
    return this.#node(item, withMeta, false);
  }

  /** Whether any node still lacks what it embeds. */
  get isGrowing(): boolean {
    return this.#branches.length > 0;
  }

  /** Fills in all that the top nodes embed. */
  grow(): void {
    for (let level = 1; this.#branches.length > 0; level++) {
      const branches = this.#branches;
      this.#branches = [];
      for (const { item, embedded } of branches) {
        for (const related of item.embedded()) this.#embed(related, embedded, level);
      }
    }
  }

  /** A leaf leaves out what it embeds. */
  #node(item: ResourceReading, withMeta: boolean, isLeaf: boolean): NodeDraft {
    const { exchange } = this;
    const { registry } = exchange;
    const { type, resource, data, extras, isResource } = item;
    const embedded: Embedding[] = [];
    // A long list of resources that embed nothing has no use for the bookkeeping.
    if (item.parent || type.embedded.size > 0) this.#seen.add(item.identity);
    if (type.embedded.size > 0 && !isLeaf) this.#branches.push({ item, embedded });

    const { meta: metaOf, links: linksOf } = type.options;
    let meta =
      isResource && metaOf
        ? registry.attempt(`The \`meta\` of ${type.type.name}`, () => metaOf(resource))
        : undefined;
    if (withMeta) for (const extra of extras) meta = extra.meta ? { ...meta, ...extra.meta } : meta;
    const node: NodeDraft = {
      kind: type.kind,
      data,
      links: [],
      actions: [],
      toMany: [],
      embedded,
      meta: meta ? exchange.visibility.meta(meta) : undefined,
    };

    if (withMeta && extras.length > 0) Object.assign(node, { [OWN_CARRY]: extras });
    if (isResource) this.#addTransitions(node, item);
    else addItemControls(node, [], item, undefined, exchange);
    for (const related of item.linked()) addRelatedLinks(node, related, item, exchange);
    if (type.external.length > 0) addExternalLinks(node, item);
    if (isResource && linksOf) {
      const own = registry.attempt(`The \`links\` option of ${type.type.name}`, () =>
        linksOf(resource),
      );
      addOwnLinks(node, own, exchange);
    }
    for (const extra of extras) addOwnLinks(node, extra.links, exchange);
    return node;
  }

  #addTransitions(node: NodeDraft, item: ResourceReading): void {
    const { exchange } = this;
    const { type } = item;
    let { onItem: offers } = exchange.apiVersion.offers(type);
    const { owner } = exchange.transition;
    let state = stateOf(item, exchange);
    if (!item.parent && owner && isA(type, owner)) {
      if (!type.stateOf) state = exchange.transition.to;
      // Only a transition that names the state after the deletion can still work.
      if (wasDeleted(type, exchange))
        offers = offers.filter((it) => it.transition.from && exchange.transition.to);
    }
    addItemControls(node, offers, item, state, exchange);
  }

  #embed(related: Related<ResourceReading>, embedded: Embedding[], level: number): void {
    const { exchange } = this;
    const relation = related.isList ? related.property.many : related.property.one;
    const members: (ResourceNode | Link)[] = [];
    let isOffered: boolean | Promise<boolean> = true;
    for (const item of related.members) {
      this.#count(members.at(-1), level);
      const isRepeat = this.#seen.has(item.identity);
      const self = (isRepeat || level > this.limits.depth) && selfLinkTo(item, relation, exchange);
      if (self) {
        exchange.pending.pushIf(self.verdict, members, self.link);
        // A to-one rel cannot be empty, so it goes with its target.
        if (!relation.many) isOffered = self.verdict;
      } else {
        // What has no URL is embedded all the same, or it could not be reached.
        members.push(this.#node(item, true, isRepeat));
        this.depth = level;
      }
    }
    this.#count(members.at(-1), level);
    exchange.pending.pushIf(isOffered, embedded, { relation, members });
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

/** Whether the request was a DELETE of the self URL, other than one that only changes the state. */
function wasDeleted(type: ResourceType, exchange: Exchange): boolean {
  const { transition, apiVersion } = exchange;
  if (transition.method !== 'DELETE' || (type.stateOf && transition.to !== undefined)) return false;
  return apiVersion.offers(type).self !== undefined && isAtOwnUrl(type, exchange);
}
