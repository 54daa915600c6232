import { SaxesParser } from 'saxes';

/** A document's root as { name, uri, attributes, children, text }. It throws unless that is well-formed. */
export function parseXml(source) {
  const parser = new SaxesParser({ xmlns: true });
  const open = [{ children: [], text: '' }];
  parser.on('text', (text) => void (open.at(-1).text += text));
  parser.on('opentag', ({ local: name, uri, attributes: all }) => {
    const attributes = Object.fromEntries(Object.values(all).map((it) => [it.name, it.value]));
    const element = { name, uri, attributes, children: [], text: '' };
    open.at(-1).children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => void open.pop());
  parser.write(source).close();
  return open[0].children[0];
}

export const childrenOf = (element, name) => element.children.filter((it) => it.name === name);
export const textOf = (element, name) => childrenOf(element, name)[0]?.text;

/** Elements as data. Every scalar is text. */
export function dataOf(elements) {
  const valueOf = ({ attributes: { nil, type }, children, text }) =>
    nil
      ? null
      : type === 'array'
        ? children.map(valueOf)
        : children.length > 0 || type === 'object'
          ? dataOf(children)
          : text;
  return Object.fromEntries(elements.map((it) => [it.attributes.name ?? it.name, valueOf(it)]));
}

export const escapeXml = (text) =>
  String(text).replace(/[&<>\r]/g, (it) => `&#${it.charCodeAt(0)};`);

/** Values as a person would write them: a list repeats its element. */
export function toXml(values) {
  const element = (key, value) =>
    value === null
      ? `<${key} xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"/>`
      : `<${key}>${typeof value === 'object' ? toXml(value) : escapeXml(value)}</${key}>`;
  return Object.entries(values)
    .flatMap(([key, value]) =>
      Array.isArray(value) && value.length === 0
        ? `<${key}/>`
        : [value].flat().map((it) => element(key, it)),
    )
    .join('');
}

export const entryOf = (content, rest = '<title>Any</title>') =>
  `<entry xmlns="http://www.w3.org/2005/Atom">${rest}<content type="application/xml"><data xmlns="">${content}</data></content></entry>`;
