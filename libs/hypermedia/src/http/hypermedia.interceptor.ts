import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { mergeMap, takeLast, type Observable } from 'rxjs';
import { vary, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { OURS } from '../platform/interceptors.js';
import type { Offer } from '../registry/offer.js';
import { isThenable } from '../support/objects.js';
import type { Application } from './application.js';
import { badHost } from './base-url.js';
import { makePrivate } from './cache-control.js';
import { enforce } from './enforce.js';
import { Exchange } from './exchange.js';
import { respond } from './respond.js';
import type { Runtime } from './runtime.js';
import { watch } from './taps.js';

/**
 * Negotiates, enforces, lets the handler run, and writes the response. It is the outermost
 * interceptor: so it can never show what the app's serializer removes, no cache of the app's ever
 * holds its output, and no cache hit gets past its checks.
 */
export class HypermediaInterceptor implements NestInterceptor {
  readonly [OURS] = true;

  constructor(
    private readonly app: Application,
    private readonly runtime: Runtime,
  ) {}

  /** Handles one request. */
  intercept(
    context: ExecutionContext,
    next: CallHandler,
  ): Observable<unknown> | Promise<Observable<unknown>> {
    const { app, runtime } = this;
    const route = app.routes.find(context.getClass(), context.getHandler());
    if (!route || context.getType() !== 'http') return next.handle();
    const request = context.getArgByIndex<HttpRequest>(0);
    const endpoint = app.endpoints.get(route);
    if (!endpoint) return runtime.within(route, request, () => next.handle());

    const exchange = new Exchange(app, endpoint, request, context.getArgByIndex<HttpResponse>(1));
    exchange.hideReservedKeys();
    if (!route.opaque) {
      vary(exchange.response, 'Accept');
      if (!exchange.variant && !endpoint.maySendFile) throw exchange.notAcceptable();
      if (exchange.variant?.format && exchange.base === '') throw badHost();
    }
    const { enforced } = endpoint;
    return runtime.within(route, request, () =>
      enforced ? enforceAndRun(exchange, enforced, next) : run(exchange, next),
    );
  }
}

async function enforceAndRun(
  exchange: Exchange,
  offer: Offer,
  next: CallHandler,
): Promise<Observable<unknown>> {
  await enforce(exchange, offer);
  if (exchange.isPersonal) makePrivate(exchange.response);
  return run(exchange, next);
}

function run(exchange: Exchange, next: CallHandler): Observable<unknown> {
  const { endpoint, request, variant } = exchange;
  const { transition } = endpoint;
  const isHypermedia = variant?.format !== undefined;
  endpoint.submissions.read(request, isHypermedia);
  if (transition.route.opaque) return next.handle();

  const needsSource = endpoint.isIntercepted && (isHypermedia || request.method !== 'GET');
  const sight = needsSource ? watch(request, transition.returns?.ids[0] ?? 'id') : undefined;
  // After a cache hit, the loaded resource still has the hidden properties.
  const fallback = endpoint.isSelf ? exchange.loaded : undefined;
  return next.handle().pipe(
    takeLast(1),
    mergeMap((shown) => {
      const body = respond(exchange, { source: sight ? (sight.source ?? fallback) : shown, shown });
      return isThenable(body) ? body : [body];
    }),
  );
}
