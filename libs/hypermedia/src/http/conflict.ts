import { ConflictException } from '@nestjs/common';
import type { ControlsDraft } from '../representation/controls.js';
import { explainRefusal } from '../representation/refusal.js';
import type { Failed } from '../rules/enforce.js';
import { isObject } from '../support/objects.js';
import { withoutLifetime } from './cache-control.js';
import type { HttpExchange } from './exchange.js';
import { renderingOf } from './rendering.js';

const ALTERNATIVES = Symbol.for('nestjs-hypermedia:alternatives');

/**
 * Rejects with a refusal as the caller gets it. A 409 says why, and what is possible instead. That asks
 * guards, so it has to wait until the app's interceptors have given their connections back.
 */
export async function explained(
  { error, conflict }: Failed,
  exchange: HttpExchange,
): Promise<never> {
  withoutLifetime(exchange.response);
  if (!conflict) throw error;
  const refusal = explainRefusal(conflict.offer, conflict.item, renderingOf(exchange));
  await exchange.pending.finish(() => undefined);
  const possible = [
    ...refusal.actions.map(({ form }) => form.name),
    ...refusal.links
      .map(({ relation }) => relation.name)
      .filter((it) => it !== 'self' && it !== 'collection'),
  ];
  const { reason: message, state } = refusal;
  const body = { message, error: 'Conflict', statusCode: 409, state, possible };
  throw Object.defineProperty(new ConflictException(body), ALTERNATIVES, { value: refusal });
}

/** The links and forms that go with such a 409. */
export function alternativesOf(exception: unknown): ControlsDraft | undefined {
  return isObject(exception) ? (exception[ALTERNATIVES as never] as ControlsDraft) : undefined;
}
