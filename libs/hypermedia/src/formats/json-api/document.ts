import type { Json, JsonObject } from '../../model/json.js';
import type { Link, Relation, ResourceKind } from '../../model/link.js';
import type { Controls, ResourceNode } from '../../model/representation.js';
import { controlObjects } from '../control-objects.js';
import { dataMembers, each, join, json, more, prepared } from '../json-text.js';
import { hrefOf, isLink } from '../model-helpers.js';
import { includePaths } from './input.js';
import { fieldName, legalName, typeOf } from './names.js';

/** What identifies a resource, as the text `"type":"order","id":"1"`. */
type Identity = string;

const typeText = prepared((kind: ResourceKind) => ({ head: `"type":${json(typeOf(kind))},"id":` }));
const identity = (kind: ResourceKind, id: string): Identity => typeText(kind).head + json(id);

/** The members of a `meta`: custom data under legal names, and the transitions. */
export function metaMembers(
  custom: JsonObject | undefined,
  controls: Controls,
  keeps: (link: Link) => boolean,
): string {
  const entries =
    custom && Object.entries(custom).map(([key, value]): [string, Json] => [legalName(key), value]);
  const transitions = controlObjects(controls, keeps);
  const own = entries
    ? dataMembers(Object.fromEntries(entries.filter(([key]) => key !== 'transitions')))
    : '';
  return join(own, transitions && `"transitions":[${transitions}]`);
}

/** The resource objects of one response, under its `include` and `fields[…]`. */
export class CompoundDocument {
  readonly #ids = new Map<ResourceNode, string>();
  readonly #fields = new Map<string, string[]>();
  readonly #include: string | null;

  constructor(
    private readonly primary: readonly ResourceNode[],
    query: URLSearchParams,
  ) {
    this.#include = query.get('include');
    for (const [key, value] of query) {
      const type = /^fields\[(.+)\]$/.exec(key)?.[1];
      if (type !== undefined) this.#fields.set(type, value.split(','));
    }
  }

  /** The primary resource objects. Each resource stands once in a document. */
  data(): string {
    const seen = new Set<string>();
    return each(this.primary, (node) => {
      const self = node.links[0]?.relation.name === 'self' ? node.links[0].href : undefined;
      if (self !== undefined && seen.size === seen.add(self).size) return '';
      return this.#resource(node);
    });
  }

  /** The `included` member: what `include` names or, without it, all that is embedded. */
  included(): string {
    const all = new Map<Identity, ResourceNode>();
    if (this.primary.some((it) => it.embedded.length > 0)) {
      for (let level = this.primary; level.length > 0;) {
        const fresh = level.filter(
          (it) => !all.has(this.#identity(it)) && all.set(this.#identity(it), it),
        );
        level = fresh.flatMap((it) =>
          it.embedded.flatMap(({ members }) =>
            members.flatMap((member) => (isLink(member) ? [] : member)),
          ),
        );
      }
    }
    if (all.size === 0) return this.#include === null ? '' : ',"included":[]';

    const wanted = new Set(this.#include === null ? all.values() : []);
    for (const path of includePaths(this.#include ?? '')) {
      let level: Iterable<ResourceNode> = this.primary;
      for (const name of path) {
        level = new Set(
          [...level].flatMap((it) => this.#embedded(it, name).flatMap((key) => all.get(key) ?? [])),
        );
        for (const node of level) wanted.add(node);
      }
    }
    for (const node of this.primary) wanted.delete(node);
    return `,"included":[${each([...wanted], (node) => this.#resource(node))}]`;
  }

  #embedded({ embedded, kind }: ResourceNode, name: string): Identity[] {
    const { relation, members = [] } =
      embedded.find((it) => fieldName(it.relation.name, kind) === name) ?? {};
    return members.flatMap((it) => (relation && this.#linkage(it, relation)) ?? []);
  }

  /** The id in its URL. What has none gets one that holds within this document. */
  #id(node: ResourceNode): string {
    const self = hrefOf(node, 'self');
    const id = self === undefined ? this.#ids.get(node) : node.kind.idOf(self);
    if (id !== undefined) return id;
    const own = node.data[node.kind.ids[0] ?? ''];
    const made =
      typeof own === 'string' || typeof own === 'number'
        ? String(own)
        : (self ?? `local-${this.#ids.size + 1}`);
    this.#ids.set(node, made);
    return made;
  }

  #identity(node: ResourceNode): Identity {
    return identity(node.kind, this.#id(node));
  }

  #linkage(member: ResourceNode | Link, { target }: Relation): Identity | undefined {
    if (!isLink(member)) return this.#identity(member);
    return target && identity(target, target.idOf(member.href) ?? member.href);
  }

  #resource(node: ResourceNode): string {
    const { kind, data } = node;
    const id = this.#id(node);
    const wanted = this.#fields.size > 0 ? this.#fields.get(typeOf(kind)) : undefined;
    /** The fields' one namespace, and the keys that the id and the relationships stand for. */
    const [names, spent]: [string[], (string | undefined)[]] = [[], []];
    const key = kind.ids.at(-1) ?? '';
    if (typeof data[key] !== 'object' && String(data[key]) === id) spent.push(key);

    let relationships = '';
    for (const relation of kind.relations) {
      const name = fieldName(relation.name, kind);
      const text = names.includes(name) ? '' : this.#relationship(node, relation);
      if (text === '') continue;
      names.push(name);
      // A loaded row says more than its linkage does, so it stays.
      if (!isLoaded(data[relation.property ?? ''])) spent.push(relation.property);
      if (!wanted || wanted.includes(name))
        relationships = join(relationships, `"${name}":{${text}}`);
    }

    const attributes: Record<string, Json> = {};
    for (const own of Object.keys(data)) {
      if (spent.includes(own)) continue;
      let name = fieldName(own, kind);
      while (
        names.includes(name) ||
        (name !== own && (Object.hasOwn(data, name) || Object.hasOwn(attributes, name)))
      )
        name += '-1';
      if (!wanted || wanted.includes(name)) attributes[name] = data[own] as Json;
    }

    const self = hrefOf(node, 'self');
    const meta = metaMembers(node.meta, node, isTransition);
    const rest =
      (relationships && `,"relationships":{${relationships}}`) +
      (self ? `,"links":{"self":"${self}"}` : '');
    return `{${identity(kind, id)},"attributes":{${dataMembers(attributes)}}${rest}${more(meta && `"meta":{${meta}}`)}}`;
  }

  /** The members of a relationship object; none if the resource says nothing of it. */
  #relationship(node: ResourceNode, relation: Relation): string {
    const { name, property = '' } = relation;
    const embedding = node.embedded.find((it) => it.relation.name === name);
    const members = embedding?.members ?? node.links.filter((it) => it.relation.name === name);
    const [first] = members;
    const many = embedding?.relation.many ?? node.toMany.some((it) => it.name === name);
    if (many) return `"data":[${each(members, (it) => `{${this.#linkage(it, relation)}}`)}]`;
    if (!first) return node.data[property] === null ? '"data":null' : '';
    const href = isLink(first) ? first.href : hrefOf(first, 'self');
    return `${href ? `"links":{"related":"${href}"},` : ''}"data":{${this.#linkage(first, relation)}}`;
  }
}

const isTransition = ({ relation }: Link): boolean => relation.name !== 'self' && !relation.target;

function isLoaded(value: Json | undefined): boolean {
  const first = Array.isArray(value) ? (value as Json[])[0] : value;
  return typeof first === 'object' && first !== null;
}
