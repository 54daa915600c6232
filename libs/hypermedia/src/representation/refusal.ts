import type { JsonObject } from '../model/json.js';
import { hides } from '../projection/plan.js';
import type { Offer } from '../registry/offer.js';
import { textOf } from '../registry/path-template.js';
import type { TypedResource } from '../registry/url-builder.js';
import { classOf } from '../support/objects.js';
import { quoted } from '../support/words.js';
import { addCollectionControls, addItemControls, stateOf, type ControlsDraft } from './controls.js';
import type { Exchange } from './exchange.js';

/** Why a transition cannot happen now, and what can. */
export interface Refusal extends ControlsDraft {
  readonly reason: string;
  /** The resource's state, unless it is hidden. */
  readonly state: string | undefined;
}

/** Explains a transition that is not possible. Its controls are final once `exchange.pending` is. */
export function explainRefusal(
  { transition }: Offer,
  item: TypedResource | undefined,
  exchange: Exchange,
): Refusal {
  const draft: ControlsDraft = { links: [], actions: [], toMany: [] };
  const { name, from, owner } = transition;
  const actual = item && stateOf(item);
  if (item)
    addItemControls(
      draft,
      exchange.apiVersion.offers(item.type).onItem,
      item,
      actual,
      dataOf(item, exchange),
      exchange,
    );
  else if (owner) addCollectionControls(draft, owner, exchange);

  const what = item ? `this ${item.type.kind.name}` : 'this collection';
  const state = item && actual && isStateVisible(actual, item, exchange) ? actual : undefined;
  if (!from || actual === undefined || (actual !== null && from.has(actual))) {
    return {
      ...draft,
      state,
      reason: `'${name}' is not possible now: ${what} does not meet its condition.`,
    };
  }
  const now = state === undefined ? 'is in another' : `is '${state}'`;
  const needed = from.size === 1 ? 'the state' : 'one of the states';
  return {
    ...draft,
    state,
    reason: `'${name}' needs ${needed} ${quoted(from)}, and ${what} ${now}.`,
  };
}

/** The values for the forms. Where they might be hidden, an edit form starts empty. */
function dataOf({ type, resource }: TypedResource, { visibility }: Exchange): JsonObject {
  const { isKnown, options } = visibility.serialization;
  const ancestors = { value: resource, outer: undefined };
  const isEmbedded = (key: string): boolean => type.embedded.has(key);
  return isKnown
    ? visibility.data(
        { source: resource, shown: resource },
        type.type,
        options.type,
        ancestors,
        isEmbedded,
      )
    : {};
}

/** Whether a state may be named. An interceptor of the app's own might hide anything, so with one it may not. */
export function isStateVisible(
  state: string,
  { type, resource }: TypedResource,
  { visibility }: Exchange,
): boolean {
  const { projector, serialization } = visibility;
  if (!serialization.isKnown) return false;
  const classes = [type.type, classOf(resource), serialization.options.type];
  const plans = classes.flatMap((it) => (it ? projector.plan(it) : []));
  const { state: source } = type.options;
  const holders =
    typeof source === 'string'
      ? [source]
      : Object.keys(resource).filter((key) => textOf(resource[key]) === state);
  return !holders.some((key) => plans.some((plan) => hides(plan, key)));
}
