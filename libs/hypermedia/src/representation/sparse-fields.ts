import type { Json, JsonObject } from '../model/json.js';
import type { CollectionNode, Embedding, ResourceNode } from '../model/representation.js';
import { isArray, isObject } from '../support/objects.js';

/** The members that some names such as `title` and `address.city` name. */
function picked(data: JsonObject, names: readonly string[]): JsonObject {
  const entries = Object.entries(data).flatMap(([key, value]): [string, Json][] => {
    if (names.includes(key)) return [[key, value]];
    const inner = names
      .filter((it) => it.startsWith(`${key}.`))
      .map((it) => it.slice(key.length + 1));
    const pick = (it: Json): Json =>
      isArray(it) ? it.map(pick) : isObject(it) ? picked(it, inner) : it;
    return inner.length > 0 && isObject(value) ? [[key, pick(value)]] : [];
  });
  return Object.fromEntries(entries);
}

/** A copy in which the top resources have only these properties. What else they embed becomes links. */
export function withOnlyFields(
  root: ResourceNode | CollectionNode,
  names: readonly string[],
): ResourceNode | CollectionNode {
  const reduce = ({ relation, members }: Embedding): Embedding[] => {
    if (names.some((it) => [relation.name, relation.property].includes(it.split('.', 1)[0])))
      return [{ relation, members }];
    const links = members.flatMap((it) => {
      const self = 'href' in it ? it : it.links.find((link) => link.relation.name === 'self');
      return self ? { ...self, relation } : [];
    });
    return links.length > 0 ? [{ relation, members: links }] : [];
  };
  const sparse = (node: ResourceNode): ResourceNode => ({
    ...node,
    data: picked(node.data, names),
    embedded: node.embedded.flatMap(reduce),
  });
  return 'items' in root ? { ...root, items: root.items.map(sparse) } : sparse(root);
}
