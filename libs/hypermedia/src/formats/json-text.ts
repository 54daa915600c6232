import type { Json, JsonObject } from '../model/json.js';
import { perObject, perText } from '../support/memo.js';
import { flat } from '../support/words.js';

/*
 * The writers join pieces of JSON text instead of building objects for `JSON.stringify`. That lets
 * them prepare what never changes, such as a form's fields, once. A "member" below is a piece of
 * text like `"name":"Ada"`, several of them with commas between, or none: `''`.
 */

/** A value as JSON text. */
export const json: (value: unknown) => string = JSON.stringify;

/** The members of an object, less those that are `undefined`. */
export function members(value: object): string {
  return json(value).slice(1, -1);
}

// eslint-disable-next-line no-control-regex -- These are the characters that JSON escapes.
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

/** What can stand before a value: its key, as the first member or a later one, perhaps with a quote. */
interface KeyText {
  readonly key: string;
  readonly texts: readonly [string, string, string, string];
  /** The key that came after it the last time. The members of a list have theirs in one order. */
  next: KeyText | undefined;
}

const keyText = perText((key): KeyText => {
  const text = `${json(key)}:`;
  const texts = [flat(text), flat(`,${text}`), flat(`${text}"`), flat(`,${text}"`)] as const;
  return { key, texts, next: undefined };
}, 4096);

/** The same as `members`, for a resource's data. On small objects it is faster than `JSON.stringify`. */
export function dataMembers(data: JsonObject): string {
  let text = '';
  let last: KeyText | undefined;
  // Unlike `Object.keys`, this loop reads each value without looking its key up.
  for (const key in data) {
    if (!Object.prototype.hasOwnProperty.call(data, key)) continue;
    const value = data[key] as Json;
    const own = last?.next?.key === key ? last.next : keyText(key);
    if (last && last.next !== own && key.length < 100) last.next = own;
    const comma = last ? 1 : 0;
    last = own;
    if (typeof value === 'string' && !NEEDS_ESCAPE.test(value))
      text += own.texts[comma ? 3 : 2] + value + '"';
    else text += own.texts[comma] + (typeof value === 'number' ? String(value) : json(value));
  }
  return text;
}

/** Members one after the other. */
export function join(first: string, second: string): string {
  return first === '' ? second : second === '' ? first : first + ',' + second;
}

/** Members to append to others, with the comma. */
export function more(text: string): string {
  return text === '' ? '' : ',' + text;
}

/** Text of this size is allocated where the garbage collector does not move it. */
const CHUNK = 256 * 1024;

/** The texts of some items, with commas between. A long list is flattened as it grows. */
export function each<T>(items: readonly T[], write: (item: T) => string): string {
  let done = '';
  let text = '';
  for (const item of items) {
    text = join(text, write(item));
    if (text.length < CHUNK) continue;
    done = join(done, flat(text));
    text = '';
  }
  return join(done, text);
}

/** Prepares the fixed pieces of text for a shared part of the model, once. */
export function prepared<K extends object, T extends Record<string, unknown>>(
  prepare: (key: K) => T,
): (key: K) => T {
  return perObject((key) => {
    const pieces = prepare(key);
    for (const piece of Object.values(pieces)) if (typeof piece === 'string') flat(piece);
    return pieces;
  });
}

/** The extension members that clash with none of the format's own. */
export function extensions(extra: JsonObject | undefined, own: readonly string[]): JsonObject {
  return extra
    ? Object.fromEntries(Object.entries(extra).filter(([name]) => !own.includes(name)))
    : {};
}
