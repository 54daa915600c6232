import { isPage } from '../decorators/page.js';
import type { PageFigures } from '../model/representation.js';
import { textOf } from '../registry/path-template.js';
import { defined, isArray, isObject, isPlain } from '../support/objects.js';
import { splitTarget } from '../support/url.js';

/** A part of a list, whichever library made it. */
export interface PageShape {
  /** The property that holds the members. */
  readonly itemsKey: string;
  /** The query key that its maker reads the size from. */
  readonly sizeKey: string;
  readonly figures: PageFigures;
  /** For a cursor page: the neighbours' cursors or, from nestjs-paginate, their whole queries. */
  readonly cursors?: Neighbours;
  readonly queries?: Neighbours;
}

type Neighbours = Record<'prev' | 'next', string | undefined>;

const count = (value: unknown): number | undefined => {
  const number = typeof value === 'string' && value !== '' ? Number(value) : value;
  return typeof number === 'number' && Number.isSafeInteger(number) && number >= 0
    ? number
    : undefined;
};

function figuresOf(page: unknown, size: unknown, total: unknown): PageFigures {
  const known = { page: count(page), size: count(size), total: count(total) };
  const pages =
    known.total !== undefined && known.size ? Math.ceil(known.total / known.size) : undefined;
  return defined({ ...known, pages });
}

const OWN_KEYS = ['items', 'page', 'size', 'total', 'next', 'prev'];

/** Recognizes a page by its shape, since a serializer or cache may have made a plain object of it. */
export function pageShapeOf(value: unknown): PageShape | undefined {
  if (!isObject(value) || isArray(value)) return undefined;
  const itemsKey = isArray(value.items) ? 'items' : isArray(value.data) ? 'data' : undefined;
  if (!itemsKey) return undefined;

  const { meta, links } = value;
  if (isObject(meta) && 'itemsPerPage' in meta) {
    // nestjs-paginate has `data`, and nestjs-typeorm-paginate has `items`.
    const figures = figuresOf(meta.currentPage, meta.itemsPerPage, meta.totalItems);
    if (figures.page !== undefined || !isObject(links))
      return { itemsKey, sizeKey: 'limit', figures };
    const query = (link: unknown): string | undefined =>
      typeof link === 'string' ? splitTarget(link).query : undefined;
    return {
      itemsKey,
      sizeKey: 'limit',
      figures,
      queries: { prev: query(links.previous), next: query(links.next) },
    };
  }

  const isOwn = (): boolean =>
    itemsKey === 'items' &&
    isPlain(value) &&
    ['page', 'next', 'prev'].some((key) => key in value) &&
    Object.keys(value).every((key) => OWN_KEYS.includes(key));
  if (!isPage(value) && !isOwn()) return undefined;
  const figures = figuresOf(value.page, value.size, value.total);
  if (value.page !== undefined) return { itemsKey, sizeKey: 'size', figures };
  return {
    itemsKey,
    sizeKey: 'size',
    figures,
    cursors: { prev: textOf(value.prev), next: textOf(value.next) },
  };
}
