import type { Bag } from '../../client/src/document.js';
import { bag, isBag } from '../../client/src/reading.js';
import { Refusal } from './refusal.js';

/* What is cut from a result is read by a URL with a fragment, so nothing has to be kept between calls. */

/** A place in a result: a JSON Pointer, and how many characters or members there to skip. */
export interface Part {
  readonly pointer: string;
  readonly from: number;
}

interface Limits {
  readonly characters: number;
  readonly members: number;
  readonly depth: number;
}

interface Cut extends Part {
  readonly size: number;
}

const MAX_ITEMS = 50;
const MAX_NOTES = 5;
/** What has to stay whole for the agent to go on. */
const WHOLE = /\/(?:url|etag|links\/.*)$/;

const LEVELS: readonly Limits[] = [
  { characters: Infinity, members: Infinity, depth: 64 },
  { characters: 8000, members: 200, depth: 16 },
  { characters: 2000, members: 50, depth: 12 },
  { characters: 500, members: 20, depth: 9 },
  { characters: 100, members: 10, depth: 6 },
  { characters: 100, members: 10, depth: 3 },
  { characters: 100, members: 10, depth: 1 },
];

const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value));

/** The part that a URL's fragment names, if it names one. */
export function partIn({ hash }: URL): Part | undefined {
  const fragment = new URLSearchParams(hash.slice(1));
  const [pointer, from] = [fragment.get('part'), Number(fragment.get('from'))];
  return pointer === null ? undefined : { pointer, from: from > 0 ? Math.floor(from) : 0 };
}

const urlOf = (url: string, { pointer, from }: Part): string =>
  `${url}#part=${encodeURIComponent(pointer).replaceAll('%2F', '/')}&from=${from}`;

/** A value within limits, from some character or member on. What is left out is added to `cuts`. */
function shrunk(value: unknown, { pointer, from }: Part, limits: Limits, cuts: Cut[]): unknown {
  const slice = <T extends string | unknown[]>(all: T, most: number): T => {
    if (all.length > from + most) cuts.push({ pointer, from: from + most, size: all.length });
    return all.slice(from, from + most) as T;
  };
  if (typeof value === 'string')
    return slice(value, Math.max(limits.characters, WHOLE.test(pointer) ? 2000 : 0));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value as Bag).filter(([, it]) => it !== undefined);
  const inner = { ...limits, depth: limits.depth - 1 };
  const kept = slice(entries, limits.depth > 0 ? limits.members * (isBag(value) ? 2 : 1) : 0).map(
    ([key, it]) => {
      const step = key.replaceAll('~', '~0').replaceAll('/', '~1');
      return [key, shrunk(it, { pointer: `${pointer}/${step}`, from: 0 }, inner, cuts)] as const;
    },
  );
  return Array.isArray(value) ? kept.map(([, it]) => it) : Object.fromEntries(kept);
}

function notesOf(cuts: readonly Cut[], url: string | undefined): string[] | undefined {
  const notes = cuts.slice(0, MAX_NOTES).map((it) => {
    const rest =
      url === undefined ? 'The rest cannot be read again.' : `Read ${urlOf(url, it)} for the rest.`;
    return `${it.pointer} is cut after ${it.from} of ${it.size}. ${rest}`;
  });
  if (cuts.length > MAX_NOTES)
    notes.push(`${cuts.length - MAX_NOTES} more places are cut. Their URLs have the same form.`);
  return notes.length > 0 ? notes : undefined;
}

/** The first attempt that is small enough, else the last. */
function firstFitting(attempts: readonly (() => Bag)[], maxBytes: number): Bag {
  let result: Bag = {};
  for (const attempt of attempts) if (bytesOf((result = attempt())) <= maxBytes) break;
  return result;
}

/**
 * A result of at most `maxBytes`. A list gets fewer members first, and then text and lists within it are cut.
 *
 * @param url Where it can be read again.
 */
export function fitted(view: Bag, url: string | undefined, maxBytes: number, part?: Part): Bag {
  if (part && part.pointer !== '/items') return partOf(view, url, maxBytes, part);
  const items = Array.isArray(view.items) ? (view.items as unknown[]) : undefined;
  const from = part?.from ?? 0;
  const attempt = (count: number, limits: Limits) => (): Bag => {
    const cuts: Cut[] = [];
    const own = shrunk(
      { ...view, items: undefined },
      { pointer: '', from: 0 },
      limits,
      cuts,
    ) as Bag;
    const members = items
      ?.slice(from, from + count)
      .map((it, i) => shrunk(it, { pointer: `/items/${from + i}`, from: 0 }, limits, cuts));
    const rest = { pointer: '/items', from: from + count, size: items?.length ?? 0 };
    if (rest.from < rest.size) {
      cuts.unshift(rest);
      // The page's own `next` comes with its last members.
      if (url !== undefined) own.links = { ...bag(own.links), next: urlOf(url, rest) };
    }
    return { ...own, items: members, cut: notesOf(cuts, url) };
  };
  const [whole = LEVELS[0] as Limits] = LEVELS;
  const counts = items ? [MAX_ITEMS, 35, 25, 20, 15, 10, 5] : [];
  const attempts = [
    ...counts.map((it) => attempt(it, whole)),
    ...LEVELS.flatMap((limits) =>
      items ? [attempt(5, limits), attempt(1, limits)] : [attempt(0, limits)],
    ),
  ];
  return firstFitting(attempts, maxBytes);
}

function partOf(view: Bag, url: string | undefined, maxBytes: number, part: Part): Bag {
  let value: unknown = view;
  for (const step of part.pointer.split('/').slice(1)) {
    const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
    const isThere = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
    value = isThere ? (value as Bag)[key] : undefined;
  }
  if (value === undefined)
    throw new Refusal(404, `This resource has no part '${part.pointer}' now.`);
  const most = { characters: Math.floor(maxBytes * 0.8), members: 1000, depth: 64 };
  const attempts = [most, ...LEVELS.slice(1)].map((limits) => (): Bag => {
    const cuts: Cut[] = [];
    const own = shrunk(value, part, limits, cuts);
    return { url, part: part.pointer, from: part.from, value: own, cut: notesOf(cuts, url) };
  });
  return firstFitting(attempts, maxBytes);
}
