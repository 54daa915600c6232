import type { Json, JsonObject } from '../model/json.js';
import type { CollectionNode, Embedding, ResourceNode } from '../model/representation.js';
import { isArray, isObject } from '../support/objects.js';

/** What some names such as `address.city` name within one key. */
const namesIn = (key: string, names: readonly string[]): string[] =>
  names.filter((it) => it.startsWith(`${key}.`)).map((it) => it.slice(key.length + 1));

function picked(data: JsonObject, names: readonly string[]): JsonObject {
  const entries = Object.entries(data).flatMap(([key, value]): [string, Json][] => {
    if (names.includes(key)) return [[key, value]];
    const inner = namesIn(key, names);
    const pick = (it: Json): Json =>
      isArray(it) ? it.map(pick) : isObject(it) ? picked(it, inner) : it;
    return inner.length > 0 && isObject(value) ? [[key, pick(value)]] : [];
  });
  return Object.fromEntries(entries);
}

function reduced({ relation, members }: Embedding, names: readonly string[]): Embedding[] {
  const keys = [relation.name, relation.property ?? relation.name];
  if (keys.some((it) => names.includes(it))) return [{ relation, members }];
  const inner = keys.flatMap((it) => namesIn(it, names));
  if (inner.length > 0)
    return [{ relation, members: members.map((it) => ('href' in it ? it : sparse(it, inner))) }];
  const links = members.flatMap((it) => {
    const self = 'href' in it ? it : it.links.find((link) => link.relation.name === 'self');
    return self ? { ...self, relation } : [];
  });
  return links.length > 0 ? [{ relation, members: links }] : [];
}

function sparse(node: ResourceNode, names: readonly string[]): ResourceNode {
  return {
    ...node,
    data: picked(node.data, names),
    embedded: node.embedded.flatMap((it) => reduced(it, names)),
    whole: node,
  };
}

/** A copy in which the top resources have only these properties. What else they embed becomes links. */
export function withOnlyFields(
  root: ResourceNode | CollectionNode,
  names: readonly string[],
): ResourceNode | CollectionNode {
  return 'items' in root
    ? { ...root, items: root.items.map((it) => sparse(it, names)) }
    : sparse(root, names);
}
