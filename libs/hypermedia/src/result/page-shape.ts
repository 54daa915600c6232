import { isPage } from '../decorators/page.js';
import type { ListPaths } from '../decorators/result-options.js';
import { readPath } from '../platform/data-layers.js';
import { isArray, isObject, isPlain } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { splitTarget } from '../support/url.js';

/** What a result says about where it stands in a longer list. */
export interface StatedPage extends Partial<Record<Exclude<keyof ListPaths, 'items'>, unknown>> {
  /** Who chose its shape: `Page`, a package, a `result` option, or the app without saying so. */
  readonly maker: 'page' | 'package' | 'declared' | 'app';
  readonly hasCursors: boolean;
  /** Whether plain JSON lacks the total, which then only decides whether there is a next page. */
  readonly hidesTotal?: boolean;
  /** From nestjs-paginate's cursors: the neighbours' whole queries. */
  readonly queries?: Record<'prev' | 'next', string | undefined>;
}

/** A page of a shape that needs no `result` option. */
export interface KnownPage {
  readonly itemsKey: string;
  readonly page: StatedPage;
  /** The members that the figures and links stand for. */
  readonly spent: readonly string[];
}

const PACKAGE_MEMBERS = [
  'links',
  ...'itemsPerPage totalItems currentPage totalPages itemCount sortBy searchBy search select filter cursor'
    .split(' ')
    .map((it) => `meta.${it}`),
];
const PAGE_MEMBERS = ['items', 'page', 'size', 'total', 'hasNext', 'next', 'prev'];

/** Recognizes a page by its shape, since a cache may have made a plain object of it. */
export function knownPage(value: Bag): KnownPage | undefined {
  const itemsKey = isArray(value.items) ? 'items' : isArray(value.data) ? 'data' : undefined;
  if (!itemsKey) return undefined;

  const { meta, links } = value;
  if (isObject(meta) && 'itemsPerPage' in meta) {
    // nestjs-paginate has `data`, and nestjs-typeorm-paginate has `items`.
    const { currentPage: page, itemsPerPage: size, totalItems: total } = meta;
    const query = (link: unknown): string | undefined =>
      typeof link === 'string' ? splitTarget(link).query : undefined;
    const queries = isObject(links)
      ? { prev: query(links.previous), next: query(links.next) }
      : undefined;
    const hasCursors = page === undefined;
    const stated = { maker: 'package', page, size, total, hasCursors, queries } as const;
    return { itemsKey, page: stated, spent: PACKAGE_MEMBERS };
  }

  const isAlike = (): boolean =>
    itemsKey === 'items' &&
    isPlain(value) &&
    ['page', 'next', 'prev'].some((key) => key in value) &&
    Object.keys(value).every((key) => PAGE_MEMBERS.includes(key));
  if (!isPage(value) && !isAlike()) return undefined;
  const { page, size, total, hasNext, next, prev } = value;
  const maker = isPage(value) ? 'page' : 'app';
  const hasCursors = page === undefined;
  return {
    itemsKey,
    page: { maker, page, size, total, hasNext, next, prev, hasCursors },
    spent: PAGE_MEMBERS,
  };
}

/** What apps usually call each figure. */
export const USUAL_NAMES = {
  page: /^(?:current_?)?page(?:_?(?:number|index|no))?$/i,
  offset: /^(?:offset|skip)$/i,
  size: /^(?:size|limit|take|page_?size|per_?page)$/i,
  total: /^(?!.*page)(?:total.*|.*count)$/i,
  pages: /^(?:total_?pages|pages?_?count|last_?page|pages)$/i,
  hasNext: /^has_?(?:next|more)/i,
  next: /^next(?:_?cursor)?$/i,
  prev: /^prev(?:ious)?(?:_?cursor)?$/i,
};

const isTotal = (path: readonly string[]): boolean => /^total/i.test(path.at(-1) ?? '');

/** The `result` option that an envelope probably needs. It is for a warning, as names prove nothing. */
export function suggestResult(envelope: Bag, items: readonly string[]): string {
  const pathsIn = (holder: Bag, outer: string[]): string[][] =>
    Object.entries(holder).flatMap(([key, value]) => {
      if (!isObject(value)) return [[...outer, key]];
      return isArray(value) || outer.length > 1 ? [] : pathsIn(value, [...outer, key]);
    });
  const paths = pathsIn(envelope, []);
  const named = (pattern: RegExp): string[][] =>
    paths.filter((it) => pattern.test(it.at(-1) ?? ''));
  const length = readPath(envelope, [...items, 'length']);
  const hasPages = named(USUAL_NAMES.pages).length > 0;
  // A `count` may be that of this page alone.
  const totals = named(USUAL_NAMES.total).filter(
    (it) => !hasPages || isTotal(it) || readPath(envelope, it) !== length,
  );
  const found = Object.entries(USUAL_NAMES).flatMap(([option, pattern]) => {
    const [path] = option === 'total' ? [...totals.filter(isTotal), ...totals] : named(pattern);
    return path && !(option === 'pages' && totals.length > 0)
      ? `${option}: '${path.join('.')}'`
      : [];
  });
  return `result: { ${[`items: '${items.join('.')}'`, ...found].join(', ')} }`;
}
