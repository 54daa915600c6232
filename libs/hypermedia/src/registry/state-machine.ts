import type { StateMachine } from '../model/link.js';
import { listOf } from '../support/objects.js';
import type { Offer } from './offer.js';
import type { ResourceType } from './resource-types.js';

/** A transition is one step, or one for each of its next states. */
function stepsOf(offer: Offer): { offer: Offer; from?: string[]; to: string | undefined }[] {
  const { from, to, nextStates } = offer.transition;
  if (!nextStates) return from || to !== undefined ? [{ offer, from: from && [...from], to }] : [];
  const { all, byState } = nextStates;
  return all.map((next) => ({
    offer,
    from: [...byState].flatMap(([state, it]) => (it.includes(next) ? state : [])),
    to: next,
  }));
}

/** The state machine that a resource's transitions make; `undefined` if none of them leads anywhere. */
export function machineOf(
  { states: declared, options }: ResourceType,
  offers: readonly Offer[],
): StateMachine | undefined {
  const creating = offers.filter((it) => it.scope === 'collection');
  const declaredSteps = [...creating, ...offers.filter((it) => it.scope === 'item')].flatMap(
    stepsOf,
  );
  if (!declaredSteps.some(({ to }) => to !== undefined)) return undefined;
  const named = declaredSteps.flatMap(({ from, to }) => [...(from ?? []), ...listOf(to)]);
  const external = listOf(options.externalStates).map(String);
  const own = named.filter((it) => !external.includes(it));
  const states = [...new Set([...(declared ?? []), ...own, ...external])];
  const steps = declaredSteps.map(({ offer: { transition, scope }, from, to }) => {
    const sources = scope === 'collection' ? [] : (from ?? states.filter((it) => it !== to));
    return { name: transition.name, title: transition.title, from: sources, to };
  });
  const created = steps.find(({ from, to }) => from.length === 0 && to !== undefined)?.to;
  // Without `states`, their order is only that of the handlers.
  const unreached = declared ? undefined : own.find((it) => !steps.some(({ to }) => to === it));
  return { first: created ?? unreached ?? states[0], states, steps };
}

/** The states that no transition leads to. Where nothing creates the resource, the first state is the start. */
export function unreachedStates({ states, steps }: StateMachine): string[] {
  const isCreated = steps.some(({ from, to }) => from.length === 0 && to !== undefined);
  return states.slice(isCreated ? 0 : 1).filter((state) => !steps.some(({ to }) => to === state));
}
