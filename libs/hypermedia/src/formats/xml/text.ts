import { perText } from '../../support/memo.js';

/** What each document starts with. */
export const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

// eslint-disable-next-line no-control-regex -- XML has no way to write these, not even as references.
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/gu;

/** Text with U+FFFD for each character that XML cannot hold. */
export const writable = (text: string): string => text.replace(FORBIDDEN, '\uFFFD');

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const reference = (char: string): string => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`;

/** Text as an element's content. A parser would make a line feed of a carriage return. */
export const escaped = (text: string): string => writable(text).replace(/[&<>\r]/g, reference);

/** An element's attributes. Those that are `undefined` are left out. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** An element around content that is XML already. */
export function element(name: string, attributes: Attributes, content = ''): string {
  let start = `<${name}`;
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined)
      start += ` ${key}="${writable(String(value)).replace(/[&<>"\t\n\r]/g, reference)}"`;
  }
  return content === '' ? `${start}/>` : `${start}>${content}</${name}>`;
}

/** An element around text; nothing for `undefined`. */
export const textElement = (name: string, text: string | undefined): string =>
  text === undefined ? '' : element(name, {}, escaped(text));

/** Whether a key can name an element, also for the many parsers that follow an older edition of XML. */
export const isName = perText(
  (key) =>
    /^(?!xml)[a-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u00ff][\w.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u00ff-]*$/i.test(
      key,
    ) && !/[^\0-\u00ff]/.test(key),
  4096,
);
