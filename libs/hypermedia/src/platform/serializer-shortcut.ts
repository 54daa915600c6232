import { ClassSerializerInterceptor } from '@nestjs/common';
import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';

/** A faster way to what Nest's serializer gives under some options; `undefined` leaves a result to that. */
export interface Shortcut {
  readonly options: object;
  serialize(result: object): object | undefined;
}

const OFFERED = Symbol.for('nestjs-hypermedia:shortcut');

type Serializer = ClassSerializerInterceptor & { [OFFERED]?: { result: object; by: Shortcut } };

/** Whether the app has given an instance of Nest's serializer methods of its own. */
export function isAltered(serializer: object): boolean {
  const isOwn = (name: string): boolean => Object.hasOwn(serializer, name);
  return isOwn('transformToPlain') || (isOwn('serialize') && !(OFFERED in serializer));
}

/** Has one instance of Nest's serializer take the shortcuts that it is offered. */
export function acceptShortcuts(serializer: Serializer): void {
  if (OFFERED in serializer) return;
  serializer[OFFERED] = undefined;
  serializer.serialize = function (this: Serializer, result, options) {
    const offered = this[OFFERED];
    this[OFFERED] = undefined;
    const isMeant =
      offered !== undefined &&
      offered.result === result &&
      isAlike(offered.by.options as Bag, options as Bag);
    return (
      (isMeant ? offered.by.serialize(result) : undefined) ??
      ClassSerializerInterceptor.prototype.serialize.call(this, result, options)
    );
  };
}

/**
 * Offers a shortcut for the result that is on its way to the serializer, which is not told the request.
 * If an interceptor in between delays or replaces that result, the offer lapses.
 */
export function offerShortcut(serializer: Serializer, result: unknown, by: Shortcut): void {
  if (OFFERED in serializer && isObject(result)) serializer[OFFERED] = { result, by };
}

function isAlike(a: Bag, b: Bag): boolean {
  for (const key in a) if (a[key] !== b[key]) return false;
  for (const key in b) if (!(key in a)) return false;
  return true;
}
