import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { splitTarget } from '../support/url.js';
import { BodyProbe } from './body-probe.js';
import type { HttpRequest } from './http.js';

/** The media type of an HTML form. */
export const FORM_TYPE = 'application/x-www-form-urlencoded';
/** The media type of a form with files. */
export const MULTIPART_TYPE = 'multipart/form-data';
/** Has Fastify leave a body in its stream, rather than refuse it. */
const UNREAD_TYPE = 'application/x.nestjs-hypermedia.unread';
const JSON_TYPE = 'application/json';
const DECLARED = Symbol('declared Content-Type');

type Next = (error?: unknown) => void;
type Middleware = (request: IncomingMessage & HttpRequest, response: unknown, next: Next) => void;
type FastifyRequest = HttpRequest & { raw: IncomingMessage; [DECLARED]?: string };

interface Express {
  use(middleware: Middleware): void;
  router: { stack: { handle: Middleware; match(path: string): boolean }[] };
}

interface Fastify {
  hasContentTypeParser(type: string): boolean;
  addContentTypeParser(
    type: string,
    parser: (request: unknown, payload: unknown, done: Next) => void,
  ): void;
  addHook(name: 'onRoute', hook: (route: Record<string, unknown>) => void): void;
}

/** A request's media type, in lower case and without parameters; `''` if it names none. */
export function mediaTypeOf(headers: IncomingHttpHeaders): string {
  return (headers['content-type']?.split(';', 1)[0] ?? '').trim().toLowerCase();
}

/** Whether a media type is JSON or built on it. */
export function isJsonType(type: string): boolean {
  return type === JSON_TYPE || type.endsWith('+json');
}

/** Whether a request says that it has content. */
export function hasBody(headers: IncomingHttpHeaders): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/** Node's own request, which is the stream of the body. */
export function streamOf(request: HttpRequest): IncomingMessage {
  return (request as Partial<FastifyRequest>).raw ?? (request as unknown as IncomingMessage);
}

/** Which requests the library has a say in. */
export interface Claims {
  /** Whether the request is for a transition. */
  isOurs(request: HttpRequest): boolean;
  /** Whether its body is an upload that the library will read. */
  isUpload(request: HttpRequest, type: string): boolean;
}

/**
 * Has the app's own JSON parser read the `+json` bodies of transitions, so that its size limit,
 * `verify` hook and raw body hold for them too. The parser is shown `application/json`; the handler
 * sees the header as it was sent.
 */
export function extendBodyParsers(adapter: AbstractHttpAdapter, claims: Claims): void {
  if (adapter.getType() === 'express') extendExpress(adapter.getInstance<Express>(), claims);
  if (adapter.getType() === 'fastify') extendFastify(adapter.getInstance<Fastify>(), claims);
}

function probe(request: IncomingMessage): void {
  const { headers } = request;
  if (!hasBody(headers) || (headers['content-encoding'] ?? 'identity') !== 'identity') return;
  const type = mediaTypeOf(headers);
  if (type === FORM_TYPE || isJsonType(type)) BodyProbe.attach(request, type === FORM_TYPE);
}

const asJson = (declared: string): string => declared.replace(/^[^;]*/, JSON_TYPE);

function extendExpress(app: Express, claims: Claims): void {
  const { stack } = app.router;
  const layers = stack.filter(({ handle }) => handle.name === 'jsonParser');

  app.use(function hypermediaBodyProbe(request, _, next) {
    probe(request);
    next();
  });
  stack.unshift(...stack.splice(-1));

  app.use(function hypermediaJsonParser(request, response, next) {
    const { headers } = request;
    const declared = headers['content-type'];
    const isUnread = declared !== undefined && request.body === undefined && request.readable;
    if (!isUnread || !mediaTypeOf(headers).endsWith('+json') || !claims.isOurs(request))
      return next();
    const { path } = splitTarget(request.url);
    const parsers = layers.filter((layer) => layer.match(path)).map((layer) => layer.handle);
    headers['content-type'] = asJson(declared);
    const parse = (index: number, error?: unknown): void => {
      const parser = parsers[index];
      if (parser && !error) return parser(request, response, (it) => parse(index + 1, it));
      headers['content-type'] = declared;
      next(error);
    };
    parse(0);
  });
}

function extendFastify(app: Fastify, claims: Claims): void {
  /** The type to show the parsers instead: `''` for none, `undefined` to leave it. */
  const substitute = (request: FastifyRequest, declared: string): string | undefined => {
    const { headers, httpVersionMajor } = request.raw;
    const type = mediaTypeOf(headers);
    if (!hasBody(headers) && httpVersionMajor === 1) {
      // Fastify refuses an empty body that has a type, and some clients send one with every request.
      return type !== '' && type !== FORM_TYPE && claims.isOurs(request) ? '' : undefined;
    }
    if (type === JSON_TYPE || (type !== '' && app.hasContentTypeParser(type))) return undefined;
    if (claims.isUpload(request, type)) return UNREAD_TYPE;
    return type.endsWith('+json') && claims.isOurs(request) ? asJson(declared) : undefined;
  };

  app.addContentTypeParser(UNREAD_TYPE, (_request, _payload, done) => done(null));
  const preParsing = (
    request: FastifyRequest,
    _reply: unknown,
    _payload: unknown,
    done: Next,
  ): void => {
    const { headers } = request.raw;
    const declared = headers['content-type'] ?? '';
    probe(request.raw);
    const shown = substitute(request, declared);
    if (shown !== undefined) {
      request[DECLARED] = declared;
      headers['content-type'] = shown || undefined;
    }
    done();
  };
  const preValidation = (request: FastifyRequest, _reply: unknown, done: Next): void => {
    const declared = request[DECLARED];
    if (declared !== undefined) request.raw.headers['content-type'] = declared || undefined;
    done();
  };
  // On each route rather than on the app, so that a GET pays nothing.
  app.addHook('onRoute', (route) => {
    if (route.method === 'GET' || route.method === 'HEAD') return;
    route.preParsing = [route.preParsing ?? [], preParsing].flat();
    route.preValidation = [preValidation, route.preValidation ?? []].flat();
  });
}

/** Whether the platform's parsers decode the charset that a request declares. Fastify's do not. */
export function decodesCharsets(request: HttpRequest): boolean {
  return !('raw' in request);
}
