import type { Action, Bag, Link } from './document.js';
import { HypermediaError } from './errors.js';
import { targetOf } from './reading.js';
import { checkValue, isPlain, merge } from './values.js';

/** A request, ready to send. */
export interface Encoded {
  readonly url: string;
  readonly contentType?: string;
  readonly body?: string | Blob | FormData;
}

const asText = (it: unknown): string | Blob =>
  typeof it === 'string' || it instanceof Blob
    ? it
    : it instanceof Date
      ? it.toJSON()
      : JSON.stringify(it);

/** A value without its files, which are added to `files` under names such as `costs[0][receipt]`. */
function withoutFiles(name: string, value: unknown, files: [string, Blob][]): unknown {
  if (value instanceof Blob) return void files.push([name, value]);
  if (!Array.isArray(value) && !isPlain(value)) return value;
  const members = Object.entries(value).map(
    ([key, it]) => [key, withoutFiles(`${name}[${key}]`, it, files)] as const,
  );
  if (isPlain(value)) return Object.fromEntries(members);
  return members.flatMap(([, it]) => (it === undefined ? [] : [it]));
}

/** Values as pairs. A list repeats its key, and what has no text of its own is JSON. */
function pairsOf(values: Bag): [string, string | Blob][] {
  return Object.entries(values).flatMap(([name, value]) => {
    const list: unknown[] = [value ?? []].flat();
    const files: [string, Blob][] = [];
    const rest = list.every((it) => it instanceof Blob) ? value : withoutFiles(name, value, files);
    // As one text, since `a=[1,2]` would pass for the whole list, and `a=null` for a word.
    const isWhole = files.length > 0 || list.some((it) => it === null || Array.isArray(it));
    const own = (isWhole ? [rest] : list).map((it): [string, string | Blob] => [name, asText(it)]);
    return [...own, ...files];
  });
}

function queryOf(values: Bag): URLSearchParams {
  const pairs = pairsOf(values);
  const [name] = pairs.find(([, it]) => it instanceof Blob) ?? [];
  if (name) throw new HypermediaError(`'${name}' cannot be sent: this form takes no file.`);
  return new URLSearchParams(pairs as [string, string][]);
}

/** A URL with these values in its query, in place of any with their names. */
export function withQuery(href: string, values: Bag): string {
  const added = queryOf(values).toString();
  if (added === '') return href;
  const [, path, query = ''] = /^([^?#]*)\??([^#]*)/s.exec(href) ?? [];
  const kept = [...new URLSearchParams(query)].filter(([name]) => !Object.hasOwn(values, name));
  return `${path}?${[new URLSearchParams(kept).toString(), added].filter(Boolean).join('&')}`;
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
  if (isPlain(value)) {
    const members = Object.entries(value).map(
      async ([key, it]) => [key, await inline(it)] as const,
    );
    return Object.fromEntries(await Promise.all(members));
  }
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
    // It throws for a file.
    queryOf({ [name]: value });
    if (value !== null)
      variables[variable] = Array.isArray(value) ? value.map(asText) : asText(value);
    delete others[name];
  }
  return withQuery(targetOf(link, base, variables), others);
}

/** The URL of a search with these values over its own. */
export function searchUrl(action: Action, given: object, base: string | undefined): string {
  checkValue(action.name, given);
  const values = merge(action, given as Bag, {});
  return action.link ? expanded(action.link, values, base) : withQuery(action.href, values);
}

/** Encodes an action of a resource as it was advertised. A `Blob` or an array for `given` is the whole body. */
export async function encode(
  action: Action,
  given: object,
  data: Bag,
  base?: string,
): Promise<Encoded> {
  const { href: url, method, contentType } = action;
  if (given instanceof Blob) return { url, contentType: given.type || contentType, body: given };
  checkValue(action.name, given);
  if (Array.isArray(given) && method !== 'GET')
    return { url, contentType: 'application/json', body: JSON.stringify(await inline(given)) };
  if (['GET', 'HEAD', 'DELETE'].includes(method)) return { url: searchUrl(action, given, base) };
  const values = merge(action, given as Bag, data);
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
