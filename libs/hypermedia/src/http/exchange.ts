import type { Application } from '../boot/application.js';
import type { Endpoint } from '../boot/endpoint.js';
import { baseOf } from '../negotiation/base-url.js';
import { readCarried } from '../negotiation/carried-keys.js';
import type { Negotiated } from '../negotiation/negotiator.js';
import { targetOf, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { hasBody, restoreContentType } from '../platform/request-body.js';
import { asRouted } from '../registry/path-template.js';
import { Pending } from '../representation/caller.js';
import { Carry } from '../representation/carry.js';
import type { Exchange } from '../representation/exchange.js';
import { versionHeaders } from '../representation/request-headers.js';
import { HttpCaller } from '../rules/http-caller.js';
import { EXCHANGE } from '../support/symbols.js';
import { encodeUnsafe, splitTarget } from '../support/url.js';
import { sparseFieldsOf } from './query-keys.js';

/** What a request says by itself. No field changes: each later step returns what it finds. */
export interface HttpExchange extends Exchange {
  readonly app: Application;
  readonly endpoint: Endpoint;
  readonly negotiated: Negotiated;
  readonly caller: HttpCaller;
  /** The query string and the body as they were sent, before any format has read them. */
  readonly query: string;
  readonly body: unknown;
  readonly time: number;
  /** The properties that `?fields=` asks for. */
  readonly fields: readonly string[] | undefined;
  /** Under the `carry` option: the request's values or what is wrong with them, and what puts them into links. */
  readonly carried: ReturnType<typeof readCarried> | undefined;
  readonly carry: Carry | undefined;
}

type Holder = { [EXCHANGE]?: HttpExchange };

/** A request's exchange, if one has begun. */
export const exchangeOf = (request: object): HttpExchange | undefined =>
  (request as Holder)[EXCHANGE];

/** Negotiates the format, the API's version and the base URL. */
export function beginExchange(
  app: Application,
  endpoint: Endpoint,
  request: HttpRequest,
  response: HttpResponse,
): HttpExchange {
  const { negotiator, registry, settings } = app;
  const { transition, visibility, unrepeated } = endpoint;
  const { path: target, query } = splitTarget(targetOf(request));
  restoreContentType(request);
  const negotiated = negotiator.negotiate(request, endpoint.reserved.includes('accept'));
  const { format, mediaType = 'application/json' } = negotiated.variant ?? {};
  const { path, version } = app.routes.arrival(transition.route, request);
  const apiVersion = registry.apiVersion(version);
  const base = baseOf(request, settings);
  const keys = settings.carriedKeys;
  const { isTransparent } = negotiated;
  const carried = keys.length > 0 && !isTransparent ? readCarried(query, keys) : undefined;
  return ((request as Holder)[EXCHANGE] = {
    app,
    endpoint,
    request,
    response,
    negotiated,
    format,
    mediaType,
    registry,
    targets: app.targets,
    apiVersion,
    transition,
    visibility,
    caller: new HttpCaller(app, { request, response, apiVersion, carried: carried?.values }, base),
    pending: new Pending(),
    base,
    path,
    params: request.params ?? {},
    href: base + encodeUnsafe(asRouted(target, path)),
    search: encodeUnsafe(query),
    unrepeated,
    pageKeys: format?.pageKeys,
    headers: versionHeaders(version, registry, mediaType),
    reference: settings.reference
      ? app.ownRoutes.url('reference', { request, base, version })
      : undefined,
    query,
    body: hasBody(request) ? request.body : undefined,
    time: Date.now(),
    fields: settings.sparseFields && !isTransparent ? sparseFieldsOf(query, endpoint) : undefined,
    carried,
    carry:
      carried &&
      new Carry(carried.values, { base, registry, keys, isTransparent: settings.transparent }),
  });
}
