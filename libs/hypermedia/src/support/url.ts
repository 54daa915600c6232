/** What may not stand in a URI's path or query, and any `%` that starts no escape. */
const UNSAFE = /[^\w\-.~!$&'()*+,;=:@/?#%]+|%(?![\da-f]{2})/giu;
const PLAIN = /^[\w/.=&-]*$/;
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i;

/** Percent-encodes a value. Unlike `encodeURIComponent`, it survives half a surrogate pair. */
export function encodeValue(text: string): string {
  if (/^[\w.-]*$/.test(text)) return text;
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\uFFFD'));
}

/** Encodes what a path and query may not hold, and leaves existing escapes alone. */
export function encodeUnsafe(text: string): string {
  return PLAIN.test(text) ? text : text.replace(UNSAFE, encodeValue);
}

/** Makes a user's URL absolute and safe. A path is taken to start at `base`, prefix included. */
export function absoluteUrl(href: string, base: string): string | undefined {
  const full = /^\/(?![/\\])/.test(href) ? base + href : href;
  if (!URL.canParse(full, `${base}/`)) return undefined;
  const url = new URL(full, `${base}/`).href;
  const origin = ORIGIN.exec(url)?.[0] ?? '';
  // The brackets of an IPv6 host have to stay.
  return origin.replace(/[^[\]]+/g, encodeUnsafe) + encodeUnsafe(url.slice(origin.length));
}

/** Splits a request target at the `?`, dropping the origin that a proxy request carries. */
export function splitTarget(target: string): { path: string; query: string } {
  const local = target.startsWith('/') ? target : target.replace(ORIGIN, '');
  const mark = local.indexOf('?');
  if (mark < 0) return { path: local, query: '' };
  return { path: local.slice(0, mark), query: local.slice(mark + 1) };
}

/** A query string without some keys. The rest keeps its order and spelling. */
export function withoutKeys(query: string, keys: readonly string[]): string {
  const keeps = (pair: string): boolean => {
    const [key = ''] = new URLSearchParams(pair).keys();
    return pair !== '' && !keys.includes(key);
  };
  return query === '' ? '' : query.split('&').filter(keeps).join('&');
}

/** Adds an encoded query string, which may be empty, to a URL. */
export function withQuery(url: string, query: string): string {
  return query === '' ? url : `${url}${url.includes('?') ? '&' : '?'}${query}`;
}

/** A name as one step of a JSON Pointer (RFC 6901). */
export function pointerStep(name: string): string {
  return name.replace(/~/g, '~0').replace(/\//g, '~1');
}

/** A URL without any of these keys in its query. */
export function withoutQueryKeys(href: string, keys: readonly string[]): string {
  const [, url = '', query, fragment = ''] = /^([^?#]*)(?:\?([^#]*))?(.*)$/s.exec(href) ?? [];
  return query === undefined ? href : withQuery(url, withoutKeys(query, keys)) + fragment;
}

/** A link's URL without the optional query of a template; `undefined` if it has any other variable. */
export function withoutTemplate(href: string): string | undefined {
  const url = href.replace(/\{[?&#][^{}]*\}/g, '');
  return /[{}]/.test(url) ? undefined : url;
}
