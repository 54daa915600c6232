import { Expose } from 'class-transformer';

/** Where an offset page stands. */
export interface PagePosition {
  /** From 1. */
  page: number;
  size: number;
  /** The number of items on all pages. */
  total: number;
}

/** Where an offset page stands, in a list that was not counted. */
export interface UncountedPagePosition extends Omit<PagePosition, 'total'> {
  /** Whether there is a page after it. */
  hasNext: boolean;
}

/** The cursors of the neighbouring pages, where there are any. */
export interface PageCursors {
  next?: string | number | null;
  prev?: string | number | null;
}

/**
 * A part of a list. It is rendered with links to the other parts, which keep the caller's filters.
 * As plain JSON it is `{ items, page, size, total }` or `{ items, next, prev }`.
 */
export class Page<T> {
  @Expose() readonly items: readonly T[];
  @Expose() readonly page?: number;
  @Expose() readonly size?: number;
  @Expose() readonly total?: number;
  @Expose() readonly hasNext?: boolean;
  @Expose() readonly next?: string | number | null;
  @Expose() readonly prev?: string | number | null;

  private constructor(items: readonly T[], position: Partial<Page<T>>) {
    this.items = items;
    Object.assign(this, position);
  }

  /**
   * A numbered page, linked by the query keys `page` and `size`.
   *
   * @example
   * const [items, total] = await orders.findAndCount({ skip: (page - 1) * size, take: size });
   * return Page.of(items, { page, size, total });
   */
  static of<T>(items: readonly T[], input: PagePosition): Page<T>;
  /**
   * A numbered page without a total, and so without a `last` link.
   *
   * @example
   * return Page.of(found.slice(0, size), { page, size, hasNext: found.length > size });
   */
  static of<T>(items: readonly T[], input: UncountedPagePosition): Page<T>;
  static of<T>(items: readonly T[], input: PagePosition | UncountedPagePosition): Page<T> {
    const { page, size, total, hasNext } = input as Partial<PagePosition & UncountedPagePosition>;
    // Unvalidated queries, and some database drivers' counts, give text.
    const end =
      total === undefined && hasNext !== undefined ? { hasNext } : { total: Number(total) };
    return new Page(items, { page: Number(page), size: Number(size), ...end });
  }

  /** A page that is linked by the query key `cursor`. */
  static cursor<T>(items: readonly T[], { next, prev }: PageCursors = {}): Page<T> {
    return new Page(items, { next, prev });
  }
}

const PAGE = Symbol.for('nestjs-hypermedia:page');
Object.defineProperty(Page.prototype, PAGE, { value: true });

/** Whether a value is a `Page`, from either build of the package. */
export function isPage(value: object): boolean {
  return PAGE in value;
}
