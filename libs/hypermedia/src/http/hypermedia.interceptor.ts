import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { map, takeLast, type Observable } from 'rxjs';
import { vary, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { OURS } from '../platform/interceptors.js';
import type { Application } from './application.js';
import { badHost } from './base-url.js';
import { Exchange } from './exchange.js';
import type { Runtime } from './runtime.js';
import { respond } from './respond.js';
import { watch } from './taps.js';

/**
 * Negotiates, lets the handler run, and writes the response. It is the outermost interceptor, so it
 * can never show what the app's serializer removes, and no cache of the app's ever holds its output.
 */
export class HypermediaInterceptor implements NestInterceptor {
  readonly [OURS] = true;

  constructor(
    private readonly app: Application,
    private readonly runtime: Runtime,
  ) {}

  /** Handles one request. */
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { app, runtime } = this;
    const route = app.routes.find(context.getClass(), context.getHandler());
    if (!route || context.getType() !== 'http') return next.handle();
    const request = context.getArgByIndex<HttpRequest>(0);
    const endpoint = app.endpoints.get(route);
    if (!endpoint) return runtime.serve(route, request, next);

    const exchange = new Exchange(app, endpoint, request, context.getArgByIndex<HttpResponse>(1));
    exchange.hideReservedKeys();
    if (route.opaque) return runtime.serve(route, request, next);

    const { variant, response } = exchange;
    vary(response, 'Accept');
    if (!variant && !endpoint.maySendFile) throw exchange.notAcceptable();
    if (variant?.format && exchange.base === undefined) throw badHost();

    const needsSource = variant?.format !== undefined || request.method !== 'GET';
    const id = endpoint.transition.returns?.ids[0] ?? 'id';
    const sight = needsSource && endpoint.isIntercepted ? watch(request, id) : undefined;
    return runtime.serve(route, request, next).pipe(
      takeLast(1),
      map((shown) => respond(exchange, { source: sight ? sight.source : shown, shown })),
    );
  }
}
