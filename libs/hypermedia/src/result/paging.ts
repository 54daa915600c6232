import type { Target } from '../model/submission.js';
import { defined } from '../support/objects.js';
import type { ResultContext } from './context.js';
import {
  byCursor,
  byNumber,
  byNumberFromEither,
  byOffset,
  type Extent,
  type Neighbourhood,
} from './neighbours.js';
import { USUAL_NAMES, type StatedPage } from './page-shape.js';

/** A page among the others. */
export interface Paging extends Neighbourhood {
  /** The route's own query keys. */
  readonly keys: Target['pageKeys'];
  /** Which of them says where a page starts. */
  readonly method: Method;
}

/** Keys that apps often page by, in place of the default ones. */
const OTHER_KEYS = ['offset', 'skip', 'pageNumber', 'pageIndex', 'after', 'cursor', 'page'];

type Method = 'page' | 'offset' | 'cursor';

function count(value: unknown): number | undefined {
  const isText = (typeof value === 'string' && value !== '') || typeof value === 'bigint';
  const number = isText ? Number(value) : value;
  return Number.isSafeInteger(number) && (number as number) >= 0 ? (number as number) : undefined;
}

/** Works out where a page of `length` items stands. It has neighbours only where they are certain. */
export function pagingOf(stated: StatedPage, length: number, context: ResultContext): Paging {
  const paging = placePage(stated, length, context);
  if (!stated.hidesTotal) return paging;
  const { page, size } = paging.figures;
  const neighbours = { ...paging.neighbours, last: undefined };
  return { ...paging, figures: defined({ page, size }), neighbours };
}

function placePage(stated: StatedPage, length: number, context: ResultContext): Paging {
  const { transition, registry, request } = context;
  const route = registry.pagingOf(transition);
  const size = transition.options.pageKeys?.size ?? 'limit';
  const keys = stated.maker === 'package' ? { ...route.keys, size } : route.keys;
  const method = methodOf(stated, context);
  const key = keys[method] ?? method;
  const extent = extentOf(stated, length, keys.size, context);

  const doubt = doubtAbout(key, method, stated, extent, context);
  if (doubt) {
    registry.warn(
      `${transition.where} gets no paging links, as ${doubt}. ` +
        "Fix: name its query keys, as in `pageKeys: { page: 'pageNumber' }` or `{ offset: 'skip' }`, or set `pageKeys: false`.",
    );
    const figures = defined({ page: count(stated.page), size: extent.size, total: extent.total });
    return { keys, method, figures, neighbours: {} };
  }
  if (method === 'cursor') return { keys, method, ...byCursor(stated, extent) };

  warnOfShortTotal(stated, extent, context);
  const position = count(stated[method]) ?? count(request.query?.[key]);
  const usual = count(route.declared[key]);
  const seen = (found: Neighbourhood): Paging => {
    const { size } = found.figures;
    if (size && isUnsized(keys.size, context)) transition.guesses?.recall('size', size);
    return { keys, method, ...found };
  };
  if (method === 'offset') return seen(byOffset(position ?? usual ?? 0, extent));
  const first = firstPage(key, stated, context);
  if (first !== undefined)
    return seen(byNumber(Math.max(position ?? usual ?? first, first - 1), first, extent));
  registry.warn(
    `${transition.where} does not say whether its pages count from 0 or 1, so some paging links are left out. ` +
      'Fix: set `pageKeys: { first: 1 }`, or 0.',
  );
  return { keys, method, ...byNumberFromEither(position ?? 1, extent) };
}

/** A total that counts one page makes the first page look like the last. Only a later one can show it. */
function warnOfShortTotal(
  { maker, page, offset }: StatedPage,
  { length, total = Infinity }: Extent,
  { registry, transition }: ResultContext,
): void {
  const isLater = (count(page) ?? 0) > 1 || (count(offset) ?? 0) > 0;
  if (maker !== 'declared' || !isLater || length === 0 || total > length) return;
  registry.warn(
    `${transition.where} has a \`result.total\` that counts only one page, so its paging links stop short. ` +
      'Fix: name the number of items on all pages, or the number of pages as `pages`.',
  );
}

function methodOf(stated: StatedPage, { registry, transition }: ResultContext): Method {
  const { keys, mayRead } = registry.pagingOf(transition);
  if (stated.hasCursors) return 'cursor';
  if (keys.offset === undefined || stated.maker === 'package') return 'page';
  // An offset for the whole app gives way to a result that has a page number.
  const isNumbered = stated.page !== undefined && stated.offset === undefined && mayRead(keys.page);
  return isNumbered && transition.options.pageKeys?.offset === undefined ? 'page' : 'offset';
}

/** Whether the query has nothing that could be a size, so that the handler's own holds. */
function isUnsized(sizeKey: string, { request }: ResultContext): boolean {
  return !Object.keys(request.query ?? {}).some(
    (it) => it === sizeKey || USUAL_NAMES.size.test(it),
  );
}

function extentOf(
  stated: StatedPage,
  length: number,
  sizeKey: string,
  context: ResultContext,
): Extent {
  const { registry, transition, request } = context;
  const { declared, told, mayRead } = registry.pagingOf(transition);
  const size = count(stated.size);
  const asked = count(request.query?.[sizeKey]) || count(declared[sizeKey]) || undefined;
  const isSizeAsked = size === undefined && !stated.hasCursors;
  // A last page cannot show the size that holds where none is asked for.
  const usual = (): number | undefined =>
    isUnsized(sizeKey, context) ? transition.guesses?.recall('size', undefined) : undefined;
  // A key that the route does not read might not pass its validation.
  const isUsual = stated.maker !== 'declared' && mayRead(sizeKey);
  return {
    length,
    total: count(stated.total),
    pages: count(stated.pages),
    hasNext:
      stated.hasNext === undefined || stated.hasNext === null ? undefined : Boolean(stated.hasNext),
    size: isSizeAsked ? (asked ?? usual()) : size,
    isSizeAsked,
    takesSize: isUsual || sizeKey in declared || sizeKey === told.size,
  };
}

/** Why a key that nobody has named is not the one that the handler reads. */
function doubtAbout(
  key: string,
  method: Method,
  stated: StatedPage,
  { length, size = length, total = Infinity }: Extent,
  { registry, transition, request }: ResultContext,
): string | undefined {
  if (stated.maker === 'package' || transition.options.pageKeys?.[method]) return undefined;
  const { mayRead, declared } = registry.pagingOf(transition);
  if (transition.options.pageKeys?.cursor) return 'its result has no cursors';
  if (!mayRead(key)) return `it has no query key '${key}'`;
  const isKnown = (it: string): boolean => it in declared || request.query?.[it] !== undefined;
  const other = isKnown(key) || stated.maker === 'page' ? undefined : OTHER_KEYS.find(isKnown);
  if (other) return `it has the query key '${other}', and not '${key}'`;
  const given = method === 'cursor' || stated.maker === 'page' ? undefined : count(stated[method]);
  if (given === undefined) return undefined;

  const asked = count(request.query?.[key]);
  // A handler may bring a position past the end back into the list.
  const isAtEnd = (method === 'page' ? given * size : given + length) >= total;
  const isIgnored =
    asked === undefined
      ? given > (method === 'page' ? 1 : 0) && given !== count(declared[key])
      : asked > given && !isAtEnd;
  return isIgnored ? `its result does not follow the query key '${key}'` : undefined;
}

/** The number of the first page; `undefined` if nothing tells. */
function firstPage(
  key: string,
  { maker, page }: StatedPage,
  { registry, transition, request }: ResultContext,
): number | undefined {
  const { told, declared } = registry.pagingOf(transition);
  const own = transition.options.pageKeys;
  const isFirst = (it: number | undefined): it is number => it === 0 || it === 1;
  // A cache may hand out the same `Page` as a plain object.
  const shown = maker === 'page' ? 1 : request.query?.[key] === undefined ? count(page) : undefined;
  if (isFirst(shown)) transition.guesses?.recall('first', shown);
  if (maker === 'page' || maker === 'package') return own?.first ?? 1;
  const known =
    [told.first, count(declared[key]), shown].find(isFirst) ??
    transition.guesses?.recall('first', undefined);
  if (known !== undefined || maker === 'declared' || own?.page !== undefined) return known ?? 1;
  return count(page) === 0 ? 0 : undefined;
}
