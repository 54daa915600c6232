import type { Group, Input } from '../forms/inputs.js';
import { isArray, isObject, isPlain, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { leadsToPrototype } from './poisoning.js';
import type { Encoding } from './reading.js';

const MAX_SEGMENTS = 16;

/** The steps of a name such as `items[0].sku`. */
export const segmentsOf = (name: string): string[] =>
  name.split(/[.[\]]+/, MAX_SEGMENTS).filter(Boolean);

/**
 * Turns the keys `address.city`, `address[city]`, `tags[]` and `items[0][sku]` into nesting. Returns
 * the names of the fields that were also sent in another way, and so stay as they are.
 */
export function unfold(values: Bag, inputs: readonly Input[], encoding: Encoding): string[] {
  const isText = encoding === 'form' || encoding === 'query';
  const twice: string[] = [];
  for (const key of Object.keys(values)) {
    if (!key.includes('.') && !key.includes('[')) continue;
    const named = inputs.find(({ field }) => field.name === key);
    const path = named?.path ?? (isText ? segmentsOf(key) : []);
    const owner = named ?? inputs.find((it) => isWithin(path, it));
    if (!owner || (named && path.length === 1) || leadsToPrototype(path)) continue;
    if (isVacant(values, path)) setAt(values, path, values[key]);
    else if (valueAt(values, path) !== values[key]) {
      twice.push(owner.field.name);
      continue;
    }
    delete values[key];
  }
  return twice;
}

function isWithin(path: readonly string[], { path: own, field }: Input): boolean {
  const isOpen = field.multiple || field.valueType === 'object';
  return (isOpen || path.length === own.length) && own.every((key, i) => key === path[i]);
}

/** Whether a value can be set at a path without overwriting anything that was sent. */
export function isVacant(values: Bag, path: readonly string[]): boolean {
  return path.every((_, i) => {
    const value = valueAt(values, path.slice(0, i + 1));
    return value === undefined || (i < path.length - 1 && isPlain(value) && !isArray(value));
  });
}

/** Removes a value, and the objects around it that it leaves empty. */
export function remove(values: Bag, [key = '', ...rest]: readonly string[]): void {
  const inner = values[key];
  if (rest.length > 0 && isObject(inner)) remove(inner, rest);
  if (rest.length === 0 || (isObject(inner) && Object.keys(inner).length === 0)) delete values[key];
}

/** The nested objects of a form, each before those within it. */
export function groupsOf(inputs: readonly Input[]): Group[] {
  return [...new Set(inputs.flatMap((it) => it.groups))];
}
