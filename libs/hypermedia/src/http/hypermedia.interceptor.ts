import {
  ForbiddenException,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { of, type Observable } from 'rxjs';
import type { Application } from '../boot/application.js';
import type { Runtime } from '../boot/runtime.js';
import { badHost } from '../negotiation/base-url.js';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import { refuseCrossSite } from '../rules/cross-site.js';
import type { Soon } from '../support/awaitable.js';
import { ONLY_TRANSITIONS, OURS } from '../support/symbols.js';
import { beginExchange, exchangeOf } from './exchange.js';
import { runHandler } from './handler-run.js';
import { setRouteHeaders, setVary } from './headers.js';
import { serveReference } from './reference-response.js';
import { takeInput } from './request-input.js';
import { respond } from './respond.js';

/**
 * Negotiates, reads the input, has the rules and the handler run, and writes the response. It is the
 * outermost interceptor: so it can never show what the app's serializer removes, and no cache of the
 * app's ever holds its output.
 */
export class HypermediaInterceptor implements NestInterceptor {
  readonly [OURS] = 'outermost';

  constructor(
    private readonly app: Application,
    private readonly runtime: Runtime,
  ) {}

  /** Handles one request. */
  intercept(context: ExecutionContext, next: CallHandler): Soon<Observable<unknown>> {
    const { app, runtime } = this;
    if (context.getType() !== 'http') {
      app.warnOutsideHttp(app.routes.find(context.getClass(), context.getHandler().name));
      return next.handle();
    }
    const request = context.getArgByIndex<HttpRequest>(0);
    const response = context.getArgByIndex<HttpResponse>(1);
    const route = app.routes.running(context.getClass(), context.getHandler(), request);
    const endpoint = app.endpoints.get(route);
    // The platform may pick another route than the one that fits a path best.
    if (!endpoint && request.socket && ONLY_TRANSITIONS in request.socket)
      throw new ForbiddenException('An agent can reach only transitions.');
    if (!route) return next.handle();
    if (!endpoint && route.controller === app.ownRoutes.controller)
      return of(serveReference(app, route, request, response));
    if (!endpoint) return runtime.within(route, request, () => next.handle());

    const begun = exchangeOf(request);
    const own =
      begun?.endpoint === endpoint ? begun : beginExchange(app, endpoint, request, response);
    // A guard may have replaced the parameters since it began.
    const { params = own.params } = request;
    const exchange = params === own.params ? own : { ...own, params };
    const { variant, isTransparent } = exchange.negotiated;
    if (app.servesBrowsers && !isTransparent) refuseCrossSite(exchange);
    setRouteHeaders(exchange);
    const input = takeInput(exchange);
    if (!endpoint.transition.isOpaque) {
      setVary(exchange);
      if (!variant && !endpoint.maySendFile) throw app.negotiator.notAcceptable();
      if (exchange.format && exchange.base === '') throw badHost();
    }
    return runtime.within(route, request, () =>
      runHandler(exchange, input, context, next, (handled) => respond(exchange, input, handled)),
    );
  }
}
