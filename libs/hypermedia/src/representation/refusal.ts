import type { Offer } from '../registry/offer.js';
import type { TypedResource } from '../registry/url-builder.js';
import type { ResultContext } from '../result/context.js';
import { isStateVisible } from '../result/state-visibility.js';
import { quoted } from '../support/words.js';
import { addCollectionControls, addItemControls, stateOf, type ControlsDraft } from './controls.js';
import type { Exchange } from './exchange.js';

/** What is not possible, and on what. */
export interface Conflict {
  readonly offer: Offer;
  readonly item: TypedResource | undefined;
  /** The next state that the caller has chosen, if only that stands in the way. */
  readonly chosen: string | undefined;
}

/** Why a transition cannot happen now, and what can. */
export interface Refusal extends ControlsDraft {
  readonly reason: string;
  /** The resource's state, unless it is hidden. */
  readonly state: string | undefined;
}

/** Explains a transition that is not possible. Its controls are final once `exchange.pending` is. */
export function explainRefusal(
  { offer: { transition }, item, chosen }: Conflict,
  exchange: Exchange & ResultContext,
): Refusal {
  const draft: ControlsDraft = { links: [], actions: [], toMany: [] };
  const { name, from, owner } = transition;
  const actual = item && stateOf(item, exchange);
  // The loader's object has passed none of the guards and serializers of a GET, so forms start empty.
  if (item)
    addItemControls(draft, exchange.apiVersion.offers(item.type).onItem, item, actual, exchange);
  else if (owner) addCollectionControls(draft, owner, exchange);

  const what = item ? `this ${item.type.kind.name}` : 'this collection';
  const state = item && actual && isStateVisible(actual, item, exchange) ? actual : undefined;
  if (chosen !== undefined) {
    const next = quoted(transition.nextStates?.byState.get(actual ?? '') ?? []);
    const reason = `'${name}' cannot take ${what} to '${chosen}' now, but only to ${next}.`;
    return { ...draft, state, reason };
  }
  if (!from || actual === undefined || (actual !== null && from.has(actual))) {
    return {
      ...draft,
      state,
      reason: `'${name}' is not possible now: ${what} does not meet its condition.`,
    };
  }
  const now = state === undefined ? 'is in another state' : `is '${state}'`;
  const needed = from.size === 1 ? 'the state' : 'one of the states';
  return {
    ...draft,
    state,
    reason: `'${name}' needs ${needed} ${quoted(from)}, and ${what} ${now}.`,
  };
}

/** The names of the transitions among some controls. */
export function possibleIn({ actions, links }: ControlsDraft): string[] {
  const rels = links.map(({ relation }) => relation.name);
  return [
    ...actions.map(({ form }) => form.name),
    ...rels.filter((it) => it !== 'self' && it !== 'collection'),
  ];
}
