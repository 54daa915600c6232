import type { Json, JsonObject } from '../../model/json.js';
import type { Link, Relation } from '../../model/link.js';
import type { Embedding, ResourceNode } from '../../model/representation.js';
import { isArray, isObject } from '../../support/objects.js';
import { hrefOf, isLink } from '../model-helpers.js';

const isRow = (value: Json | undefined): value is JsonObject => isObject(value) && !isArray(value);

/** Whether a property holds the related rows, and not their ids. */
export const holdsRows = (value: Json | undefined): boolean =>
  isRow(isArray(value) ? value[0] : value);

/**
 * An attribute may not have the name of a relationship. So the rows that were loaded under that name are
 * embedded, which makes them included resources.
 */
export function withRowsEmbedded(node: ResourceNode): ResourceNode {
  const { kind, data, links } = node;
  if (node.embedded.length === 0 && !kind.relations.some((it) => holdsRows(data[it.name])))
    return node;
  const embedded = node.embedded.map(({ relation, members }): Embedding => ({
    relation,
    members: members.map((it) => (isLink(it) ? it : withRowsEmbedded(it))),
  }));
  const rest = { ...data };
  for (const { name } of kind.relations) {
    const own = links.filter((it) => it.relation.name === name && it.relation.target);
    const [first] = own;
    if (!first || !holdsRows(rest[name])) continue;
    if (!embedded.some((it) => it.relation.name === name))
      embedded.push({ relation: first.relation, members: own.map((it) => rowAt(it, data[name])) });
    delete rest[name];
  }
  return { ...node, data: rest, embedded };
}

/** The row that a link leads to, as a resource; else the link. */
function rowAt(link: Link, loaded: Json | undefined): ResourceNode | Link {
  const { relation, href } = link;
  const kind = relation.target;
  const id = kind?.idOf(href);
  const isIt = (row: JsonObject): boolean => {
    const parts = kind?.ids.map((it) => row[it]) ?? [];
    return parts.includes(undefined) ? !isArray(loaded) : (parts as string[]).join(',') === id;
  };
  const data = [loaded].flat().filter(isRow).find(isIt);
  if (!kind || !data) return link;
  const links = [{ relation: SELF, href }];
  return { kind, data, links, actions: [], embedded: [], toMany: [], meta: undefined };
}

const SELF: Relation = { name: 'self', uri: 'self', curie: 'self', label: 'Self', many: false };

/** Whether a resource was made of a loaded row, and so lacks its own relationships and transitions. */
export const isMadeOfRow = (node: ResourceNode): boolean => node.links[0]?.relation === SELF;

/** The URL of a relationship's member. */
export const urlOf = (member: ResourceNode | Link): string | undefined =>
  isLink(member) ? member.href : hrefOf(member, 'self');
