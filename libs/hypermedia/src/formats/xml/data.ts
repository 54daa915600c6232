import type { Json, JsonObject } from '../../model/json.js';
import type { ResourceNode } from '../../model/representation.js';
import { isArray } from '../../support/objects.js';
import { freeName, isLink, withMeta } from '../model-helpers.js';
import { element, escaped, isName, writable, type Attributes } from './text.js';

/*
 * JSON values as elements. `values.ts` reads them back. A key that can name no element is
 * `<property name="…">`, a list is `type="array"` around `<item>`s, and `null` is `nil="true"`.
 */

/** How some data is written. */
export interface DataStyle {
  /** The names that mean something else at the top. */
  readonly reserved?: readonly string[];
  /** Whether the number or boolean at a path has to say that it is one. */
  readonly needsType?: (path: readonly string[]) => boolean;
}

/** An element for each member of an object. */
export function dataElements(
  data: JsonObject,
  style: DataStyle = {},
  path: readonly string[] = [],
): string {
  let text = '';
  for (const [key, value] of Object.entries(data)) {
    if (value === undefined) continue;
    const isOwn = isName(key) && !(path.length === 0 && style.reserved?.includes(key));
    text += valueElement(isOwn ? key : 'property', isOwn ? {} : { name: key }, value, style, [
      ...path,
      key,
    ]);
  }
  return text;
}

function valueElement(
  name: string,
  own: Attributes,
  value: Json,
  style: DataStyle,
  path: readonly string[],
): string {
  if (value === null) return element(name, { ...own, nil: true });
  if (isArray(value)) {
    const items = value.map((it) => valueElement('item', {}, it, style, path));
    return element(name, { ...own, type: 'array' }, items.join(''));
  }
  if (typeof value === 'object') {
    const members = dataElements(value, style, path);
    return element(name, { ...own, type: members === '' ? 'object' : undefined }, members);
  }
  if (typeof value !== 'string')
    return element(
      name,
      { ...own, type: style.needsType?.(path) ? typeof value : undefined },
      String(value),
    );
  const json =
    writable(value) === value
      ? undefined
      : JSON.stringify(value).replace(
          /[\ufffe\uffff]/g,
          (it) => `\\u${it.charCodeAt(0).toString(16)}`,
        );
  return element(name, { ...own, json }, escaped(value));
}

/** A resource's data with that of what it embeds, as far as `keeps` accepts that. */
export function nestedData(
  node: ResourceNode,
  keeps: (member: ResourceNode) => boolean,
): JsonObject {
  const data: Record<string, Json> = { ...withMeta(node.data, node.meta) };
  for (const { relation, members } of node.embedded) {
    const kept = members.flatMap((it) =>
      !isLink(it) && keeps(it) ? nestedData(it, () => true) : [],
    );
    const [first] = kept;
    if (first) data[freeName(relation.name, data)] = relation.many ? kept : first;
  }
  return data;
}
