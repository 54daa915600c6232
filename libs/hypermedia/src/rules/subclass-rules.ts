import type { ApiVersion } from '../registry/api-version.js';
import type { Offer } from '../registry/offer.js';
import { isA, type ResourceType } from '../registry/resource-types.js';
import type { TransitionType } from '../registry/transitions.js';
import type { Exchange } from '../representation/exchange.js';
import type { Bag } from '../support/types.js';

/* A subclass may have a transition of the same name. Its rules hold by the base class's route too. */

/** The transition that a resource's own class has in the place of this one. */
export function replacementOf(
  { owner, name }: TransitionType,
  type: ResourceType,
  apiVersion: ApiVersion,
): Offer | undefined {
  if (!owner || type === owner || !isA(type, owner)) return undefined;
  const found = apiVersion.offers(type).onItem.find((it) => it.transition.name === name);
  return found?.transition.isEnforced && found.transition.owner !== owner ? found : undefined;
}

/**
 * The replacements whose listed guards refuse the caller. They are asked when guards are, though it is
 * not yet known which class the resource has: later, the app's interceptors may hold a connection
 * that they need.
 */
export async function barredOf(
  exchange: Exchange,
  offer: Offer,
  replacements: readonly Offer[],
): Promise<TransitionType[]> {
  const resource: Bag = {};
  for (const [property, name] of offer.ids) resource[property] = exchange.params[name];
  const context = { ...exchange, onMissing: () => undefined };
  const barred: TransitionType[] = [];
  for (const it of replacements) {
    const type = it.transition.owner as ResourceType;
    const href = it.url({ type, resource, parent: undefined }, context) ?? exchange.href;
    if (!(await exchange.caller.mayReach(it, href))) barred.push(it.transition);
  }
  return barred;
}
