import type { Action, Bag, Link } from './document.js';
import { HypermediaError } from './errors.js';
import { isBag, targetOf } from './reading.js';

/** A request, ready to send. */
export interface Encoded {
  readonly url: string;
  readonly contentType?: string;
  readonly body?: string | Blob | FormData;
}

const isPlain = (value: unknown): value is Bag =>
  isBag(value) && !(value instanceof Blob || value instanceof Date);

const asText = (it: unknown): string | Blob =>
  typeof it === 'string' || it instanceof Blob
    ? it
    : it instanceof Date
      ? it.toJSON()
      : JSON.stringify(it);

/** Values as pairs. A list repeats its key, and what has no text of its own is JSON. */
function pairsOf(values: Bag): [string, string | Blob][] {
  return Object.entries(values).flatMap(([name, value]) =>
    [value ?? []].flat().map((it): [string, string | Blob] => [name, asText(it)]),
  );
}

const queryOf = (values: Bag): URLSearchParams =>
  new URLSearchParams(pairsOf(values) as [string, string][]);

/** A URL with these values in its query, in place of any with their names. */
export function withQuery(href: string, values: Bag): string {
  const added = queryOf(values).toString();
  if (added === '') return href;
  const [, path, query = ''] = /^([^?#]*)\??([^#]*)/s.exec(href) ?? [];
  const kept = [...new URLSearchParams(query)].filter(([name]) => !Object.hasOwn(values, name));
  return `${path}?${[new URLSearchParams(kept).toString(), added].filter(Boolean).join('&')}`;
}

/** The form's values with the caller's over them, by field name. The caller's may be nested. */
function merge({ name: action, fields, hard, method }: Action, given: Bag): Bag {
  const flatten = (values: Bag, prefix: string): [string, unknown][] =>
    Object.entries(values).flatMap(([key, value]): [string, unknown][] => {
      const name = prefix + key;
      return isPlain(value) && fields.some((it) => it.name.startsWith(`${name}.`))
        ? flatten(value, `${name}.`)
        : [[name, value]];
    });
  const own = flatten(given, '').filter(([, value]) => value !== undefined);
  for (const [name, value] of own) {
    const field = fields.find((it) => it.name === name);
    if ((hard || field?.fixed) && JSON.stringify(field?.value) !== JSON.stringify(value)) {
      throw new HypermediaError(
        `'${action}' has to be sent as it is: '${name}' cannot be changed.`,
      );
    }
  }
  // An empty search field is no filter.
  const start = fields.filter(
    ({ name, value }) =>
      value !== undefined &&
      !(method === 'GET' && value === '') &&
      !(value === null && own.some(([it]) => it.startsWith(`${name}.`))),
  );
  return Object.fromEntries([...start.map((it): [string, unknown] => [it.name, it.value]), ...own]);
}

function nest(values: Bag): Bag {
  const root = Object.create(null) as Bag;
  for (const [name, value] of Object.entries(values)) {
    const path = name.split('.');
    const last = path.pop() ?? '';
    let holder = root;
    for (const key of path)
      holder = holder[key] = Object.assign(Object.create(null) as Bag, holder[key]);
    holder[last] = value;
  }
  return root;
}

/** In JSON, a file is a `data:` URL. */
async function inline(value: unknown): Promise<unknown> {
  if (Array.isArray(value)) return Promise.all(value.map(inline));
  if (!(value instanceof Blob)) return value;
  const bytes = Array.from(new Uint8Array(await value.arrayBuffer()), (it) =>
    String.fromCharCode(it),
  );
  return `data:${value.type};base64,${btoa(bytes.join(''))}`;
}

/** A value for a form's body, where what is left out stays as it is. */
function inForm(value: unknown): unknown {
  if (!Array.isArray(value)) return value === null ? '' : value;
  // By itself, such a text would pass for an empty list, or for one in JSON.
  const isMisleading =
    value.length === 1 && /^$|^\s*\[/.test(String(value[0])) && typeof value[0] === 'string';
  return value.length === 0 ? '' : isMisleading ? JSON.stringify(value) : value;
}

/** A search's template with these values. Those that it does not name are added to its query. */
function expanded(link: Link, values: Bag, base: string | undefined): string {
  const others = { ...values };
  const variables: Bag = {};
  for (const [variable] of link.href.slice(link.href.indexOf('{')).matchAll(/[\w%.]+/g)) {
    const name = new URLSearchParams(`n=${variable}`).get('n') ?? variable;
    if (!Object.hasOwn(values, name)) continue;
    const value = values[name];
    if (value !== null)
      variables[variable] = Array.isArray(value) ? value.map(asText) : asText(value);
    delete others[name];
  }
  return withQuery(targetOf(link, base, variables), others);
}

/** Encodes an action as it was advertised. A `Blob` for `given` is the whole body. */
export async function encode(action: Action, given: object, base?: string): Promise<Encoded> {
  const { href: url, method, contentType } = action;
  if (given instanceof Blob) return { url, contentType: given.type || contentType, body: given };
  const values = merge(action, given as Bag);
  if (action.link) return { url: expanded(action.link, values, base) };
  if (['GET', 'HEAD', 'DELETE'].includes(method)) return { url: withQuery(url, values) };
  const texts = Object.fromEntries(Object.entries(values).map(([name, it]) => [name, inForm(it)]));
  if (/urlencoded/i.test(contentType)) return { url, contentType, body: queryOf(texts).toString() };
  if (/^multipart\//i.test(contentType)) {
    const body = new FormData();
    for (const [name, value] of pairsOf(texts)) body.append(name, value);
    return { url, body };
  }
  if (!/json/i.test(contentType))
    throw new HypermediaError(`'${action.name}' takes ${contentType}: pass a Blob.`);
  for (const name of Object.keys(values)) values[name] = await inline(values[name]);
  return { url, contentType, body: JSON.stringify(action.nests ? nest(values) : values) };
}
