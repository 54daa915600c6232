import { InputError } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';
import { element, escaped } from '../xml/text.js';

/* Atom's text constructs (RFC 4287, 3.1), as a request has them. */

const XHTML = 'http://www.w3.org/1999/xhtml';
const XML = '{http://www.w3.org/XML/1998/namespace}';
const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

/** An element's content as HTML, in which only some elements may close themselves. */
function markupIn({ children, text }: XmlElement): string {
  let [markup, taken] = ['', 0];
  for (const child of children) {
    const { name, offset = text.length } = child;
    const attributes = [...child.attributes].map(([key, value]) => [
      key.replace(XML, '').replace(/^\{.*\}/s, ''),
      value,
    ]);
    const [own, inner] = [
      Object.fromEntries(attributes) as Record<string, string>,
      markupIn(child),
    ];
    const written = element(name, own, inner);
    const isOpen = inner === '' && !VOID.test(name);
    markup +=
      escaped(text.slice(taken, offset)) +
      (isOpen ? `${written.slice(0, -2)}></${name}>` : written);
    taken = offset;
  }
  return markup + escaped(text.slice(taken));
}

/**
 * A construct's text, for a field that holds plain `text`, one that holds `html`, or one of which that is
 * not known. Markup is refused for the first, and text is escaped for the second.
 */
export function proseIn(construct: XmlElement, wanted: 'text' | 'html' | undefined): string {
  const { name, attributes, children, text } = construct;
  const type = attributes.get('type')?.toLowerCase();
  const refusal = (problem: string): InputError =>
    new InputError(400, `The entry's ${name} ${problem}.`);
  if (type === 'xhtml') {
    const [div, second] = children;
    if (div?.name !== 'div' || div.namespace !== XHTML || second || text.trim() !== '')
      throw refusal(`must be text, or one div in the namespace ${XHTML}`);
    if (wanted !== 'text') return markupIn(div);
    if (div.children.length > 0) throw refusal('must be text, without markup');
    return div.text;
  }
  if (children.length > 0)
    throw refusal('must be text. Escape any markup, or give content the type application/xml');
  const isHtml = type === 'html' || type === 'text/html';
  if (isHtml && wanted === 'text' && /[<&]/.test(text)) throw refusal('must have type="text"');
  return !isHtml && wanted === 'html' ? escaped(text) : text;
}
