import { isRecord, jsonOf } from '../support/objects.js';
import type { ResultContext } from './context.js';
import { declaredPage } from './envelopes.js';
import type { Location } from './location.js';
import { knownPage, suggestResult, type StatedPage } from './page-shape.js';

/** What a list's result says of its position; `undefined` if it is no page. */
export function statedPage(
  location: Location,
  sentRoot: unknown,
  context: ResultContext,
): StatedPage | undefined {
  const { transition, registry } = context;
  if (transition.isUnpaged) return undefined;
  const { origin, source, sent, declaredIn } = location;
  const { result: own, pageKeys } = transition.options;
  const paths = declaredIn && (own ?? registry.defaults.result);
  const { keys, declared } = registry.pagingOf(transition);
  const holders = sent.path.reduce<unknown[]>(
    (all, key) => [...all, jsonOf((all.at(-1) as Record<string, unknown>)[key])],
    [jsonOf(sentRoot)],
  );
  // Unless an interceptor has made another of it, the handler's own envelope is in what is sent.
  const isKept =
    source.path.length > 0 && sent.path.slice(-source.path.length).join() === source.path.join();

  if (typeof paths === 'object') {
    const stated = declaredPage(paths, [origin, sentRoot]);
    const says = (name: keyof typeof paths & keyof StatedPage): boolean =>
      stated[name] !== undefined;
    const hasShape = own ? stated.hasCursors : false;
    const lacksPosition =
      !own && (['page', 'offset'] as const).some((it) => paths[it] && !says(it));
    const figures = [
      'page',
      'offset',
      'size',
      'total',
      'pages',
      'hasNext',
      'next',
      'prev',
    ] as const;
    if (!lacksPosition && (hasShape || figures.some(says))) {
      const envelope = holders.at(-1 - source.path.length);
      const isOwn = isKept && declaredIn === 'origin';
      return isOwn ? withTotal(stated, declaredPage(paths, [envelope, sentRoot])) : stated;
    }
  }
  const known = sent.page ?? source.page;
  const holder = holders.at(-2);
  if (known)
    return isKept && isRecord(holder) ? withTotal(known, { total: totalIn(holder) }) : known;

  const isTold = (pageKeys?.page ?? pageKeys?.offset) !== undefined;
  if (isTold || (own && declaredIn && (keys.offset ?? keys.page) in declared))
    return { maker: 'declared', hasCursors: false };
  if (!declaredIn && source.path.length > 0 && isRecord(origin)) {
    registry.warn(
      `${transition.where} returns its list in an envelope, and gets no paging links. ` +
        `Fix: @Transition({ ${suggestResult(origin, source.path)} }), and name its query keys unless they are 'page' and 'size', ` +
        "as in `pageKeys: { offset: 'offset', size: 'limit' }`. If it is not paged, set `pageKeys: false`.",
    );
  }
  return undefined;
}

const totalIn = (holder: Record<string, unknown>): unknown =>
  knownPage(holder)?.page.total ?? holder.total;

/** A total that the app takes out of plain JSON, or changes there, stays so. */
function withTotal(
  stated: StatedPage,
  { total, pages }: Pick<StatedPage, 'total' | 'pages'>,
): StatedPage {
  const isHidden = total === undefined && pages === undefined;
  return isHidden ? { ...stated, hidesTotal: true } : { ...stated, total, pages };
}
