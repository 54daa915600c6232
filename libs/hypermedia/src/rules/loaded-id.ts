import { BadRequestException } from '@nestjs/common';
import type { Input } from '../forms/inputs.js';
import { readProperty } from '../platform/data-layers.js';
import type { HttpRequest } from '../platform/http.js';
import {
  isIdByName,
  readerOf,
  sourceOf,
  twoReadings,
  type BoundParameter,
} from '../registry/parameters.js';
import { textOf } from '../support/id-text.js';
import { perObject } from '../support/memo.js';
import { valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';

/* Whether what a loader has found is what the handler will take the route's id for. */

const HEX_ID = /^[\da-f-]{24,36}$/i;

/** Gives the text that a parameter would have in the URL of a resource. */
export const textIn = perObject((parameter: BoundParameter) => {
  const read = readerOf(sourceOf(parameter));
  return (resource: Bag): string | undefined => textOf(read(resource));
});

const isNumber = (text: string): boolean => text.trim() !== '' && !Number.isNaN(Number(text));

/**
 * Whether a parameter's text is the id of another resource than the one found: `1e2` or `1,2` after
 * `parseInt`, or any id after a query without a condition. A loader may know other names for a
 * resource, such as `latest`, `1-green-tea` or one of its own texts, and these pass.
 */
export function namesAnother(key: BoundParameter, text: string, found: Bag, params: Bag): boolean {
  const id = textIn(key)(found);
  if (id === undefined || id.toLowerCase() === text.toLowerCase()) return false;
  const isOther = (part: string): boolean =>
    isNumber(id)
      ? isNumber(part) &&
        (/^\d+$/.test(part + id) ? BigInt(part) !== BigInt(id) : Number(part) !== Number(id))
      : HEX_ID.test(id) && HEX_ID.test(part) && part.length === id.length && part !== id;
  if (!text.split(',').some(isOther)) return false;
  // The caller may have written that text into a resource of their own, to pass it off as the other.
  const isFoundById = String(parseInt(text)) === id || Object.values(params).includes(id);
  return isFoundById || !Object.values(found).includes(text);
}

/**
 * Throws where a parameter is taken for the id only by its place, and the resource has another value
 * under that very name: `DELETE :id` beside `GET :slug`.
 */
export function refuseTwoReadings(
  key: BoundParameter,
  text: string,
  found: Bag,
  where: string,
): void {
  if (!key.isRenamed || isIdByName(key)) return;
  const namesake = textOf(readProperty(found, key.name));
  if (namesake !== undefined && namesake !== text)
    throw new Error(`${where} is refused, as ${twoReadings(key)}`);
}

/** The text in the input that `idField` or `stateField` names; `undefined` unless there is exactly one. */
export function sentText(
  { location, path, keys, isInBoth }: Input,
  request: HttpRequest,
): string | undefined {
  const [value, byProperty] = [path, keys].map((it) => valueAt(request[location], it));
  // class-transformer would fill a renamed property from either name.
  if (byProperty !== undefined && byProperty !== value) return undefined;
  // The handler may read either, and the form has only one of them.
  const others = isInBoth
    ? valueAt(request[location === 'body' ? 'query' : 'body'], path)
    : undefined;
  if (others !== undefined && textOf(others) !== textOf(value)) return undefined;
  const isOne = (typeof value === 'string' && value !== '') || Number.isFinite(value);
  return isOne ? String(value) : undefined;
}

/** The refusal of a request without that id, in the shape of Nest's validation. */
export function missingId({ field }: Input, resource: string | undefined): BadRequestException {
  return new BadRequestException([`${field.name} must be the id of one ${resource}`]);
}
