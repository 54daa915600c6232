import type { PageFigures } from '../model/representation.js';
import { textOf } from '../support/id-text.js';
import { defined } from '../support/objects.js';
import type { StatedPage } from './page-shape.js';

/** What asks for one page. Without a member it is the route's default page. */
export interface Position {
  readonly page?: number;
  readonly offset?: number;
  readonly cursor?: string;
  readonly size?: number;
  /** A whole query, where the result has the neighbour's URL. */
  readonly query?: string;
}

/** A page's figures, and the positions of the pages around it. */
export interface Neighbourhood {
  readonly figures: PageFigures;
  readonly neighbours: Partial<Record<'first' | 'prev' | 'next' | 'last', Position>>;
}

/** What is known about a page beside its position. */
export interface Extent {
  /** The number of items that the handler returned. */
  readonly length: number;
  readonly total: number | undefined;
  readonly pages: number | undefined;
  readonly hasNext: boolean | undefined;
  readonly size: number | undefined;
  /** Whether the size is only what was asked for. The handler may have a lower limit. */
  readonly isSizeAsked: boolean;
  /** Whether links may state the size. */
  readonly takesSize: boolean;
}

const pagesOf = ({ total, pages }: Extent, size: number | undefined): number | undefined =>
  pages ?? (total !== undefined && size ? Math.ceil(total / size) : undefined);

/** The size, if it can be relied on. A page with more after it is full, and so shows the real one. */
function sizeOf({ length, size, isSizeAsked }: Extent, isFull: boolean): number | undefined {
  return (size === undefined || isSizeAsked) && isFull && length > 0 ? length : size;
}

/** Around a page that has cursors. */
export function byCursor(stated: StatedPage, extent: Extent): Neighbourhood {
  const { size, total, hasNext } = extent;
  const at = (rel: 'prev' | 'next'): Position | undefined => {
    const cursor = textOf(stated[rel]);
    // Some apps give the neighbour's whole URL.
    const query =
      stated.queries?.[rel] ?? /^(?:https?:\/)?\/[^?\s]*\?(.+)$/.exec(cursor ?? '')?.[1];
    return query ? { query } : cursor ? { cursor } : undefined;
  };
  return {
    figures: defined({ size, total, pages: pagesOf(extent, size) }),
    neighbours: { first: {}, prev: at('prev'), next: hasNext === false ? undefined : at('next') },
  };
}

/** Around a page that starts at an offset. */
export function byOffset(offset: number, extent: Extent): Neighbourhood {
  const { length, total, takesSize } = extent;
  const isMore = extent.hasNext ?? (total === undefined ? undefined : offset + length < total);
  const size = sizeOf(extent, isMore === true);
  const step = size ?? length;
  const hasNext = step > 0 && (isMore ?? length >= step) && (length > 0 || extent.hasNext === true);
  const pages = pagesOf(extent, size);
  const last = pages === undefined || !size ? undefined : Math.max(pages - 1, 0) * size;
  const to = (it: number): Position => ({ offset: it, size: takesSize ? size : undefined });
  const before = total !== undefined && offset >= total ? last : size && Math.max(offset - size, 0);
  return {
    figures: defined({ page: size && Math.ceil(offset / size) + 1, size, total, pages }),
    neighbours: {
      first: to(0),
      prev: offset > 0 && before !== undefined ? to(before) : undefined,
      next: hasNext ? to(offset + step) : undefined,
      last: last === undefined ? undefined : to(last),
    },
  };
}

/** Around a numbered page, where the pages count from `first`. */
export function byNumber(page: number, first: number, extent: Extent): Neighbourhood {
  const { length, total, takesSize } = extent;
  const number = page - first + 1;
  const isShort = total !== undefined && (number - 1) * (extent.size ?? 0) + length < total;
  const isBeforeLast = extent.pages === undefined ? undefined : number < extent.pages;
  const isFull =
    extent.hasNext ?? isBeforeLast ?? (isShort && (number === 1 || extent.size !== undefined));
  const size = sizeOf(extent, isFull);
  const pages = pagesOf(extent, size);
  // An empty list has one page. Without a total, a full page may have a next one.
  const last = pages === undefined ? undefined : Math.max(pages, 1);
  const mayGoOn = length > 0 && length >= (size ?? 0) && number * length < (total ?? Infinity);
  const hasNext = extent.hasNext ?? (last === undefined ? mayGoOn : number < last);
  const to = (it: number): Position => ({
    page: it + first - 1,
    size: takesSize ? size : undefined,
  });
  return {
    figures: defined({ page: number, size, total, pages }),
    neighbours: {
      first: to(1),
      prev: number > 1 ? to(Math.min(number - 1, last ?? number)) : undefined,
      next: hasNext ? to(number + 1) : undefined,
      last: last === undefined ? undefined : to(last),
    },
  };
}

/** Around a numbered page, with the links that are safe whether the pages count from 0 or from 1. */
export function byNumberFromEither(page: number, extent: Extent): Neighbourhood {
  const { figures, neighbours } = byNumber(page, 1, extent);
  const { prev, next } = neighbours;
  const isFull = extent.length >= (extent.size ?? 1);
  return {
    figures,
    neighbours: {
      first: { size: next?.size ?? prev?.size },
      prev,
      next: isFull ? next : undefined,
    },
  };
}
