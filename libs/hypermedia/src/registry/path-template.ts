import { unescape } from 'node:querystring';
import { textOf } from '../support/id-text.js';
import { perObject } from '../support/memo.js';
import { isArray } from '../support/objects.js';
import { encodeUnsafe, encodeValue } from '../support/url.js';

/** A parameter of a path. */
export interface Parameter {
  readonly name: string;
  /** Whether it spans segments. */
  readonly wildcard: boolean;
  /** The fixed text before it, encoded. */
  readonly before: string;
  /** The path up to and including it, without parameter names: `/orders/:`. */
  readonly position: string;
}

/** A path without optional parts. */
export interface PathTemplate {
  readonly parameters: readonly Parameter[];
  /** The fixed text after the last parameter. */
  readonly tail: string;
}

/** An escaped character, `:name` with Fastify's optional `(regex)`, or a wildcard. */
const TOKEN =
  /\\(.)|::|:(?:"([^"]+)"|([$\p{ID_Continue}]+))(?:\((?:\\.|[^()]|\([^()]*\))*\))?|\(\.\*\)|\*([$\p{ID_Continue}]*)/gu;

/** Express's `{…}`, but not the `{2}` of a Fastify regex; or Fastify's `/:name?`. */
const OPTIONAL = /(?<!\\)\{(?![\d,]+\})([^{}]*)\}|(\/:\w+(?:\([^/]*\))?)\?/;

/** Parses a route path of either platform. Optional parts give several paths, fullest first. */
export function parsePath(path: string): PathTemplate[] {
  const optional = OPTIONAL.exec(path);
  if (optional) {
    const [head, rest] = [
      path.slice(0, optional.index),
      path.slice(optional.index + optional[0].length),
    ];
    const bare = (head + rest).replace(/(?<=.)\/$/, '') || '/';
    return [...parsePath(head + (optional[1] ?? optional[2] ?? '') + rest), ...parsePath(bare)];
  }

  const parameters: Parameter[] = [];
  let [text, position, end] = ['', '', 0];
  for (const match of path.matchAll(TOKEN)) {
    const [token, escaped, quotedName, name, wildcardName] = match;
    text += path.slice(end, match.index);
    end = match.index + token.length;
    if (escaped !== undefined || token === '::') {
      text += escaped ?? ':';
      continue;
    }
    position += `${text}:`;
    parameters.push({
      name: quotedName ?? name ?? (wildcardName || '*'),
      wildcard: !token.startsWith(':'),
      before: encodeUnsafe(text),
      position,
    });
    text = '';
  }
  return [{ parameters, tail: encodeUnsafe(text + path.slice(end)) }];
}

/** Matches the request paths that a template stands for. */
export const pathPattern = perObject(({ parameters, tail }: PathTemplate): RegExp => {
  const escape = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const head = parameters
    .map((it) => escape(it.before) + (it.wildcard ? '(.+)' : '([^/]+)'))
    .join('');
  return new RegExp(`^${head}${escape(tail.replace(/\/$/, ''))}/?$`, 'i');
});

/** A request's path as its route spells it. Express also takes capitals, and a closing slash. */
export function asRouted(path: string, template: PathTemplate | undefined): string {
  if (!template || !/[A-Z]|\/$/.test(path)) return path;
  const values = pathPattern(template).exec(path)?.slice(1);
  // A wildcard takes the slash for its own.
  if (!values || template.parameters.some((it) => it.wildcard)) return path;
  return template.parameters.map((it, i) => it.before + values[i]).join('') + template.tail;
}

/** The parameter values in a path that was built from one of these templates. */
export function parametersIn(
  path: string,
  templates: readonly PathTemplate[],
): Record<string, string> {
  for (const template of templates) {
    const values = pathPattern(template).exec(path)?.slice(1).map(decodeURIComponent);
    if (values)
      return Object.fromEntries(template.parameters.map((it, i) => [it.name, values[i] ?? '']));
  }
  return {};
}

/** A path without the names of its parameters: `/orders/:/pay`. */
export function shapeOf({ parameters, tail }: PathTemplate): string {
  return (parameters.at(-1)?.position ?? '') + tail;
}

/** What follows a word such as `me` in a path; `undefined` if it has none. */
export function afterCaller(path: PathTemplate): string | undefined {
  return /\/(?:me|myself|self|current)(\/.*|)$/.exec(shapeOf(path))?.[1];
}

/** A path with its parameters in braces: `/orders/{id}`. */
export function bracedPath(path: PathTemplate | undefined): string {
  return path
    ? path.parameters.map(({ before, name }) => `${before}{${name}}`).join('') + path.tail
    : '';
}

/** Returns a function that reads some parameters out of a URL that ends in this path. */
export function parameterReader(
  path: PathTemplate,
  names: readonly string[],
): (href: string) => string | undefined {
  const groups = path.parameters.flatMap(({ name }, i) => (names.includes(name) ? i + 1 : []));
  let pattern: RegExp | undefined;
  return (href) => {
    const match = (pattern ??= new RegExp(pathPattern(path).source.slice(1), 'i')).exec(
      href.split('?', 1)[0] ?? '',
    );
    if (!match || groups.length === 0) return undefined;
    const text =
      groups.length === 1 ? (match[groups[0] ?? 0] ?? '') : groups.map((it) => match[it]).join(',');
    return text.includes('%') ? unescape(text) : text;
  };
}

const UNRESERVED = /^[\w~-]+$/;

/** A parameter's value, encoded; `undefined` if no URL can carry it. */
export function encodeParameter(value: unknown, wildcard: boolean): string | undefined {
  if (Number.isSafeInteger(value)) return String(value);
  if (wildcard) {
    const parts = isArray(value) ? value : textOf(value)?.split('/');
    const encoded = parts?.map((part) => encodeParameter(part, false));
    return encoded?.length && !encoded.includes(undefined) ? encoded.join('/') : undefined;
  }
  const text = textOf(value);
  if (text === undefined || UNRESERVED.test(text)) return text;
  // Clients resolve the dot segments away, encoded or not. Half a surrogate pair has no UTF-8.
  return /^\.{0,2}$|\p{Surrogate}/u.test(text) ? undefined : encodeValue(text);
}
