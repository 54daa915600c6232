import type { IncomingMessage } from 'node:http';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { perObject } from '../support/memo.js';
import { splitTarget } from '../support/url.js';
import { BodyProbe } from './body-probe.js';
import type { HttpRequest } from './http.js';
import {
  awaitContent,
  FORM_TYPE,
  hasBody,
  hasUnstatedLength,
  isJsonType,
  isUnread,
  JSON_TYPE,
  mediaTypeOf,
  restoreContentType,
  showContentType,
  streamOf,
} from './request-body.js';
import { isXmlType, limitOf } from './xml-body.js';

/** Has Fastify leave a body in its stream, rather than refuse it. */
const UNREAD_TYPE = 'application/x.nestjs-hypermedia.unread';

type Next = (error?: unknown) => void;
type Middleware = (request: IncomingMessage & HttpRequest, response: unknown, next: Next) => void;

/** Tracing leaves the function that it has wrapped on the wrapper. */
type Traced = Middleware & { __original?: Middleware };

/** Middleware in the stack of Express's router, or in that of Nest's own for Node. */
interface Layer {
  handle?: Traced;
  match?(path: string): boolean;
  handler?: Traced;
  matcher?: ((path: string) => unknown) | null;
}

interface Router {
  use(middleware: Middleware): void;
  router?: { stack: Layer[] };
  stack?: Layer[];
}

interface Fastify {
  hasContentTypeParser(type: string): boolean;
  addContentTypeParser(
    type: string,
    parser: (request: unknown, payload: unknown, done: Next) => void,
  ): void;
  addHook(name: 'onRoute', hook: (route: Record<string, unknown>) => void): void;
}

/** Which requests the library has a say in. */
export interface Claims {
  /** Whether the request is for a transition, and is not to be left alone under `transparent`. */
  isOurs(request: HttpRequest): boolean;
  /** Whether its XML body is a form that the library will read. */
  isXmlForm(request: HttpRequest): boolean;
  /** Takes that body out of its stream, if it has no more bytes than this. */
  takeXml(request: HttpRequest, limit: number): Promise<void>;
  /** Whether its body is an upload that the library will read. */
  isUpload(request: HttpRequest): boolean;
}

/**
 * Has the app's own JSON parser read the `+json` bodies of transitions, so that its size limit,
 * `verify` hook and raw body hold for them too. The parser is shown `application/json`; the handler
 * sees the header as it was sent.
 */
export function extendBodyParsers(adapter: AbstractHttpAdapter, claims: Claims): void {
  const type = adapter.getType();
  if (type === 'express' || type === 'node')
    extendMiddleware(adapter.getInstance<Router>(), claims);
  if (type === 'fastify') extendFastify(adapter.getInstance<Fastify>(), claims);
}

function probe(request: HttpRequest): void {
  const { headers } = request;
  if (!hasBody(request) || (headers['content-encoding'] ?? 'identity') !== 'identity') return;
  const type = mediaTypeOf(headers);
  if (type === FORM_TYPE || isJsonType(type))
    BodyProbe.attach(streamOf(request), type === FORM_TYPE);
}

const isUnreadXml = (request: HttpRequest, claims: Claims): boolean =>
  isXmlType(mediaTypeOf(request.headers)) &&
  hasBody(request) &&
  isUnread(request) &&
  claims.isXmlForm(request);

const asJson = ({ headers }: HttpRequest): string | undefined =>
  headers['content-type']?.replace(/^[^;]*/, JSON_TYPE);

/**
 * A parser can be anywhere and have any name, so all middleware is shown `application/json` until the
 * body is read. Only where body-parser's own function is in plain sight does that wait: then a parser
 * that the app has for the declared type gets its turn first, and that function is called again.
 */
function extendMiddleware(app: Router, claims: Claims): void {
  const { stack = [] } = app.router ?? app;
  const known = stack.flatMap((layer) => {
    const given = layer.handle ?? layer.handler;
    const parser = given?.__original ?? given;
    const isAt = (path: string): unknown => layer.match?.(path) ?? layer.matcher?.(path) ?? true;
    return parser?.name === 'jsonParser' ? { parser, isAt } : [];
  });
  const parsersFor = ({ url }: HttpRequest): Middleware[] =>
    known.filter((it) => it.isAt(splitTarget(url).path)).map((it) => it.parser);
  const disguise = (request: IncomingMessage & HttpRequest, isDue: () => boolean): boolean => {
    if (!mediaTypeOf(request.headers).endsWith('+json') || !hasBody(request)) return false;
    if (!request.readable || !isUnread(request) || !isDue() || !claims.isOurs(request))
      return false;
    showContentType(request, asJson(request));
    request.once('end', () => restoreContentType(request));
    return true;
  };

  app.use(function hypermediaBodyProbe(request, _, next) {
    probe(request);
    disguise(request, () => parsersFor(request).length === 0);
    next();
  });
  stack.unshift(...stack.splice(-1));

  const limitFor = perObject((parser: Middleware) => limitOf(parser));
  app.use(function hypermediaJsonParser(request, response, next) {
    if (isUnreadXml(request, claims)) {
      const [parser] = parsersFor(request);
      const limit = parser ? limitFor(parser) : limitOf(undefined);
      return void limit.then((it) => claims.takeXml(request, it)).then(() => next(), next);
    }
    if (!disguise(request, () => true)) return next();
    const parsers = parsersFor(request);
    const parse = (index: number, error?: unknown): void => {
      const parser = parsers[index];
      if (parser && !error) parser(request, response, (it) => parse(index + 1, it));
      else next(error);
    };
    parse(0);
  });
}

function extendFastify(app: Fastify, claims: Claims): void {
  const disguise = (request: HttpRequest): void => {
    const type = mediaTypeOf(request.headers);
    probe(request);
    if (!hasBody(request)) {
      // Fastify refuses an empty body that has a type, and some clients send one with every request.
      const isRefused = type !== '' && (type !== FORM_TYPE || !streamOf(request).readable);
      if (isRefused && claims.isOurs(request)) showContentType(request, undefined);
    } else if (type !== JSON_TYPE && (type === '' || !app.hasContentTypeParser(type))) {
      if (claims.isUpload(request) || isUnreadXml(request, claims))
        showContentType(request, UNREAD_TYPE);
      else if (type.endsWith('+json') && claims.isOurs(request))
        showContentType(request, asJson(request));
    }
  };

  app.addContentTypeParser(UNREAD_TYPE, (_request, _payload, done) => done(null));
  const preParsing = (request: HttpRequest, _reply: unknown, _body: unknown, done: Next): void => {
    const proceed = (): void => (disguise(request), done());
    if (hasUnstatedLength(request) && (claims.isOurs(request) || claims.isUpload(request)))
      awaitContent(request, proceed);
    else proceed();
  };
  const preValidation = (request: HttpRequest, _reply: unknown, done: Next): void => {
    restoreContentType(request);
    if (!isUnreadXml(request, claims)) return done();
    const { bodyLimit } = (request as HttpRequest & { routeOptions: { bodyLimit: number } })
      .routeOptions;
    claims.takeXml(request, bodyLimit).then(() => done(), done);
  };
  // On each route rather than on the app, so that a GET pays nothing.
  app.addHook('onRoute', (route) => {
    if (route.method === 'GET' || route.method === 'HEAD') return;
    route.preParsing = [route.preParsing ?? [], preParsing].flat();
    route.preValidation = [preValidation, route.preValidation ?? []].flat();
  });
}

/** Whether the platform's parsers decode the charset that a request declares. Only Express's do. */
export function decodesCharsets(request: HttpRequest): boolean {
  return 'acceptsCharsets' in request;
}
