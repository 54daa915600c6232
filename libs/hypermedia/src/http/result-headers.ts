import type { Link } from '../model/link.js';
import { addLinkHeader, isSent, setHeader, withholdETag } from '../platform/http.js';
import type { TypedResource } from '../registry/url-builder.js';
import { pageLinks } from '../representation/page-links.js';
import type { Result } from '../result/result.js';
import { makePrivate, setCacheControl, withoutLifetime } from './cache-control.js';
import type { HttpExchange } from './exchange.js';
import { setLanguage, setVary } from './headers.js';
import type { Rendering } from './rendering.js';
import { isOfAnother, setValidators } from './validators.js';

/** Proxies refuse a response whose headers are too large: nginx's default is 4 kB for all of them. */
const MAX_LINK_HEADER = 3000;

/** Takes up the carried values that the handler has set for the whole response. */
export function withCarried(rendering: Rendering, { extras }: Result): Rendering {
  return rendering.carry ? { ...rendering, carry: rendering.carry.with(extras) } : rendering;
}

/** Sets the headers that depend on the result. Returns whether to leave out the body, for a 304 or 412. */
export function conclude(
  exchange: Rendering,
  result: Result,
  body: () => string | Buffer,
): boolean {
  const { request, response, app } = exchange;
  // The handler may have replaced it.
  if (response.getHeader('vary') !== 'Accept') setVary(exchange);
  const isNew =
    [201, 202].includes(response.statusCode) && response.getHeader('location') === undefined;
  const item = result.kind === 'single' && result.item.isResource ? result.item : undefined;
  if (exchange.base !== '') {
    if (isNew && item) setUrlOf(item, 'Location', exchange);
    if (result.kind === 'list' && result.paging)
      setLinkHeader(exchange, pageLinks(result.paging, exchange));
  }
  setCaching(exchange);
  setLanguage(exchange);
  if (!app.hasValidators) return false;
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    if (item && response.statusCode === 200 && exchange.base !== '')
      setUrlOf(item, 'Content-Location', exchange);
    if (isOfAnother(result, exchange)) {
      if (!exchange.negotiated.isTransparent) withholdETag(response);
      return false;
    }
  }
  const isSentKnown = exchange.format !== undefined || exchange.platform?.isPure !== false;
  const status = setValidators(exchange, item, isSentKnown, body);
  if (status === undefined) return false;
  response.statusCode = status;
  if (status === 412) withoutLifetime(response);
  // No body is sent for a HEAD anyway, and without one Fastify would state a length of 0.
  return request.method !== 'HEAD';
}

function setUrlOf(item: TypedResource, header: string, exchange: HttpExchange): void {
  const { response, apiVersion } = exchange;
  const url = apiVersion.offers(item.type).self?.url(item, exchange);
  if (url !== undefined && response.getHeader(header) === undefined)
    setHeader(response, header, exchange.carry?.url(url) ?? url);
}

/** Adds to the app's own `Link` header (RFC 8288). Of very long links, `next` is the last to go. */
function setLinkHeader({ response, carry }: HttpExchange, links: readonly Link[]): void {
  const textOf = (list: readonly Link[]): string =>
    list
      .map(({ relation, href }) => `<${carry?.url(href) ?? href}>; rel="${relation.name}"`)
      .join(', ');
  const next = links.filter(({ relation }) => relation.name === 'next');
  const text = [links, next].map(textOf).find((it) => it.length <= MAX_LINK_HEADER);
  if (text) addLinkHeader(response, text);
}

/** Sets `Cache-Control`, by the transition's `cache` and by whether the response depends on the caller. */
export function setCaching(exchange: HttpExchange): void {
  const { response, endpoint } = exchange;
  const { options, method } = endpoint.transition;
  if (isSent(response)) return;
  if (options.cache && method === 'GET' && response.statusCode < 400)
    setCacheControl(response, options.cache);
  if (exchange.caller.isPersonal) makePrivate(response);
}
