import { textOf } from '../registry/path-template.js';
import { isArray, isObject, isPlain } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { pageShapeOf } from './page-shape.js';
import type { Outcome } from '../representation/exchange.js';

const MAX_ENVELOPES = 3;
const ENVELOPE_KEYS = ['data', 'result', 'results', 'payload', 'response'];

/**
 * Finds the handler's value in what the app's interceptors made of it, which may be a copy inside
 * an envelope such as `{ data }`. Formats bring their own envelope.
 */
export function unwrap({ source, shown }: Outcome, id: string): unknown {
  if (source === shown || !isObject(shown) || isArray(shown)) return shown;
  if (source === undefined) return unwrapUnseen(shown, id);

  const candidates = contents(shown, source, MAX_ENVELOPES);
  if (candidates.includes(source) || (source === null && candidates.includes(undefined)))
    return source;
  if (!isObject(source)) return shown;
  if (isArray(source)) {
    const lists = candidates.filter(isArray);
    return lists.find((list) => list.length === source.length) ?? lists[0] ?? shown;
  }
  const likeness = (it: Bag): number => Object.keys(it).filter((key) => key in source).length;
  return candidates.reduce<Bag>(
    (best, it) => (isObject(it) && !isArray(it) && likeness(it) > likeness(best) ? it : best),
    shown,
  );
}

/** The values in an envelope, outermost first. The source's own properties are not envelopes. */
function contents(envelope: Bag, source: unknown, levels: number): unknown[] {
  if (levels === 0) return [];
  const values = Object.keys(envelope)
    .filter(
      (key) =>
        ENVELOPE_KEYS.includes(key) || !isObject(source) || isArray(source) || !(key in source),
    )
    .map((key) => envelope[key]);
  const inner = values.filter((it): it is Bag => isObject(it) && !isArray(it) && it !== source);
  return [...values, ...inner.flatMap((it) => contents(it, source, levels - 1))];
}

/** With nothing to compare to, as after a cache hit, only the usual envelopes are recognized. */
function unwrapUnseen(shown: Bag, id: string): unknown {
  let value: unknown = shown;
  for (let level = 0; level < MAX_ENVELOPES && isPlain(value) && !(id in value); level++) {
    if (pageShapeOf(value)?.figures.size !== undefined) break;
    const envelope = value;
    const key = ENVELOPE_KEYS.find((it) => isObject(envelope[it]));
    if (key) value = envelope[key];
  }
  return value;
}

/** Finds the source of each member of a list that an interceptor may have filtered or sorted. */
export function pairMembers(
  source: unknown,
  shown: readonly unknown[],
  id: string,
): readonly unknown[] {
  if (source === shown) return shown;
  const sources = membersOf(source);
  if (!sources) return [];

  const idOf = (it: unknown): string | undefined => (isObject(it) ? textOf(it[id]) : undefined);
  let index: Map<unknown, unknown> | undefined;
  return shown.map((member, i) => {
    const key = idOf(member);
    if (member === sources[i] || (key !== undefined && key === idOf(sources[i]))) return sources[i];
    index ??= new Map(
      sources.flatMap((it) => [
        [it, it],
        [idOf(it) ?? it, it],
      ]),
    );
    return (
      index.get(member) ??
      index.get(key) ??
      (sources.length === shown.length ? sources[i] : undefined)
    );
  });
}

/** The members of an array or Set; `undefined` for anything else. */
export function membersOf(value: unknown): readonly unknown[] | undefined {
  if (isArray(value)) return value;
  return value instanceof Set ? [...(value as Set<unknown>)] : undefined;
}
