import { extrasOf, type Extras } from '../decorators/represent.js';
import type { JsonObject } from '../model/json.js';
import { unwrap } from '../platform/data-layers.js';
import { isArray, isObject, valueAt } from '../support/objects.js';
import type { ResultContext } from './context.js';
import { locate, type Outcome } from './location.js';
import { otherMembers } from './other-members.js';
import type { StatedPage } from './page-shape.js';
import { pagingOf, type Paging } from './paging.js';
import { pairMembers } from './pairing.js';
import type { ResourceReading } from './resource-reading.js';
import { statedPage } from './stated-page.js';
import { readTop } from './top-level.js';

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

/** Reads a result. */
export function readResult(outcome: Outcome, context: ResultContext): Result {
  const location = locate(outcome, context);
  const { origin, source, stored, wrappers, declaredIn } = location;
  const { value: content } = location.sent;
  const extras = [...new Set([origin, source.value])].flatMap(
    (it) => (isObject(it) && extrasOf(it)) || [],
  );
  if (!isArray(content)) {
    // In HAL and Siren, an interceptor's `ok` or `statusCode` would pass for the resource's own.
    const meta = (): JsonObject | undefined =>
      otherMembers(location, outcome.sent, wrappers, context);
    return { kind: 'single', item: readTop(stored, content, false, context), extras, meta };
  }

  const sources = isArray(stored) ? stored : [];
  const stated = statedPage(location, outcome.sent, context);
  // An interceptor that filters a page does not move the next one.
  const length = Math.max(declaredIn === 'sent' ? 0 : sources.length, content.length);
  const paging = stated && pagingOf(stated, length, context);
  return {
    kind: 'list',
    paging,
    extras,
    meta: () => besideFigures(otherMembers(location, outcome.sent, 0, context), paging, stated),
    items() {
      const type = context.transition.returns ?? context.registry.anonymous;
      const own = pairMembers(sources, content, type, context.isSerializationKnown);
      // A hole in the array is a member too.
      return [...content].map((it, i) => {
        const member = unwrap(it);
        return readTop(own[i] === it ? member : unwrap(own[i]), member, true, context);
      });
    },
  };
}

/** Gives an underscore to a member that has a figure's name and another meaning, such as a sum called `total`. */
function besideFigures(
  meta: JsonObject | undefined,
  paging: Paging | undefined,
  stated: StatedPage | undefined,
): JsonObject | undefined {
  if (!meta || !paging) return meta;
  const entries = Object.entries(meta).map(([key, value]) => {
    const figure = valueAt(paging.figures, [key]);
    const isOther = figure !== undefined && figure !== value && valueAt(stated, [key]) !== value;
    return [isOther ? `_${key}` : key, value];
  });
  return Object.fromEntries(entries) as JsonObject;
}
