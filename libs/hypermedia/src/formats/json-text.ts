import type { JsonObject } from '../model/json.js';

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

/** Members one after the other. */
export function join(first: string, second: string): string {
  return first === '' ? second : second === '' ? first : `${first},${second}`;
}

/** Members to append to others, with the comma. */
export function more(text: string): string {
  return text === '' ? '' : `,${text}`;
}

/** The texts of some items, with commas between. */
export function each<T>(items: readonly T[], write: (item: T) => string): string {
  let text = '';
  for (const item of items) text = join(text, write(item));
  return text;
}

/** The extension members that clash with none of the format's own. */
export function extensions(extra: JsonObject | undefined, own: readonly string[]): JsonObject {
  return Object.fromEntries(Object.entries(extra ?? {}).filter(([name]) => !own.includes(name)));
}
