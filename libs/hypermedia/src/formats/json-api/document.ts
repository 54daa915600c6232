import type { Json, JsonObject } from '../../model/json.js';
import type { Link, Relation, ResourceKind } from '../../model/link.js';
import type { Controls, ResourceNode } from '../../model/representation.js';
import { perObject } from '../../support/memo.js';
import { controlObjects } from '../control-objects.js';
import { dataMembers, each, join, json, more, prepared } from '../json-text.js';
import { hrefOf, isLink, withoutQuery } from '../model-helpers.js';
import type { Identities } from './identities.js';
import { includePaths } from './input.js';
import { holdsRows, isMadeOfRow, urlOf } from './loaded-rows.js';
import { fieldName, isNameOf, legalName, superclassesOf, typeOf } from './names.js';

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
  readonly #fields = new Map<string, string[]>();
  readonly #include: string | null;

  constructor(
    private readonly primary: readonly ResourceNode[],
    private readonly ids: Identities,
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
        const fresh = level.filter((it) => {
          const key = this.#identity(it);
          const known = all.get(key);
          return (!known || (isMadeOfRow(known) && !isMadeOfRow(it))) && all.set(key, it);
        });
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

  /** The `fields[...]` of a kind, else of the nearest class that it extends. */
  readonly #fieldset = perObject((kind: ResourceKind): string[] | null => {
    const asked = [...this.#fields.keys()];
    for (const each of [kind, ...superclassesOf(kind)]) {
      const exact = legalName(each.slug);
      const type = this.#fields.has(exact) ? exact : asked.find((it) => isNameOf(it, each));
      if (type !== undefined) return this.#fields.get(type) ?? null;
    }
    return null;
  });

  #identity(node: ResourceNode): Identity {
    return identity(node.kind, this.ids.of(node));
  }

  #linkage(member: ResourceNode | Link, { target }: Relation): Identity | undefined {
    if (!isLink(member)) return this.#identity(member);
    return (
      target && identity(target, this.ids.inUrl(member.href, target) ?? withoutQuery(member.href))
    );
  }

  #resource(node: ResourceNode): string {
    const { kind, data } = node;
    const id = this.ids.of(node);
    const wanted = this.#fields.size > 0 ? this.#fieldset(kind) : undefined;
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
      if (!holdsRows(data[relation.property ?? ''])) spent.push(relation.property);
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
    const meta = metaMembers(
      kind.base ? { subtype: kind.slug, ...node.meta } : node.meta,
      node,
      isTransition,
    );
    const rest =
      (relationships && `,"relationships":{${relationships}}`) +
      (self ? `,"links":{"self":"${self}"}` : '');
    return `{${identity(kind, id)},"attributes":{${dataMembers(attributes)}}${rest}${more(meta && `"meta":{${meta}}`)}}`;
  }

  /** The members of a relationship object; none if the resource says nothing of it. */
  #relationship(node: ResourceNode, relation: Relation): string {
    const { name, property = '' } = relation;
    const embedding = node.embedded.find((it) => it.relation.name === name);
    const named = node.links.filter((it) => it.relation.name === name);
    const members = embedding?.members ?? named.filter((it) => it.relation.target);
    const [first] = members;
    const many = embedding?.relation.many ?? node.toMany.some((it) => it.name === name);
    // `related` may not change with the target. So it is the route of that name, if there is one.
    const route = named.find((it) => !it.relation.target);
    const links = route ? `"links":{"related":"${route.href}"},` : '';
    if (many)
      return `${links}"data":[${each(members, (it) => `{${this.#linkage(it, relation)}}`)}]`;
    if (!first) return node.data[property] === null ? `${links}"data":null` : '';
    const href = urlOf(first);
    return `${links}"data":{${this.#linkage(first, relation)}}${href ? `,"meta":{"href":"${href}"}` : ''}`;
  }
}

const isTransition = ({ relation }: Link): boolean => relation.name !== 'self' && !relation.target;
