import { ConflictException } from '@nestjs/common';
import { outputOf } from '../forms/standard-schema.js';
import type { TypedResource } from '../registry/url-builder.js';
import { stateOf, type ControlsDraft } from '../representation/controls.js';
import { explainRefusal, possibleIn } from '../representation/refusal.js';
import type { Failed } from '../rules/enforce.js';
import { isObject } from '../support/objects.js';
import { withoutLifetime } from './cache-control.js';
import type { HttpExchange } from './exchange.js';
import { renderingOf, type Rendering } from './rendering.js';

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
  const { item } = conflict;
  const rendering = renderingOf(exchange);
  const isSerializationKnown =
    rendering.isSerializationKnown || (!!item && (await schemaKeepsState(item, rendering)));
  const refusal = explainRefusal(conflict, { ...rendering, isSerializationKnown });
  await exchange.pending.finish(() => undefined);
  const possible = possibleIn(refusal);
  const { reason: message, state } = refusal;
  const body = { message, error: 'Conflict', statusCode: 409, state, possible };
  throw Object.defineProperty(new ConflictException(body), ALTERNATIVES, { value: refusal });
}

/** Whether only Nest's schema serializer could hide a state, and the self route's schema lets it through. */
async function schemaKeepsState(item: TypedResource, rendering: Rendering): Promise<boolean> {
  const { app, apiVersion, visibility, platform } = rendering;
  const self = app.endpoints.get(apiVersion.offers(item.type).self?.transition.route);
  const { isKnownBySchema, schema } = (self?.visibility ?? visibility).serialization;
  if (platform || !isKnownBySchema || !visibility.serialization.isKnownBySchema) return false;
  if (!schema) return true;
  const resource = await outputOf(schema, item.resource);
  return (
    isObject(resource) && stateOf({ ...item, resource }, rendering) === stateOf(item, rendering)
  );
}

/** The links and forms that go with such a 409. */
export function alternativesOf(exception: unknown): ControlsDraft | undefined {
  return isObject(exception) ? (exception[ALTERNATIVES as never] as ControlsDraft) : undefined;
}
