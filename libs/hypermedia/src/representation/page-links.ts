import type { Link } from '../model/link.js';
import type { Position } from '../result/neighbours.js';
import type { Paging } from '../result/paging.js';
import { encodeUnsafe, encodeValue, withoutKeys, withQuery } from '../support/url.js';
import type { Exchange } from './exchange.js';

const PARTS = ['page', 'offset', 'cursor', 'size'] as const;

/** The `first`, `prev`, `next` and `last` of a page. The rest of the query is kept. Only a GET has them. */
export function pageLinks({ neighbours, keys, method }: Paging, exchange: Exchange): Link[] {
  const { transition, registry, headers, search, pageKeys } = exchange;
  if (transition.method !== 'GET') return [];
  // A format turns its own keys back into those that the route is known to have.
  const known = registry.pagingOf(transition).keys;
  const keyOf = (part: (typeof PARTS)[number]): string | undefined =>
    (keys[part] === known[part] ? pageKeys?.[part] : undefined) ?? keys[part];
  const positions = Object.values(neighbours);
  const used = PARTS.filter((part) => positions.some((it) => it?.[part] !== undefined));
  const replaced = new Set([method, ...used]);
  const kept = withoutKeys(search, [
    ...[...replaced].flatMap((it) => [keyOf(it) ?? it, keys[it] ?? it]),
    ...((replaced.has('size') && exchange.format?.sizeAliases) || []),
  ]);

  const queryOf = (position: Position): string => {
    const { query } = position;
    const parts = query
      ? [withoutKeys(kept, [...new URLSearchParams(query).keys()]), encodeUnsafe(query)]
      : [kept, ...used.map((part) => pair(keyOf(part) ?? part, position[part]))];
    return parts.filter(Boolean).join('&');
  };
  return Object.entries(neighbours).flatMap(([rel, position]) => {
    if (!position) return [];
    const href = withQuery(exchange.href, queryOf(position));
    return { relation: registry.relations.named(rel), href, headers };
  });
}

/** The URL of the list that a page is of: the request's, with its filters alone. */
export function listUrl({ keys }: Paging, { href, search, unrepeated }: Exchange): string {
  const paging = PARTS.map((part) => keys[part] ?? part);
  return withQuery(href, withoutKeys(search, [...paging, ...unrepeated, 'depth']));
}

function pair(key: string, value: string | number | undefined): string {
  return value === undefined ? '' : `${encodeValue(key)}=${encodeValue(String(value))}`;
}
