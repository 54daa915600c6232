import type { ResourceKind } from '../../model/link.js';
import type { Envelope, ResourceNode } from '../../model/representation.js';
import { encodeValue } from '../../support/url.js';
import { json } from '../json-text.js';
import { hrefOf, isLink } from '../model-helpers.js';
import { typeOf } from './names.js';

/*
 * A client's store holds one object for each type and id, from whichever document. So a child whose key
 * may repeat under another parent has that parent in its id: `size::small`.
 */

const SEPARATOR = '::';
const GENERATED = /^(?:[\da-f]{24}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

/** An id with what its parents are known by before it. */
export const withParents = (parents: string, id: string): string =>
  encodeValue(parents).replaceAll('%2C', ',') + SEPARATOR + id;

/** An id as the handler knows it. */
export function withoutParents(id: string, kind: ResourceKind | undefined): string {
  const end = kind?.parentsOf ? id.indexOf(SEPARATOR) : -1;
  return end < 0 ? id : id.slice(end + SEPARATOR.length);
}

/** A primary key is taken to be unique by itself, and a name or a code is not. */
const isPrimaryKey = ({ ids }: ResourceKind, id: string): boolean =>
  /^_?id$/.test(ids.at(-1) ?? '') || GENERATED.test(id);

/** The id in a resource's data, if all its parts are there. */
function ownId({ kind, data, whole }: ResourceNode): string | undefined {
  const parts = kind.ids.map((it) => (whole?.data ?? data)[it]);
  const isWhole = parts.every((it) => typeof it === 'string' || typeof it === 'number');
  return isWhole && parts.length > 0 ? (parts as string[]).join(',') : undefined;
}

/** Where a resource without a URL was met. */
interface Place {
  readonly parent: ResourceNode | undefined;
  /** Its rel and position. */
  readonly step: string;
}

/** The ids of one document's resources. */
export class Identities {
  readonly #places = new Map<ResourceNode, Place>();
  /** By type and bare id: what the first resource with them was told apart by. */
  readonly #first = new Map<string, string>();
  /** The types in which one bare id stands for two resources. */
  readonly #clashing = new Set<string>();

  /** @param url Stands for the parent of a primary resource that has no id. */
  constructor(
    primary: readonly ResourceNode[],
    private readonly url: string,
    private readonly envelope: Pick<Envelope, 'warn' | 'identify'>,
  ) {
    const waiting = primary.map((node, i) => this.#note(node, undefined, String(i)));
    for (const node of waiting) {
      for (const { relation, members } of node.embedded) {
        members.forEach((it, i) => {
          if (!isLink(it))
            waiting.push(this.#note(it, node, relation.name + (relation.many ? `.${i}` : '')));
        });
      }
    }
  }

  /** The id of a resource. */
  of(node: ResourceNode): string {
    const self = hrefOf(node, 'self');
    const id = self === undefined ? undefined : this.inUrl(self, node.kind);
    if (id !== undefined) return id;
    const own = ownId(node);
    if (own !== undefined && !this.#clashing.has(typeOf(node.kind))) return own;
    if (self !== undefined) return own ?? this.#bare(self);
    const { parent, step = '' } = this.#places.get(node) ?? {};
    const holder = parent ? `${typeOf(parent.kind)}.${this.of(parent)}` : this.#bare(this.url);
    return holder + SEPARATOR + (own ?? step);
  }

  /** The id of the resource at a URL, if that holds one. */
  inUrl(href: string, kind: ResourceKind): string | undefined {
    const id = kind.idOf(href);
    const parents = id === undefined ? undefined : kind.parentsOf?.(href);
    if (id === undefined || parents === undefined) return id;
    const isUnique = isPrimaryKey(kind, id) && !this.#clashing.has(typeOf(kind));
    return isUnique ? id : withParents(parents, id);
  }

  #bare(href: string): string {
    return this.envelope.identify?.(href) ?? href;
  }

  #note(node: ResourceNode, parent: ResourceNode | undefined, step: string): ResourceNode {
    const { kind } = node;
    const self = hrefOf(node, 'self');
    if (self === undefined) this.#places.set(node, { parent, step });
    else if (!kind.parentsOf) return node;
    const id = self === undefined ? parent && ownId(node) : kind.idOf(self);
    if (id === undefined || (self !== undefined && !isPrimaryKey(kind, id))) return node;

    const type = typeOf(kind);
    const mark = (self && this.#bare(self)) ?? json(node.data);
    const first = this.#first.get(`${type} ${id}`) ?? mark;
    this.#first.set(`${type} ${id}`, first);
    if (first === mark || (self === undefined && agrees(node, first))) return node;
    this.#clashing.add(type);
    this.envelope.warn?.(
      `Two of ${kind.name} have one id, so JSON:API clients will take one for the other. ` +
        `Fix: give it a composite id, such as @Resource({ id: ['parentId', '${kind.ids.at(-1)}'] }).`,
    );
    return node;
  }
}

/** One row may be loaded twice, with more columns or fewer. */
function agrees({ data }: ResourceNode, other: string): boolean {
  return Object.entries(JSON.parse(other) as object).every(
    ([key, value]) => !Object.hasOwn(data, key) || json(data[key]) === json(value),
  );
}
