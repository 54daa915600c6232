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
import { warnOfUnchangedState } from './unchanged-state.js';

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
  readonly length: number;
  /** Plain JSON's headers need no member, and a long list only a few at a time, so each is read when asked for. */
  item(index: number): ResourceReading;
}

/** What a handler's result is. All that is later made of it is made of this. */
export type Result = SingleResult | ListResult;

const extrasIn = (value: unknown): readonly Extras[] => (isObject(value) && extrasOf(value)) || [];

/** Reads a result. */
export function readResult(outcome: Outcome, context: ResultContext): Result {
  const location = locate(outcome, context);
  const { origin, source, stored, wrappers, declaredIn } = location;
  const { value: content } = location.sent;
  const extras =
    origin === source.value ? extrasIn(origin) : [...extrasIn(origin), ...extrasIn(source.value)];
  if (!isArray(content)) {
    // In HAL and Siren, an interceptor's `ok` or `statusCode` would pass for the resource's own.
    const meta = (): JsonObject | undefined =>
      otherMembers(location, outcome.sent, wrappers, context);
    const item = readTop(stored, content, false, context);
    if (outcome.hasHandlerRun) warnOfUnchangedState(item, context);
    return { kind: 'single', item, extras, meta };
  }

  const sources = isArray(stored) ? stored : [];
  const stated = statedPage(location, outcome.sent, context);
  // An interceptor that filters a page does not move the next one.
  const length = Math.max(declaredIn === 'sent' ? 0 : sources.length, content.length);
  const paging = stated && pagingOf(stated, length, context);
  const type = context.transition.returns ?? context.registry.anonymous;
  let own: readonly unknown[] | undefined;
  return {
    kind: 'list',
    length: content.length,
    paging,
    extras,
    meta: () => besideFigures(otherMembers(location, outcome.sent, 0, context), paging, stated),
    item(index) {
      own ??= pairMembers(sources, content, type, context.isSerializationKnown);
      const sent = content[index];
      const source = own[index];
      const member = unwrap(sent);
      return readTop(source === sent ? member : unwrap(source), member, true, context);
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
