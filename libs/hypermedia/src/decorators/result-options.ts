/**
 * Where a list and its figures are in a result of your own shape. Each is a dotted path, looked up
 * in what the handler returned, else in what plain JSON sends.
 *
 * @example
 * { items: 'data', page: 'meta.page', size: 'meta.take', total: 'meta.itemCount' }
 */
export interface ListPaths {
  items: string;
  /** Without `page`, `offset` or `size`, they are read from the query, else from its defaults. */
  page?: string;
  offset?: string;
  size?: string;
  /** The number of items on all pages. */
  total?: string;
  /** The number of pages. */
  pages?: string;
  hasNext?: string;
  /** The cursors of the neighbouring pages. */
  next?: string;
  prev?: string;
}

/** The query keys that say which page is meant. */
export interface PageKeys {
  /** Default: `'page'`. */
  page?: string;
  /** Default: `'size'`, or `'limit'` if the route declares that. */
  size?: string;
  /** Default: `'cursor'`. */
  cursor?: string;
  /** Pages by the number of items to skip, in place of `page`. */
  offset?: string;
  /** The number of the first page: 1 unless told 0. */
  first?: number;
}
