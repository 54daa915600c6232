import { hrefOf } from '../formats/model-helpers.js';
import type { Format } from '../model/format.js';
import type { Link } from '../model/link.js';
import { addLinkHeader, isSent, isStreamed, payload, setHeader } from '../platform/http.js';
import { asPlatformWouldSend } from '../platform/serializers.js';
import type { TypedResource } from '../registry/url-builder.js';
import { writeWithin } from '../representation/budget.js';
import { buildEntryPoint } from '../representation/entry-point.js';
import { pageLinks } from '../representation/page-links.js';
import { buildContent, type Content } from '../representation/representation.js';
import { readResult, soleResource, type Result } from '../result/result.js';
import type { Outcome } from '../representation/exchange.js';
import { isThenable } from '../support/objects.js';
import { makePrivate, setCacheControl } from './cache-control.js';
import type { HttpExchange } from './exchange.js';
import { envelopeOf } from './envelope.js';
import { setFormatHeaders, setLanguage, setVary } from './headers.js';
import { setValidators } from './validators.js';

/** Proxies refuse a response whose headers are too large: nginx's default is 4 kB for all of them. */
const MAX_LINK_HEADER = 3000;

/** Turns a handler's result into what Nest should send, or a promise of it. */
export function respond(exchange: HttpExchange, outcome: Outcome): unknown {
  const { variant, app, endpoint } = exchange;
  if (isNotOurs(exchange, outcome.shown)) {
    setCaching(exchange);
    return outcome.shown;
  }
  if (!variant) throw app.negotiator.notAcceptable();
  const { format } = variant;
  if (endpoint.transition.route.controller === app.ownRoutes.controller)
    return entryPoint(exchange);
  if (!format) {
    const isEmpty = conclude(exchange, readResult(outcome, endpoint.id), () =>
      plainText(outcome.shown),
    );
    return isEmpty ? undefined : outcome.shown;
  }
  const render = (shown: unknown): unknown =>
    renderIn(format, exchange, readResult({ source: outcome.source, shown }, endpoint.id));
  const shown = asPlatformWouldSend(exchange.request, exchange.response, outcome.shown);
  return isThenable(shown) ? shown.then(render) : render(shown);
}

function renderIn(format: Format, exchange: HttpExchange, result: Result): unknown {
  const { app } = exchange;
  const { maxBytes } = app.settings;
  const finish = (text: string): unknown => {
    // Also on a 304, whose headers replace those that a cache holds.
    const type = setOwnHeaders(exchange, format);
    return conclude(exchange, result, () => text)
      ? undefined
      : payload(exchange.response, type, text);
  };
  const isRedirected = format.isForBrowsers === true && exchange.transition.method !== 'GET';
  if (maxBytes !== undefined && !isRedirected) {
    return writeWithin(maxBytes, result, exchange, (it) => write(exchange, format, it)).then(
      finish,
    );
  }
  const content = buildContent(result, exchange, exchange);
  return exchange.pending.finish(() =>
    isRedirected && seeOther(exchange, content)
      ? undefined
      : finish(write(exchange, format, content)),
  );
}

/** Sends a browser on to the result of a write, so that a reload does not repeat it. */
function seeOther({ response }: HttpExchange, { root }: Content): boolean {
  const href =
    hrefOf(root, 'self') ??
    (Object.keys('data' in root ? root.data : {}).some((key) => root.kind.ids.includes(key))
      ? hrefOf(root, 'collection')
      : undefined);
  if (href === undefined) return false;
  response.statusCode = 303;
  setHeader(response, 'Location', href);
  return true;
}

/** Returns the content type. */
function setOwnHeaders(exchange: HttpExchange, format: Format): string {
  const { mediaType } = exchange;
  if (!format.headers && !format.description) return mediaType;
  return setFormatHeaders(
    exchange,
    envelopeOf(exchange, () => ({})),
    mediaType,
  );
}

/** Whether the handler has answered in its own way: no content, a file, a redirect, its own type. */
export function isNotOurs({ response, endpoint }: HttpExchange, shown: unknown): boolean {
  const { statusCode } = response;
  if (endpoint.transition.route.opaque || shown === undefined) return true;
  if (statusCode === 204 || statusCode === 205 || statusCode >= 300) return true;
  const type = response.getHeader('content-type');
  return isStreamed(shown) || (type !== undefined && !/^application\/json\b/i.test(String(type)));
}

function write(
  exchange: HttpExchange,
  format: Format,
  { root, meta, state, params }: Omit<Content, 'depth'>,
): string {
  const representation = Object.assign(envelopeOf(exchange, params), { root, meta, state });
  return format.write(exchange.translator?.representation(representation) ?? representation);
}

/** Stands for the body that the platform will write. */
function plainText(shown: unknown): string {
  return JSON.stringify(shown, (_, it: unknown) => (typeof it === 'bigint' ? String(it) : it));
}

/** Sets the headers that depend on the result. Returns whether to leave out the body, for a 304. */
function conclude(exchange: HttpExchange, result: Result, body: () => string): boolean {
  const { request, response, app } = exchange;
  // The handler may have replaced it.
  if (response.getHeader('vary') !== 'Accept') setVary(exchange);
  const isNew = response.statusCode === 201 && response.getHeader('location') === undefined;
  const item = isNew || app.hasValidators ? soleResource(result, exchange) : undefined;
  if (exchange.base !== '') {
    if (isNew && item) setLocation(exchange, item);
    const { page, members } = result;
    if (page) setLinkHeader(exchange, pageLinks(page, members?.shown.length ?? 0, exchange));
  }
  setCaching(exchange);
  setLanguage(exchange);
  if (!app.hasValidators || !setValidators(exchange, item, body)) return false;
  response.statusCode = 304;
  // No body is sent for a HEAD anyway, and without one Fastify would state a length of 0.
  return request.method !== 'HEAD';
}

function setLocation(exchange: HttpExchange, item: TypedResource): void {
  const location = exchange.apiVersion.offers(item.type).self?.url(item, exchange);
  if (location !== undefined) setHeader(exchange.response, 'Location', location);
}

/** Adds to the app's own `Link` header (RFC 8288). Of very long links, `next` is the last to go. */
function setLinkHeader({ response }: HttpExchange, links: readonly Link[]): void {
  const textOf = (list: readonly Link[]): string =>
    list.map(({ relation, href }) => `<${href}>; rel="${relation.name}"`).join(', ');
  const next = links.filter(({ relation }) => relation.name === 'next');
  const text = [links, next].map(textOf).find((it) => it.length <= MAX_LINK_HEADER);
  if (text) addLinkHeader(response, text);
}

function setCaching(exchange: HttpExchange): void {
  const { response, endpoint } = exchange;
  const { options, method } = endpoint.transition;
  if (isSent(response)) return;
  if (options.cache && method === 'GET' && response.statusCode < 400)
    setCacheControl(response, options.cache);
  if (exchange.caller.isPersonal) makePrivate(response);
}

/** As plain JSON the entry point is its data, and its URLs by name. */
function entryPoint(exchange: HttpExchange): unknown {
  const { app, variant } = exchange;
  const root = buildEntryPoint(app.entryOffers(exchange.apiVersion), app.settings.api, exchange);
  return exchange.pending.finish(() => {
    const text =
      variant?.format &&
      write(exchange, variant.format, {
        root,
        meta: undefined,
        state: () => undefined,
        params: () => ({}),
      });
    setCaching(exchange);
    setLanguage(exchange);
    if (variant?.format && text !== undefined)
      return payload(exchange.response, setOwnHeaders(exchange, variant.format), text);
    const links = Object.fromEntries(root.links.map(({ relation, href }) => [relation.name, href]));
    return { ...root.data, links };
  });
}
