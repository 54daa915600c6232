import { perText } from './memo.js';

const words = perText((name) =>
  name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .split(/[\s_.-]+/)
    .filter(Boolean),
);

/** `addLineItem` as `add-line-item`. */
export function kebabCase(name: string): string {
  return words(name).join('-').toLowerCase();
}

/** `addLineItem` or `add-line-item` as `Add Line Item`. */
export function titleCase(name: string): string {
  return words(name)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join(' ');
}

/** Names for a message: `'a', 'b'`. */
export function quoted(names: Iterable<unknown>): string {
  return [...names].map((name) => `'${String(name)}'`).join(', ');
}

/** `line_item` or `LineItem` as `lineitem`. */
export const squashed = (name: string): string => name.replace(/[\W_]/g, '').toLowerCase();

/** What a class is named after: `order` for `OrderEntity` or `OrderResponseDto`. */
export const stemOf = (name: string): string =>
  squashed(name).replace(/(?<=.)(?:response)?(?:entity|dto|model|response)$/, '');

/** V8 keeps joined text as a tree of its pieces until a character is read. This makes it one piece. */
export function flat(text: string): string {
  text.charCodeAt(0);
  return text;
}
