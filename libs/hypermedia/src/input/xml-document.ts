import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { SaxesParser } from 'saxes';
import { InputError } from '../model/submission.js';
import type { XmlElement } from '../model/xml.js';
import { MAX_NESTING } from './limits.js';

const XMLNS = 'http://www.w3.org/2000/xmlns/';
const MAX_ELEMENTS = 100_000;

let Parser: typeof SaxesParser | undefined;

/** Loads the parser, which an app that is never sent XML has no use for. */
export async function loadXmlParser(): Promise<void> {
  Parser ??= (await import('saxes')).SaxesParser;
}

/** The encoding of a body, by RFC 7303: its byte-order mark, else the charset, else its declaration. */
function encodingOf(bytes: Buffer, charset: string | undefined): string {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(?:fffe0000|0000)/.test(start)) return 'utf-32';
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (/^(?:fffe|3c00)/.test(start)) return 'utf-16le';
  if (/^(?:feff|003c)/.test(start)) return 'utf-16be';
  const declared = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)/.exec(
    bytes.toString('latin1', 0, 200),
  )?.[1];
  const named = charset ?? declared ?? 'utf-8';
  // .NET declares UTF-16 for whatever it writes to a string. Bytes that can be read this far are not that.
  return /^utf-?16/i.test(named) ? 'utf-8' : named;
}

/** Node reads this encoding as Latin-1, which has control characters in place of these. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decode(bytes: Buffer, charset: string | undefined): string {
  const encoding = encodingOf(bytes, charset).slice(0, 40);
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(415, `The encoding "${encoding}" is not supported. Send UTF-8.`);
  }
  const isWestern = decoder.encoding === 'windows-1252';
  // An editor saves a file as UTF-8 and leaves its declaration alone. Hardly any such bytes are meant otherwise.
  if (!decoder.encoding.startsWith('utf') && !isAscii(bytes) && isUtf8(bytes))
    throw new InputError(
      400,
      `The body is said to be ${encoding}, but looks like UTF-8. Declare the encoding that it has.`,
    );
  if (isWestern)
    return bytes
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (it) => WINDOWS_1252[it.charCodeAt(0) - 0x80] ?? it);
  try {
    return decoder.decode(bytes);
  } catch {
    throw new InputError(
      400,
      `The body is not valid ${encoding}. Save it as UTF-8, or declare its encoding.`,
    );
  }
}

type Open = Omit<XmlElement, 'children' | 'text'> & { children: XmlElement[]; text: string };

/** The root element of an XML body. `loadXmlParser` has to have finished. */
export function parseXml(bytes: Buffer, charset: string | undefined): XmlElement {
  if (!Parser) throw new Error('nestjs-hypermedia: the XML parser is not loaded.');
  const parser = new Parser({ xmlns: true });
  const document: Open = { name: '', namespace: '', attributes: new Map(), children: [], text: '' };
  const open = [document];
  let count = 0;
  const addText = (text: string): void => void ((open.at(-1) ?? document).text += text);
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('doctype', () => {
    throw new InputError(400, 'An XML body must not have a DOCTYPE.');
  });
  parser.on('error', ({ message }) => {
    // The rest of the message may quote the body.
    throw new InputError(
      400,
      `The body is not well-formed XML, at ${message.replace(/^(\d+:\d+: [^:]*).*/s, '$1').slice(0, 100)}`,
    );
  });
  parser.on('opentag', ({ local: name, uri: namespace, attributes: all }) => {
    if (open.length > MAX_NESTING)
      throw new InputError(400, `The input is nested more than ${MAX_NESTING} levels deep.`);
    if (++count > MAX_ELEMENTS)
      throw new InputError(413, `The body has more than ${MAX_ELEMENTS} elements.`);
    const attributes = new Map<string, string>();
    for (const { uri, local, value } of Object.values(all))
      if (uri !== XMLNS) attributes.set(uri === '' ? local : `{${uri}}${local}`, value);
    const offset = open.at(-1)?.text.length;
    const element: Open = { name, namespace, attributes, children: [], text: '', offset };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => void open.pop());
  parser.write(decode(bytes, charset).trimStart()).close();
  return document.children[0] ?? document;
}
