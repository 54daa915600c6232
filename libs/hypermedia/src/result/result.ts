import { extrasOf, type Extras } from '../decorators/represent.js';
import type { JsonObject } from '../model/json.js';
import { readProperty, unwrap } from '../platform/data-layers.js';
import { isArray, isObject, isRecord, jsonOf } from '../support/objects.js';
import type { ResultContext } from './context.js';
import {
  CONTENT_KEYS,
  declaredContent,
  declaredPage,
  findContent,
  type Content,
} from './envelopes.js';
import { otherData } from './other-data.js';
import { suggestResult, type StatedPage } from './page-shape.js';
import { pagingOf, type Paging } from './paging.js';
import { findSent, pairMembers } from './pairing.js';
import type { ResourceReading } from './resource-reading.js';
import { readTop } from './top-level.js';

/** A response's value at both ends of the app's interceptors and hooks. */
export interface Outcome {
  /** As the handler returned it, or a cache holds it; `undefined` if neither is known. */
  readonly returned: unknown;
  /** As plain JSON would send it. */
  readonly sent: unknown;
  readonly hasHandlerRun: boolean;
}

interface Common {
  /** What `represent` added to the whole. */
  readonly extras: readonly Extras[];
  /** The other members of its envelope. */
  meta(): JsonObject | undefined;
}

/** One resource or, if `item.isResource` is not set, other data. */
export interface SingleResult extends Common {
  readonly kind: 'single';
  readonly item: ResourceReading;
}

/** A list, or a page of one. */
export interface ListResult extends Common {
  readonly kind: 'list';
  readonly paging: Paging | undefined;
  /** Plain JSON's headers need none of them, so they are read when asked for. */
  items(): ResourceReading[];
}

/** What a handler's result is. All that is later made of it is made of this. */
export type Result = SingleResult | ListResult;

/** Finds the resource or list in a result, in what the handler returned and in what is sent. */
export function readResult(outcome: Outcome, context: ResultContext): Result {
  const { transition, registry, isSerializationKnown } = context;
  const { returned, sent: sentRoot } = outcome;
  const type = transition.returns ?? registry.anonymous;
  const origin = returned === undefined ? sentRoot : returned;

  const inOrigin = declaredContent(origin, context);
  const inSent = inOrigin || origin === sentRoot ? undefined : declaredContent(sentRoot, context);
  const isDeclared = (inOrigin ?? inSent) !== undefined;
  // After a cache hit there is no telling the handler's envelope from an interceptor's.
  const mayBeWrapped = !outcome.hasHandlerRun && !isSerializationKnown && !isDeclared;
  const found = inOrigin ?? findContent(origin, context);
  const source = mayBeWrapped ? outOfWrappers(found) : found;
  const paired = inSent ?? findSent(source, sentRoot, type);
  const sent = paired ?? { path: [], value: unwrap(sentRoot) };
  const stored =
    returned === undefined || (!paired && source.path.length > 0) ? undefined : source.value;

  if (transition.options.result && !isDeclared && isObject(origin) && !isArray(origin)) {
    registry.warn(
      `${transition.where} has a result without what its \`result\` option names. ` +
        'Fix: give the path as it is in what the handler returns, or in plain JSON.',
    );
  }
  const wrappers = inSent
    ? 0
    : mayBeWrapped
      ? sent.path.length
      : sent.path.length - source.path.length;
  const extras = [...new Set([origin, source.value])].flatMap(
    (it) => (isObject(it) && extrasOf(it)) || [],
  );
  const metaFrom = (level: number) => () =>
    otherMembers(outcome, source, sent, Math.max(level, 0), context);

  const list = sent.value;
  if (!isArray(list)) {
    // In HAL and Siren, an interceptor's `ok` or `statusCode` would pass for the resource's own.
    return {
      kind: 'single',
      item: readTop(stored, list, false, context),
      extras,
      meta: metaFrom(wrappers),
    };
  }
  const sources = isArray(stored) ? stored : [];
  const stated = statedPage(inSent?.page ?? source.page, isDeclared, [origin, sentRoot], context);
  if (
    !stated &&
    !isDeclared &&
    !mayBeWrapped &&
    paired &&
    source.path.length > 0 &&
    isRecord(origin)
  ) {
    registry.warn(
      `${transition.where} returns its list in an envelope, and gets no paging links. ` +
        `Fix: @Transition({ ${suggestResult(origin, source.path)} }), and name its query keys unless they are 'page' and 'size', ` +
        "as in `pageKeys: { offset: 'offset', size: 'limit' }`.",
    );
  }
  return {
    kind: 'list',
    paging: stated && pagingOf(stated, Math.max(sources.length, list.length), context),
    extras,
    meta: metaFrom(0),
    items() {
      const own = pairMembers(sources, list, type, isSerializationKnown);
      // A hole in the array is a member too.
      return [...list].map((it, i) => {
        const member = unwrap(it);
        return readTop(own[i] === it ? member : unwrap(own[i]), member, true, context);
      });
    },
  };
}

/** What the result says of its position, if it is a page. */
function statedPage(
  known: StatedPage | undefined,
  isDeclared: boolean,
  values: readonly unknown[],
  { transition, registry }: ResultContext,
): StatedPage | undefined {
  const { result: own, pageKeys } = transition.options;
  const paths = own ?? registry.defaults.result;
  const { keys, declared } = registry.pagingOf(transition);
  const bare = { maker: 'declared', hasCursors: false } as const;
  const isTold = (pageKeys?.page ?? pageKeys?.offset) !== undefined;
  if (!isDeclared || typeof paths !== 'object') return known ?? (isTold ? bare : undefined);

  const stated = declaredPage(paths, values);
  const { page, offset, size, total, hasNext, next, prev } = stated;
  const saysAnything = [page, offset, size, total, hasNext, next, prev].some(
    (it) => it !== undefined,
  );
  if (saysAnything || (own && stated.hasCursors)) return stated;
  return known ?? (isTold || (own && (keys.offset ?? keys.page) in declared) ? bare : undefined);
}

/** Takes other data, such as `{ ok: true }`, out of the usual envelopes of interceptors. */
function outOfWrappers(content: Content): Content {
  const { path, value } = content;
  if (path.length > 0 || !isRecord(value) || 'id' in value) return content;
  const key = CONTENT_KEYS.slice(0, 5).find((it) => isObject(value[it]));
  return key === undefined ? content : { path: [key], value: value[key] };
}

/** The members beside the content in each of its envelopes, from the one at `level` inwards. */
function otherMembers(
  outcome: Outcome,
  source: Content,
  { path }: Content,
  level: number,
  context: ResultContext,
): JsonObject | undefined {
  let meta: JsonObject = {};
  let holder = outcome.sent;
  const sources = source.path.reduce<unknown[]>(
    (all, key) => [
      ...all,
      isObject(all.at(-1)) ? readProperty(all.at(-1) as never, key) : undefined,
    ],
    [outcome.returned],
  );
  for (const [i, key] of path.entries()) {
    const spent = i === path.length - 1 ? (source.spent ?? []) : [];
    const own = sources[i - path.length + source.path.length];
    if (i >= level && isRecord(holder)) {
      const pair = { source: isRecord(own) ? own : undefined, sent: holder };
      const ancestors = { value: holder, outer: undefined };
      const setAside = (name: string): boolean => name === key || spent.includes(name);
      meta = { ...meta, ...otherData(pair, { ancestors, setAside }, context) };
    }
    holder = (jsonOf(holder) as JsonObject)[key];
  }
  return Object.keys(meta).length > 0 ? meta : undefined;
}
