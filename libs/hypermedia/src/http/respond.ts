import type { Format } from '../model/format.js';
import type { Link } from '../model/link.js';
import { isSent, isStreamed, payload, setHeader } from '../platform/http.js';
import { asPlatformWouldSend } from '../platform/serializers.js';
import type { Subject } from '../registry/url-builder.js';
import { writeWithin } from '../representation/budget.js';
import { buildEntryPoint } from '../representation/entry-point.js';
import { pageLinks } from '../representation/page-links.js';
import { buildContent, type Content } from '../representation/representation.js';
import { readResult, soleSubject, type Result } from '../representation/result.js';
import type { Outcome } from '../representation/scene.js';
import { isThenable } from '../support/objects.js';
import { makePrivate, setCacheControl } from './cache-control.js';
import type { Exchange } from './exchange.js';
import { setValidators } from './validators.js';

/** Proxies refuse a response whose headers are too large: nginx's default is 4 kB for all of them. */
const MAX_LINK_HEADER = 3000;

/** Turns a handler's result into what Nest should send, or a promise of it. */
export function respond(exchange: Exchange, outcome: Outcome): unknown {
  const { variant, app, endpoint } = exchange;
  if (isNotOurs(exchange, outcome.shown)) {
    setCaching(exchange);
    return outcome.shown;
  }
  if (!variant) throw exchange.notAcceptable();
  const { format } = variant;
  if (endpoint.transition.route.controller === app.entryController) return entryPoint(exchange);
  if (!format) {
    const isUnchanged = conclude(exchange, readResult(outcome, endpoint.id), () =>
      plainText(outcome.shown),
    );
    return isUnchanged ? undefined : outcome.shown;
  }
  const render = (shown: unknown): unknown =>
    renderIn(format, exchange, readResult({ source: outcome.source, shown }, endpoint.id));
  const shown = asPlatformWouldSend(exchange.request, exchange.response, outcome.shown);
  return isThenable(shown) ? shown.then(render) : render(shown);
}

function renderIn(format: Format, exchange: Exchange, result: Result): unknown {
  const { app, mediaType } = exchange;
  const send = (text: string): unknown =>
    conclude(exchange, result, () => text)
      ? undefined
      : payload(exchange.response, mediaType, text);
  const { scene } = exchange;
  const { maxBytes } = app.settings;
  if (maxBytes !== undefined) {
    return writeWithin(maxBytes, result, scene, (it) => write(exchange, format, it)).then(send);
  }
  const content = buildContent(result, scene, scene);
  return scene.pending.finish(() => send(write(exchange, format, content)));
}

/** Whether the handler has answered in its own way: no content, a file, a redirect, its own type. */
export function isNotOurs({ response, endpoint }: Exchange, shown: unknown): boolean {
  const { statusCode } = response;
  if (endpoint.transition.route.opaque || shown === undefined) return true;
  if (statusCode === 204 || statusCode === 205 || statusCode >= 300) return true;
  const type = response.getHeader('content-type');
  return isStreamed(shown) || (type !== undefined && !/^application\/json\b/i.test(String(type)));
}

function write(
  exchange: Exchange,
  format: Format,
  { root, meta, params }: Omit<Content, 'depth'>,
): string {
  const { mediaType, api, curie, request } = exchange.envelope(params);
  const representation = { mediaType, api, curie, request, root, meta };
  return format.write(exchange.translator?.representation(representation) ?? representation);
}

/** Stands for the body that the platform will write. */
function plainText(shown: unknown): string {
  return JSON.stringify(shown, (_, it: unknown) => (typeof it === 'bigint' ? String(it) : it));
}

/** Sets the headers that depend on the result. Returns whether the answer has become a 304. */
function conclude(exchange: Exchange, result: Result, body: () => string): boolean {
  const { response, app } = exchange;
  const isNew = response.statusCode === 201 && response.getHeader('location') === undefined;
  const subject = isNew || app.hasValidators ? soleSubject(result, exchange.scene) : undefined;
  if (exchange.base !== '') {
    if (isNew && subject) setLocation(exchange, subject);
    const { page, members } = result;
    if (page) setLinkHeader(exchange, pageLinks(page, members?.shown.length ?? 0, exchange.scene));
  }
  setCaching(exchange);
  exchange.setLanguage();
  if (!app.hasValidators || !setValidators(exchange, subject, body)) return false;
  response.statusCode = 304;
  return true;
}

function setLocation({ response, scene }: Exchange, subject: Subject): void {
  const location = scene.edition.offers(subject.type).self?.url(subject, scene);
  if (location !== undefined) setHeader(response, 'Location', location);
}

/** Adds to the app's own `Link` header (RFC 8288). Of very long links, `next` is the last to go. */
function setLinkHeader({ response }: Exchange, links: readonly Link[]): void {
  const textOf = (list: readonly Link[]): string =>
    list.map(({ relation, href }) => `<${href}>; rel="${relation.name}"`).join(', ');
  const next = links.filter(({ relation }) => relation.name === 'next');
  const text = [links, next].map(textOf).find((it) => it.length <= MAX_LINK_HEADER);
  if (text) setHeader(response, 'Link', [response.getHeader('link') ?? [], text].flat().join(', '));
}

function setCaching(exchange: Exchange): void {
  const { response, endpoint } = exchange;
  const { options, method } = endpoint.transition;
  if (isSent(response)) return;
  if (options.cache && method === 'GET' && response.statusCode < 400)
    setCacheControl(response, options.cache);
  if (exchange.isPersonal) makePrivate(response);
}

/** As plain JSON the entry point is its data, and its URLs by name. */
function entryPoint(exchange: Exchange): unknown {
  const { app, scene, variant, response } = exchange;
  const root = buildEntryPoint(app.entryOffers(scene.edition), app.settings.api, scene);
  return scene.pending.finish(() => {
    const text =
      variant?.format &&
      write(exchange, variant.format, { root, meta: undefined, params: () => ({}) });
    setCaching(exchange);
    exchange.setLanguage();
    if (variant && text !== undefined) return payload(response, variant.mediaType, text);
    const links = Object.fromEntries(root.links.map(({ relation, href }) => [relation.name, href]));
    return { ...root.data, links };
  });
}
