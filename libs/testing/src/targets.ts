import type { Link, Resource } from '../../client/src/index.js';
import { withEmbedded } from './comparisons.js';

/** A URL to visit. */
export interface Target {
  readonly url: string;
  readonly path: readonly string[];
  readonly headers: Link['headers'];
  /** Statuses that only mean “this is not for GET”. */
  readonly excused: readonly number[];
}

/** Rels that are never actions. */
const SAFE =
  /^(?:self|collection|item|first|prev(?:ious)?|next|last|up|index|related|profile|describedby|alternate)$/;

/** A URL as the server sees it. */
export const withoutFragment = (url: string): string => url.replace(/#.*/s, '');

/** Whether a format, by its name or media type, writes actions as links with no method. */
export const isPlainHal = (format: string): boolean => /^hal$|hal\+/.test(format);

/** The safe URLs that a page offers in its formats. `telling` is the page in formats that name methods. */
export function* targetsIn(
  page: [string, Resource][],
  telling: Resource[],
  start: readonly string[],
): Generator<Target> {
  const actions = telling.flatMap((root) => [...withEmbedded(root)].flatMap(([it]) => it.actions));
  const writes = new Set(actions.filter((it) => it.method !== 'GET').map((it) => it.href));

  for (const [format, root] of page) {
    for (const [resource, rels] of withEmbedded(root)) {
      const path = [...start, ...rels];
      for (const { href, rel, templated, headers, requiredHeaders, extensions } of resource.links) {
        const mayBeAction = isPlainHal(format) && !SAFE.test(rel);
        const method =
          typeof extensions.method === 'string' ? extensions.method.toUpperCase() : 'GET';
        if (templated || (mayBeAction && (writes.has(href) || method !== 'GET'))) continue;
        // Many servers answer 404 for a wrong method. An action's URL is mostly its resource's and a verb.
        const isVerb = href.startsWith(`${resource.url}/`) && /\/[a-z_-]+$/i.test(href);
        const refusals = isVerb ? [404, 405] : [405];
        yield {
          url: withoutFragment(href),
          path: rel === 'self' && rels.length > 0 ? path : [...path, rel],
          headers,
          excused: [
            ...(mayBeAction && telling.length === 0 ? refusals : []),
            // The crawl may not have been given that header.
            ...(requiredHeaders ? [400] : []),
          ],
        };
      }
      for (const { href, name, method, fields, headers } of resource.actions) {
        if (method !== 'GET' || fields.some((it) => it.required)) continue;
        // Not every format says whether a field is required.
        yield { url: withoutFragment(href), path: [...path, name], headers, excused: [400, 422] };
      }
    }
  }
}

/** Rels that say what a document is, and lead to nothing in the API. */
const ABOUT = /^(?:self|profile|describedby|curies)$/;

/** Why a page leads nowhere though it should: it is the entry point, or a list. */
export function deadEndIn(page: Resource, isEntry: boolean): string | undefined {
  const { links, actions, embedded } = page;
  const isBare =
    links.every(({ rel }) => ABOUT.test(rel)) &&
    actions.length + Object.keys(embedded).length === 0;
  // A crawl may start at any resource, and one with an id need not lead on.
  if (isEntry && isBare && page.data.id === undefined)
    return 'The entry point leads nowhere. Are the credentials right, and is the guard that signs in listed?';
  const members = (embedded.item ?? []).filter(({ data }) => Object.keys(data).join() !== 'value');
  const isLinked = (it: Resource): boolean =>
    it.links.some(({ rel }) => rel !== 'collection') || it.actions.length > 0;
  return members.length > 0 && !members.some(isLinked)
    ? 'None of its members has a link. Has their resource a self route, and have they their ids?'
    : undefined;
}
