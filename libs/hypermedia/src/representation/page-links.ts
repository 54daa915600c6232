import type { Link } from '../model/link.js';
import { encodeUnsafe, encodeValue, withoutKeys, withQuery } from '../support/url.js';
import type { PageShape } from '../result/page-shape.js';
import type { Exchange } from './exchange.js';

/** The query keys that say which page is meant. */
export function positionKeys({ transition }: Exchange): { page: string; cursor: string } {
  const { page = 'page', cursor = 'cursor' } = transition.options.pageKeys ?? {};
  return { page, cursor };
}

/** The `first`, `prev`, `next` and `last` of a page of `length` items. The rest of the query is kept. */
export function pageLinks(shape: PageShape, length: number, exchange: Exchange): Link[] {
  if (exchange.transition.method !== 'GET') return [];
  const queries =
    shape.figures.page === undefined
      ? byCursor(shape, exchange)
      : byNumber(shape, length, exchange);
  const { headers } = exchange;
  return Object.entries(queries).flatMap(([rel, query]) => {
    if (query === undefined) return [];
    return {
      relation: exchange.registry.relations.named(rel),
      href: withQuery(exchange.href, query),
      headers,
    };
  });
}

type Queries = Record<string, string | undefined>;

const joined = (...parts: string[]): string => parts.filter(Boolean).join('&');
const pair = (key: string, value: string | number): string =>
  `${encodeValue(key)}=${encodeValue(String(value))}`;

function byCursor({ cursors, queries }: PageShape, exchange: Exchange): Queries {
  const { cursor: own } = positionKeys(exchange);
  const key = exchange.pageKeys?.cursor ?? own;
  const kept = withoutKeys(exchange.search, [key, own]);
  const neighbour = (rel: 'prev' | 'next'): string | undefined => {
    const [cursor, query] = [cursors?.[rel], queries?.[rel]];
    if (!query) return cursor ? joined(kept, pair(key, cursor)) : undefined;
    return joined(withoutKeys(kept, [...new URLSearchParams(query).keys()]), encodeUnsafe(query));
  };
  return { first: kept, prev: neighbour('prev'), next: neighbour('next') };
}

function byNumber(
  { figures, sizeKey: usual }: PageShape,
  length: number,
  exchange: Exchange,
): Queries {
  const { page = 1, size, pages } = figures;
  const { inputs, options } = exchange.transition;
  const own = { page: positionKeys(exchange).page, size: options.pageKeys?.size ?? usual };
  const { page: pageKey, size: sizeKey } = exchange.pageKeys ?? own;
  // A key that the route does not declare might not pass its validation.
  const takesSize = inputs.length === 0 || inputs.some(({ field }) => field.name === own.size);
  const kept = withoutKeys(exchange.search, [
    pageKey,
    own.page,
    ...(takesSize && size ? [sizeKey, own.size] : []),
  ]);
  const to = (number: number): string =>
    joined(kept, pair(pageKey, number), takesSize && size ? pair(sizeKey, size) : '');

  // An empty list has one page. Without a total, a full page may have a next one.
  const last = pages === undefined ? undefined : Math.max(pages, 1);
  const hasNext = last === undefined ? length > 0 && length === size : page < last;
  return {
    first: to(1),
    prev: page > 1 ? to(Math.min(page - 1, last ?? page)) : undefined,
    next: hasNext ? to(page + 1) : undefined,
    last: last === undefined ? undefined : to(last),
  };
}
