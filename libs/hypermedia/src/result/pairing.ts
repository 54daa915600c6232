import { readId, readProperty, unwrap } from '../platform/data-layers.js';
import type { RouteGuesses } from '../platform/guesses.js';
import type { ResourceType } from '../registry/resource-types.js';
import { textOf } from '../support/id-text.js';
import { isArray, isObject, isRecord, jsonOf } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { MAX_ENVELOPES, type Content } from './envelopes.js';
import { haveSameId, idOf } from './recognition.js';

/* Finds what the handler returned in what the app's interceptors and hooks have made of it. */

/** Where plain JSON has the handler's content, which may be a copy in another envelope. */
export function findSent(
  content: Content,
  sent: unknown,
  type: ResourceType,
  guesses?: RouteGuesses,
): Content | undefined {
  const { value: source, path } = content;
  if (sent === source && path.length === 0 && isObject(sent)) return content;
  // Nothing that is wanted lies inside a copy of the resource, or inside a member of the list.
  const isContent = (holder: Bag, outer: readonly string[]): boolean =>
    isArray(source)
      ? outer.length > 0 && idOf(holder, type) !== undefined
      : isRecord(source) && outer.length >= path.length && isCopy(holder, source);

  const isUsual = (at: readonly string[]): boolean =>
    at.length === 0 || guesses?.meaningOf(at.at(-1) ?? '') !== undefined;

  const candidates: Content[] = [{ path: [], value: unwrap(sent) }];
  for (const candidate of candidates) {
    const { path: outer, value } = candidate;
    if (isSame(value, source, () => isUsual(outer))) return candidate;
    const isInside = outer.length > path.length + MAX_ENVELOPES - 1;
    // An array holds the content only where `result` says so, as for `[rows, count]`.
    const holder =
      isInside || (isArray(value) && !/^\d+$/.test(path[0] ?? '')) ? undefined : jsonOf(value);
    if (!isObject(holder) || isContent(holder, outer)) continue;
    for (const key of Object.keys(holder))
      candidates.push({ path: [...outer, key], value: unwrap(holder[key]) });
  }

  let [best, most]: [Content | undefined, number] = [undefined, 0];
  for (const candidate of candidates) {
    // How much the place's name speaks for it.
    const name = candidate.path.at(-1) === path.at(-1) ? 2 : Number(isUsual(candidate.path));
    const score = isArray(source)
      ? listScore(candidate, source, name, type)
      : isRecord(source)
        ? objectScore(candidate, source, name, path.length > 0, type)
        : 0;
    if (score > most) [best, most] = [candidate, score];
  }
  return best;
}

/** Whether most of an object's keys are the source's, and one of them has its value. */
function isCopy(value: Bag, source: Bag): boolean {
  const keys = Object.keys(value);
  const shared = keys.filter((key) => key in source);
  const isEqual = (key: string): boolean =>
    !isObject(value[key]) && textOf(value[key]) === textOf(readProperty(source, key));
  return shared.length * 2 > keys.length && shared.some(isEqual);
}

function isSame(value: unknown, source: unknown, isPlaced: () => boolean): boolean {
  if (isObject(source)) return value === source;
  return (value ?? null) === source && (source !== null || value === null || isPlaced());
}

function listScore(
  { path, value }: Content,
  sources: readonly unknown[],
  name: number,
  type: ResourceType,
): number {
  if (!isArray(value)) return 0;
  const [first] = value;
  if (value.length > 0 && isRecord(sources[0]) && !isRecord(first) && path.length > 0) return 0;
  const id = isRecord(first) ? idOf(first, type) : undefined;
  const isFound = id !== undefined && sources.some((it) => isRecord(it) && idOf(it, type) === id);
  return name * 2 + Number(isFound) * 2 + Number(value.length === sources.length);
}

function objectScore(
  { path, value }: Content,
  source: Bag,
  name: number,
  isEnveloped: boolean,
  type: ResourceType,
): number {
  if (!isRecord(value)) return 0;
  const id = idOf(source, type);
  const hasSameId = id !== undefined && idOf(value, type) === id;
  const shared = Object.keys(value).filter((key) => key in source).length;
  // Out of the handler's own envelope, another object with an `id` and a `name` is not it.
  const isAstray =
    isEnveloped && name < 2 && !(hasSameId && shared > 1) && !(name && path.length > 0);
  if (isAstray) return 0;
  return Number(hasSameId) * 2 + shared + (name === 2 ? 0.5 : 0);
}

/** The source of each member of a list that an interceptor may have filtered, sorted or mapped. */
export function pairMembers(
  sources: readonly unknown[],
  sent: readonly unknown[],
  type: ResourceType,
  isInOrder: boolean,
): readonly unknown[] {
  const isSameLength = sources.length === sent.length;
  if (sources === sent || (isSameLength && isInOrder)) return sources;
  const byId = (it: unknown): unknown => (isRecord(it) ? idOf(it, type) : undefined);
  const isInPlace = (member: unknown, i: number): boolean => {
    const source = sources[i];
    return (
      member === source ||
      (isRecord(member) && isRecord(source) && haveSameId(member, source, type))
    );
  };
  if (isSameLength && sent.every(isInPlace)) return sources;

  // Where the id is hidden, any property that tells the sources apart will do.
  const readers = Object.keys(sent.find(isRecord) ?? {}).map(
    (key) => (it: unknown) => (isRecord(it) ? textOf(readId(it, key)) : undefined),
  );
  const pairedBy = (read: (it: unknown) => unknown): unknown[] => {
    const index = new Map<unknown, unknown>();
    for (const source of sources) {
      const key = read(source);
      if (key !== undefined) index.set(key, index.has(key) ? undefined : source);
    }
    return sent.map((it) => index.get(read(it)));
  };
  for (const read of [(it: unknown) => it, byId, ...readers]) {
    const paired = pairedBy(read);
    if (!paired.includes(undefined)) return paired;
  }
  const paired = pairedBy(byId);
  return isSameLength && paired.every((it) => it === undefined) ? sources : paired;
}
