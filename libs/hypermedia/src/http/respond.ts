import { NotFoundException } from '@nestjs/common';
import { hrefOf, isCollection } from '../formats/model-helpers.js';
import { listWriterOf } from '../formats/list-writer.js';
import type { Format } from '../model/format.js';
import type { Link } from '../model/link.js';
import type { Representation } from '../model/representation.js';
import { skipSendMiddleware } from '../platform/express-json.js';
import {
  addLinkHeader,
  isSent,
  isStreamed,
  payload,
  setHeader,
  withholdETag,
} from '../platform/http.js';
import { serialize } from '../platform/interceptors.js';
import { asPlatformWouldSend } from '../platform/plain-json.js';
import type { TypedResource } from '../registry/url-builder.js';
import { writeWithin } from '../representation/budget.js';
import { buildEntryPoint } from '../representation/entry-point.js';
import { choicesIn, withLinkedChoices } from '../representation/linked-choices.js';
import { pageLinks } from '../representation/page-links.js';
import { buildContent, type Content } from '../representation/representation.js';
import type { Outcome } from '../result/location.js';
import { readResult, type Result } from '../result/result.js';
import { isThenable } from '../support/objects.js';
import { makePrivate, setCacheControl } from './cache-control.js';
import { envelopeOf } from './envelope.js';
import type { HttpExchange } from './exchange.js';
import { setFormatHeaders, setLanguage, setVary } from './headers.js';
import { ListBytes } from './list-bytes.js';
import { isOfAnother, setValidators } from './validators.js';

/** Proxies refuse a response whose headers are too large: nginx's default is 4 kB for all of them. */
const MAX_LINK_HEADER = 3000;

class NoSuchChoices extends NotFoundException {}

/** A result as it reaches the outermost interceptor. */
export interface Handed extends Outcome {
  /** Whether `sent` is still to be serialized, which the library has taken on. */
  readonly isSerializerSkipped: boolean;
}

/**
 * Turns a handler's result into what Nest should send, or a promise of it. The handler has done its
 * work, so if that fails the caller gets plain JSON and not an error that invites a second try.
 */
export function respond(exchange: HttpExchange, outcome: Handed): unknown {
  const { variant, app, transition, registry } = exchange;
  if (isNotOurs(exchange, outcome.sent)) {
    setCaching(exchange);
    return outcome.sent;
  }
  if (!variant) throw app.negotiator.notAcceptable();
  if (transition.route.controller === app.ownRoutes.controller) return entryPoint(exchange);

  const fallBack = (error: unknown): unknown => {
    if (error instanceof NoSuchChoices) throw error;
    const what = variant.format
      ? 'answers in plain JSON'
      : 'answers without its links and validators';
    registry.warn(
      `${transition.where} ${what} where its result cannot be rendered.`,
      (error as Error | undefined)?.stack,
    );
    setCaching(exchange);
    // Hooks and middleware may hide data from callers of JSON alone.
    if (variant.format) exchange.request.headers.accept = 'application/json';
    const { options } = exchange.visibility.serialization;
    return outcome.isSerializerSkipped ? serialize(outcome.sent, options) : outcome.sent;
  };
  try {
    if (!variant.format) return asPlainJson(exchange, outcome);
    const body = asHypermedia(variant.format, exchange, outcome);
    return isThenable(body) ? body.then(undefined, fallBack) : body;
  } catch (error) {
    return fallBack(error);
  }
}

/** Plain JSON gets headers, and keeps its body. */
function asPlainJson(exchange: HttpExchange, outcome: Outcome): unknown {
  const { request, response, app } = exchange;
  // Validators must not spell out what the platform hides, and only a pure serializer may run twice.
  const isReplayed = app.hasValidators && exchange.platformSerialization === 'pure';
  const sent = isReplayed ? asPlatformWouldSend(request, response, outcome.sent) : outcome.sent;
  const result = readResult({ ...outcome, sent }, exchange);
  return conclude(exchange, result, () => plainText(sent)) ? undefined : outcome.sent;
}

function asHypermedia(format: Format, exchange: HttpExchange, outcome: Handed): unknown {
  const { request, response } = exchange;
  if (outcome.isSerializerSkipped) exchange.visibility = exchange.visibility.inPlaceOfSerializer;
  const render = (sent: unknown): unknown =>
    renderIn(format, exchange, readResult({ ...outcome, sent }, exchange));
  if (exchange.platformSerialization === 'none') return render(outcome.sent);
  const sent = asPlatformWouldSend(request, response, outcome.sent);
  return isThenable(sent) ? sent.then(render) : render(sent);
}

function renderIn(format: Format, exchange: HttpExchange, result: Result): unknown {
  const { app } = exchange;
  const { maxBytes } = app.settings;
  if (exchange.choices !== undefined)
    return sendChoices(format, exchange, result, exchange.choices);
  const finish = (text: string | Buffer): unknown => {
    // Also on a 304, whose headers replace those that a cache holds.
    const type = setOwnHeaders(exchange, format);
    const isUnchanged = conclude(exchange, result, () => text);
    exchange.caller.forgetProbes();
    if (exchange.platformSerialization === 'hooks') skipSendMiddleware(exchange.response);
    return isUnchanged ? undefined : payload(exchange.response, type, text);
  };
  const isRedirected = format.isForBrowsers === true && exchange.transition.method !== 'GET';
  if (maxBytes !== undefined && !isRedirected) {
    return writeWithin(maxBytes, result, exchange, (it) => write(exchange, format, it)).then(
      finish,
    );
  }
  const bytes = listBytesFor(format, exchange, result);
  const content = buildContent(result, exchange, exchange, bytes?.add);
  const { root } = content;
  if (bytes && isCollection(root))
    return exchange.pending.finish(() =>
      finish(bytes.finish(root, representationOf(exchange, content))),
    );
  return exchange.pending.finish(() =>
    isRedirected && seeOther(exchange, content)
      ? undefined
      : finish(write(exchange, format, content)),
  );
}

/** A shorter list is written faster as one text. */
const LONG_LIST = 200;

/** The fast path for a long list, if the format has one and nothing has to see the whole model. */
function listBytesFor(
  format: Format,
  exchange: HttpExchange,
  result: Result,
): ListBytes | undefined {
  if (result.kind !== 'list' || result.length < LONG_LIST) return undefined;
  const { translate, maxInlineChoices } = exchange.app.settings;
  const writer = translate || maxInlineChoices !== undefined ? undefined : listWriterOf(format);
  return writer && new ListBytes(writer, exchange.mediaType, result.length);
}

/** Answers with the choices of one field of the resource's forms. */
function sendChoices(
  format: Format,
  exchange: HttpExchange,
  result: Result,
  name: string,
): unknown {
  const { root } = buildContent(result, exchange, exchange);
  return exchange.pending.finish(() => {
    const found = choicesIn(root, name);
    if (!found) throw new NoSuchChoices('No form that is offered here has such choices.');
    const choices = exchange.translator?.choices(found) ?? found;
    const { mediaType, text } = format.writeChoices?.(choices) ?? {
      mediaType: 'application/json',
      text: JSON.stringify(choices.map(({ value, title }) => ({ value, prompt: title }))),
    };
    setCaching(exchange);
    setLanguage(exchange);
    if (exchange.platformSerialization === 'hooks') skipSendMiddleware(exchange.response);
    return payload(exchange.response, mediaType, text);
  });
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
export function isNotOurs({ response, endpoint }: HttpExchange, sent: unknown): boolean {
  const { statusCode } = response;
  if (endpoint.transition.route.opaque || sent === undefined) return true;
  if (statusCode === 204 || statusCode === 205 || statusCode >= 300) return true;
  const type = response.getHeader('content-type');
  return isStreamed(sent) || (type !== undefined && !/^application\/json\b/i.test(String(type)));
}

function representationOf(
  exchange: HttpExchange,
  { root, meta, state, params }: Omit<Content, 'depth'>,
): Representation {
  return Object.assign(envelopeOf(exchange, params), { root, meta, state });
}

function write(exchange: HttpExchange, format: Format, content: Omit<Content, 'depth'>): string {
  const most = format.isForBrowsers ? undefined : exchange.app.settings.maxInlineChoices;
  const shown =
    most === undefined
      ? content
      : { ...content, root: withLinkedChoices(content.root, most, format.name) };
  const representation = representationOf(exchange, shown);
  return format.write(exchange.translator?.representation(representation) ?? representation);
}

/** Stands for the body that the platform will write. */
function plainText(sent: unknown): string {
  try {
    return JSON.stringify(sent);
  } catch {
    // A serializer of the platform's may know what to do with a bigint.
    return JSON.stringify(sent, (_, it: unknown) => (typeof it === 'bigint' ? String(it) : it));
  }
}

/** Sets the headers that depend on the result. Returns whether to leave out the body, for a 304 or 412. */
function conclude(exchange: HttpExchange, result: Result, body: () => string | Buffer): boolean {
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
  const isSentKnown = exchange.format !== undefined || exchange.platformSerialization !== 'hooks';
  const status = setValidators(exchange, item, isSentKnown, body);
  if (status === undefined) return false;
  response.statusCode = status;
  // No body is sent for a HEAD anyway, and without one Fastify would state a length of 0.
  return request.method !== 'HEAD';
}

function setUrlOf(item: TypedResource, header: string, exchange: HttpExchange): void {
  const { response, apiVersion } = exchange;
  const url = apiVersion.offers(item.type).self?.url(item, exchange);
  if (url !== undefined && response.getHeader(header) === undefined)
    setHeader(response, header, url);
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
