import { ConflictException, ForbiddenException, NotFoundException } from '@nestjs/common';
import type { Offer } from '../registry/offer.js';
import type { Subject } from '../registry/url-builder.js';
import { meetsRules, stateOf } from '../representation/controls.js';
import { explainRefusal } from '../representation/refusal.js';
import { isRecord, subjectOf } from '../result/typed-resource.js';
import { checkPreconditions } from './preconditions.js';
import type { Exchange } from '../http/exchange.js';

/**
 * Holds a request to what is offered: 404, then 403, 409 and 412. It asks the very functions that
 * decide what a response offers.
 */
export async function enforce(exchange: Exchange, offer: Offer): Promise<void> {
  const { scene, caller } = exchange;
  const subject = await load(exchange, offer);
  // Without a loader there is no resource to hold the rules against.
  if (offer.scope === 'item' && !subject) return checkPreconditions(exchange, subject);
  if (!(await caller.allows(offer, subject?.resource))) {
    const what = subject ? `this ${subject.type.kind.name}` : 'this collection';
    throw new ForbiddenException(`You are not allowed '${offer.transition.name}' on ${what}.`);
  }
  if (meetsRules(offer, subject, subject && stateOf(subject), scene)) {
    return checkPreconditions(exchange, subject);
  }

  const refusal = explainRefusal(offer, subject, scene);
  await scene.pending.finish(() => undefined);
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

async function load(exchange: Exchange, { transition }: Offer): Promise<Subject | undefined> {
  const { request, scene, endpoint } = exchange;
  if (!endpoint.load) return undefined;
  const found = await endpoint.load(request, scene.context);
  if (!isRecord(found))
    throw new NotFoundException(`There is no such ${transition.owner?.kind.name}.`);
  exchange.loaded = found;
  return subjectOf({ source: found, shown: found }, transition.owner, undefined, scene);
}
