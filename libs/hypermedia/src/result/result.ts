import type { TypedResource } from '../registry/url-builder.js';
import { isObject } from '../support/objects.js';
import { pageShapeOf, type PageShape } from './page-shape.js';
import { membersOf, unwrap } from './pairing.js';
import type { Outcome, Exchange } from '../representation/exchange.js';
import { isRecord, sightingOf, typedResource } from './typed-resource.js';

/** A handler's result, out of any envelope. */
export interface Result extends Outcome {
  /** Set for a list or a page. */
  readonly members: { readonly source: unknown; readonly shown: readonly unknown[] } | undefined;
  readonly page: PageShape | undefined;
}

/** Finds out what a handler returned. `id` is the id property of the expected resource. */
export function readResult(outcome: Outcome, id: string): Result {
  const { source } = outcome;
  const shown = unwrap(outcome, id);
  const list = membersOf(shown);
  if (list) return { source, shown, members: { source, shown: list }, page: undefined };

  const origin = source ?? shown;
  const page = isObject(origin) && origin[id] === undefined ? pageShapeOf(origin) : undefined;
  const items = page && isObject(shown) ? membersOf(shown[page.itemsKey]) : undefined;
  if (!page || !items) return { source, shown, members: undefined, page: undefined };
  return {
    source,
    shown,
    page,
    members: { source: isObject(source) ? source[page.itemsKey] : undefined, shown: items },
  };
}

/** The one resource that a result is, if it is one. */
export function soleResource(
  { source, shown, members }: Result,
  exchange: Exchange,
): TypedResource | undefined {
  if (members || !isRecord(shown)) return undefined;
  return typedResource(sightingOf(source, shown), exchange.transition.returns, undefined, exchange);
}
