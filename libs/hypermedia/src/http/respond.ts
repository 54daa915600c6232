import { NotFoundException } from '@nestjs/common';
import { hrefOf, isCollection } from '../formats/model-helpers.js';
import { listWriterOf } from '../formats/list-writer.js';
import type { Format } from '../model/format.js';
import type { Representation } from '../model/representation.js';
import { skipSendMiddleware } from '../platform/express-json.js';
import { isStreamed, payload, setHeader } from '../platform/http.js';
import { serialize } from '../platform/interceptors.js';
import { asPlatformWouldSend } from '../platform/plain-json.js';
import { writeWithin } from '../representation/budget.js';
import { modifiersForm } from '../representation/carry.js';
import { buildEntryPoint } from '../representation/entry-point.js';
import { choicesIn, withLinkedChoices } from '../representation/linked-choices.js';
import { BATCH, buildContent, type Content } from '../representation/representation.js';
import { withOnlyFields } from '../representation/sparse-fields.js';
import type { Outcome } from '../result/location.js';
import { readResult, type Result } from '../result/result.js';
import { isThenable } from '../support/objects.js';
import { envelopeOf } from './envelope.js';
import type { HttpExchange } from './exchange.js';
import { setFormatHeaders, setLanguage } from './headers.js';
import { ListBytes } from './list-bytes.js';
import { conclude, setCaching } from './result-headers.js';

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
    if (outcome.isSerializerSkipped) return respond(exchange, serialized(outcome, exchange));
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
    return outcome.sent;
  };
  try {
    if (!variant.format) return asPlainJson(exchange, outcome);
    const body = asHypermedia(variant.format, exchange, outcome);
    return isThenable(body) ? body.then(undefined, fallBack) : body;
  } catch (error) {
    return fallBack(error);
  }
}

/** Leaves the fast path. What makes the serializer throw is an error for every caller. */
function serialized(outcome: Handed, exchange: HttpExchange): Handed {
  const { serialization } = (exchange.visibility = exchange.endpoint.visibility);
  const sent = serialize(outcome.sent, serialization.options);
  return { ...outcome, sent, isSerializerSkipped: false };
}

/** Plain JSON gets headers, and keeps its body. */
function asPlainJson(exchange: HttpExchange, outcome: Outcome): unknown {
  const { request, response, app } = exchange;
  // Validators must not spell out what the platform hides, and only a pure serializer may run twice.
  const isReplayed = app.hasValidators && exchange.platformSerialization === 'pure';
  const sent = isReplayed ? asPlatformWouldSend(request, response, outcome.sent) : outcome.sent;
  const result = readResult({ ...outcome, sent }, exchange);
  takeCarried(result, exchange);
  return conclude(exchange, result, () => plainText(sent)) ? undefined : outcome.sent;
}

/** Takes up the carried values that the handler has set for the whole response. */
function takeCarried(result: Result, exchange: HttpExchange): void {
  exchange.carry &&= exchange.carry.with(result.extras);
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
  takeCarried(result, exchange);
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

/** The fast path for a long list, if the format has one and nothing has to see the whole model. */
function listBytesFor(
  format: Format,
  exchange: HttpExchange,
  result: Result,
): ListBytes | undefined {
  if (result.kind !== 'list' || result.length <= BATCH) return undefined;
  const { translate, maxInlineChoices, readsXml } = exchange.app.settings;
  const isChanged = translate ?? maxInlineChoices ?? exchange.carry ?? exchange.fields;
  const writer = isChanged === undefined ? listWriterOf(format) : undefined;
  return (
    writer && new ListBytes(writer, { mediaType: exchange.mediaType, readsXml }, result.length)
  );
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
function seeOther({ response, carry }: HttpExchange, { root }: Content): boolean {
  const href =
    hrefOf(root, 'self') ??
    (Object.keys('data' in root ? root.data : {}).some((key) => root.kind.ids.includes(key))
      ? hrefOf(root, 'collection')
      : undefined);
  if (href === undefined) return false;
  response.statusCode = 303;
  setHeader(response, 'Location', carry?.url(href) ?? href);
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
  let { root } = content;
  if (exchange.fields) root = withOnlyFields(root, exchange.fields);
  if (exchange.carry) root = exchange.carry.root(withModifiers(root, exchange));
  if (most !== undefined) root = withLinkedChoices(root, most, format.name);
  const representation = representationOf(
    exchange,
    root === content.root ? content : { ...content, root },
  );
  return format.write(exchange.translator?.representation(representation) ?? representation);
}

/** The modifiers are advertised where a client starts: at the entry point or, if there is none, at each URL. */
function withModifiers(root: Content['root'], exchange: HttpExchange): Content['root'] {
  const { app, transition, base, registry, carried } = exchange;
  const isStart =
    app.settings.entryPoint === undefined ||
    transition.route.controller === app.ownRoutes.controller;
  const self = isStart && transition.method === 'GET' ? hrefOf(root, 'self') : undefined;
  const form =
    self && modifiersForm(self, carried, { base, registry, keys: app.settings.carriedKeys });
  return form && !root.actions.some((it) => it.form.name === form.form.name)
    ? { ...root, actions: [...root.actions, form] }
    : root;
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
    const carried = exchange.carry?.controls(root) ?? root;
    const links = Object.fromEntries(
      carried.links.map(({ relation, href }) => [relation.name, href]),
    );
    return { ...root.data, links };
  });
}
