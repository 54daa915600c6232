import { ConflictException, ForbiddenException, NotFoundException } from '@nestjs/common';
import type { Offer } from '../registry/offer.js';
import type { TypedResource } from '../registry/url-builder.js';
import { meetsRules, stateOf, type ControlsDraft } from '../representation/controls.js';
import type { Exchange } from '../representation/exchange.js';
import { explainRefusal } from '../representation/refusal.js';
import { typedResource } from '../result/recognition.js';
import { isRecord } from '../support/objects.js';
import { checkPreconditions } from './preconditions.js';
import type { ResourceLoader } from './resource-loader.js';

/** What the checks before a handler leave behind. */
export interface Enforced {
  /** What the `@Loader` found. */
  loaded: object | undefined;
  /** What a refused caller can do instead. */
  alternatives: ControlsDraft | undefined;
}

/**
 * Holds a request to what is offered: 404, then 403, 409 and 412. It asks the very functions that
 * decide what a response offers.
 */
export async function enforce(
  exchange: Exchange & Enforced,
  offer: Offer,
  loader: ResourceLoader | undefined,
): Promise<void> {
  const { caller } = exchange;
  const item = loader && (await load(exchange, loader));
  // Without a loader there is no resource to hold the rules against.
  if (offer.scope === 'item' && !item) return checkPreconditions(exchange, item);
  if (!(await caller.allows(offer, item?.resource))) {
    const what = item ? `this ${item.type.kind.name}` : 'this collection';
    throw new ForbiddenException(`You are not allowed '${offer.transition.name}' on ${what}.`);
  }
  if (meetsRules(offer, item, item && stateOf(item, exchange), exchange)) {
    return checkPreconditions(exchange, item);
  }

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

async function load(exchange: Exchange & Enforced, loader: ResourceLoader): Promise<TypedResource> {
  const { request, caller, transition } = exchange;
  const found = await loader(request, caller.context);
  if (!isRecord(found))
    throw new NotFoundException(`There is no such ${transition.owner?.kind.name}.`);
  exchange.loaded = found;
  return typedResource(found, transition.owner, undefined, exchange);
}
