import { serialize } from '../platform/interceptors.js';
import { attempt } from '../support/awaitable.js';
import { entryPointResponse } from './entry-point-response.js';
import type { HttpExchange } from './exchange.js';
import { hypermediaResponse, NoSuchChoices } from './hypermedia-response.js';
import { plainResponse } from './plain-response.js';
import type { View } from './query-keys.js';
import { isOwnAnswer, renderingOf, type Handled } from './rendering.js';
import { setCaching } from './result-headers.js';

/**
 * Picks how a handler's result is answered, and returns what Nest should send, or a promise of it. The
 * handler has done its work, so if that fails the caller gets plain JSON and not an error that invites
 * a second try.
 */
export function respond(exchange: HttpExchange, view: View, handled: Handled): unknown {
  const { app, format, transition } = exchange;
  if (isOwnAnswer(handled.sent, exchange)) return (setCaching(exchange), handled.sent);
  if (!exchange.negotiated.variant) throw app.negotiator.notAcceptable();
  const rendering = renderingOf(exchange, handled);
  if (transition.route.controller === app.ownRoutes.controller)
    return entryPointResponse(rendering);

  const fallBack = (error: unknown): unknown => {
    if (error instanceof NoSuchChoices) throw error;
    if (handled.isSerializerSkipped) {
      // What makes the serializer throw is an error for every caller.
      const sent = serialize(handled.sent, exchange.visibility.serialization.options);
      return respond(exchange, view, { ...handled, sent, isSerializerSkipped: false });
    }
    const what = format ? 'answers in plain JSON' : 'answers without its links and validators';
    exchange.registry.warn(
      `${transition.where} ${what} where its result cannot be rendered.`,
      (error as Error | undefined)?.stack,
    );
    setCaching(exchange);
    // Hooks and middleware may hide data from callers of JSON alone.
    if (format) exchange.request.headers.accept = 'application/json';
    return handled.sent;
  };
  return attempt(
    () =>
      format
        ? hypermediaResponse(format, rendering, view, handled)
        : plainResponse(rendering, handled),
    fallBack,
  );
}
