import type { JsonObject } from '../model/json.js';
import { readProperty } from '../platform/data-layers.js';
import { isObject, isRecord, jsonOf } from '../support/objects.js';
import type { ResultContext } from './context.js';
import type { Location } from './location.js';
import { otherData } from './other-data.js';

/** The members beside the content in each of its envelopes, but for the `skipped` outer ones. */
export function otherMembers(
  { origin, source, sent: { path } }: Location,
  sentRoot: unknown,
  skipped: number,
  context: ResultContext,
): JsonObject | undefined {
  if (path.length <= skipped) return undefined;
  const sources = [origin];
  for (const key of source.path) {
    const last = sources.at(-1);
    sources.push(isObject(last) ? readProperty(last, key) : undefined);
  }

  let meta: JsonObject = {};
  let holder = sentRoot;
  for (const [i, key] of path.entries()) {
    if (i >= skipped && isRecord(holder)) {
      const own = sources[i - path.length + source.path.length];
      const pair = { source: isRecord(own) ? own : undefined, sent: holder };
      const ancestors = { value: holder, outer: undefined };
      const members = otherData(pair, { ancestors, setAside: (it) => it === key }, context);
      meta = {
        ...meta,
        ...(i === path.length - 1 ? without(members, source.spent ?? []) : members),
      };
    }
    holder = (jsonOf(holder) as JsonObject)[key];
  }
  return Object.keys(meta).length > 0 ? meta : undefined;
}

/** An object less some paths of one or two steps, and less what that leaves empty. */
function without(members: JsonObject, paths: readonly string[]): JsonObject {
  const entries = Object.entries(members).flatMap(([key, value]) => {
    if (paths.includes(key)) return [];
    const inner = paths
      .filter((it) => it.startsWith(`${key}.`))
      .map((it) => it.slice(key.length + 1));
    if (inner.length === 0 || !isRecord(value)) return [[key, value] as const];
    const rest = without(value, inner);
    return Object.keys(rest).length > 0 ? [[key, rest] as const] : [];
  });
  return Object.fromEntries(entries);
}
