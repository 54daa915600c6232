import type { Input } from '../forms/inputs.js';
import { readProperty } from '../platform/data-layers.js';
import type { Offer } from '../registry/offer.js';
import { ownId } from '../registry/own-id.js';
import type { TypedResource } from '../registry/url-builder.js';
import { textOf } from '../support/id-text.js';
import type { Exchange } from './exchange.js';

/** The value of a transition's `idField` on one resource; `undefined` if it has none, or two. */
export function fixedId(
  { transition }: Offer,
  { field, keys }: Input,
  item: TypedResource,
  { apiVersion, registry }: Exchange,
): string | number | undefined {
  const id = ownId(item, apiVersion);
  const text = textOf(id);
  const key = keys.at(-1) ?? '';
  if ((textOf(readProperty(item.resource, key)) ?? text) !== text) {
    registry.warn(
      `${transition.where} is left out, as its \`idField\` may be the id or the property '${key}'. ` +
        `Fix: if that property identifies the resource, say so with @Resource({ id: '${key}' }).`,
    );
    return undefined;
  }
  const { valueType } = field;
  const isNumber =
    valueType === 'unknown' ? typeof id === 'number' : ['number', 'integer'].includes(valueType);
  return isNumber && String(Number(text)) === text ? Number(text) : text;
}
