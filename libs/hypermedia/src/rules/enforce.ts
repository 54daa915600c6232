import { ConflictException, ForbiddenException, NotFoundException } from '@nestjs/common';
import type { LoaderMethod } from '../registry/loaders.js';
import type { Offer } from '../registry/offer.js';
import { isA, type ResourceType } from '../registry/resource-types.js';
import type { RouteTarget } from '../registry/targets.js';
import type { TypedResource } from '../registry/url-builder.js';
import type { Verdict } from '../representation/caller.js';
import { isInState, stateOf, type ControlsDraft } from '../representation/controls.js';
import type { Exchange } from '../representation/exchange.js';
import { explainRefusal } from '../representation/refusal.js';
import { warnOfMissingProperties } from '../result/missing-properties.js';
import { typedResource } from '../result/recognition.js';
import { after, type Soon } from '../support/awaitable.js';
import type { Bag } from '../support/types.js';
import { checkPreconditions } from './preconditions.js';
import type { ResourceLoader } from './resource-loader.js';
import { and } from './verdict.js';

/** What the checks before a handler leave behind. */
export interface Enforced {
  /** What the `@Loader` found. */
  loaded: object | undefined;
  /** What a refused caller can do instead. */
  alternatives: ControlsDraft | undefined;
}

/** What a route is checked by in one version of the API. */
export interface Enforcement extends RouteTarget {
  readonly load: ResourceLoader | undefined;
}

/**
 * Holds a request to what is offered: 404, then 403, 409 and 412. It asks the very functions that
 * decide what a response offers. A rule that cannot be evaluated throws, which gives a 500.
 */
export function enforce(exchange: Exchange & Enforced, enforcement: Enforcement): Soon<void> {
  const { offer, fault, load, loader } = enforcement;
  if (fault) throw new Error(fault);
  const { owner } = exchange.transition;
  if (!load || !loader || !owner) return checkRules(exchange, offer, undefined);
  return after(load(exchange), (found) =>
    checkRules(exchange, offer, loadedItem(found, owner, loader, exchange)),
  );
}

function checkRules(
  exchange: Exchange & Enforced,
  offer: Offer,
  item: TypedResource | undefined,
): Soon<void> {
  // Without a loader there is no resource to hold the rules against.
  if (offer.scope === 'item' && !item) return checkPreconditions(exchange, offer, item);
  const { caller } = exchange;
  const stricter = item && replacementOf(offer, item, exchange);
  const allowed = and(
    caller.allows(offer, item),
    () => !stricter || mayUse(stricter, item, exchange),
  );
  return after(allowed, (isAllowed) => {
    if (!isAllowed) {
      const what = item ? `this ${item.type.kind.name}` : 'this collection';
      throw new ForbiddenException(`You are not allowed '${offer.transition.name}' on ${what}.`);
    }
    const state = item && stateOf(item, exchange);
    const possible = (it: Offer | undefined): Soon<void> =>
      it &&
      after(isInState(it, state) && caller.meets(it, item), (isMet) =>
        isMet ? undefined : refuse(it, item, exchange),
      );
    return after(
      after(possible(offer), () => possible(stricter)),
      () => checkPreconditions(exchange, offer, item),
    );
  });
}

function loadedItem(
  found: Bag | undefined,
  owner: ResourceType,
  loader: LoaderMethod,
  exchange: Exchange & Enforced,
): TypedResource {
  const { transition, registry } = exchange;
  const { where } = transition;
  const item = found && typedResource(found, registry.typeOf(loader.resource), undefined, exchange);
  if (item && !isA(item.type, owner) && item.type.type === loader.resource) {
    registry.warn(
      `${where} is for ${owner.type.name}, and answers 404 where its loader finds no more than a ${item.type.type.name}. ` +
        `Fix: have the loader return an instance of ${owner.type.name} where it is one.`,
    );
  } else if (
    item &&
    !(item.type.type.prototype instanceof loader.resource || item.type.type === loader.resource)
  ) {
    registry.warn(
      `${where} answers 404, as its loader returns ${item.type.type.name} and not ${loader.resource.name}. ` +
        'Fix: return the resource of its controller, or a row of it.',
    );
  }
  if (!item || !isA(item.type, owner))
    throw new NotFoundException(`There is no such ${owner.kind.name}.`);
  exchange.loaded = found;
  warnOfMissingProperties(item, true, registry);
  return item;
}

/** The transition that a subclass has under the same name, whose rules hold by this route too. */
function replacementOf(
  { transition }: Offer,
  { type }: TypedResource,
  { apiVersion }: Exchange,
): Offer | undefined {
  if (type === transition.owner) return undefined;
  const found = apiVersion.offers(type).onItem.find((it) => it.transition.name === transition.name);
  return found?.transition.owner === transition.owner ? undefined : found;
}

/** Whether the listed guards and the `allow` of another route let the caller. */
function mayUse(offer: Offer, item: TypedResource, exchange: Exchange): Verdict {
  const { caller } = exchange;
  const href = offer.url(item, exchange) ?? exchange.href;
  return and(caller.mayReach(offer, href), () => caller.allows(offer, item));
}

async function refuse(
  offer: Offer,
  item: TypedResource | undefined,
  exchange: Exchange & Enforced,
): Promise<never> {
  const refusal = explainRefusal(offer, item, exchange);
  await exchange.pending.finish(() => undefined);
  exchange.alternatives = refusal;
  const possible = [
    ...refusal.actions.map(({ form }) => form.name),
    ...refusal.links
      .map(({ relation }) => relation.name)
      .filter((it) => it !== 'self' && it !== 'collection'),
  ];
  const { reason: message, state } = refusal;
  throw new ConflictException({ message, error: 'Conflict', statusCode: 409, state, possible });
}
