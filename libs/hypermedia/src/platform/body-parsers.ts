import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { BodyProbe } from './body-probe.js';
import type { HttpRequest } from './http.js';

/** The media type of an HTML form. */
export const FORM_TYPE = 'application/x-www-form-urlencoded';
const JSON_TYPE = 'application/json';
const DECLARED = Symbol('declared Content-Type');

type Next = (error?: unknown) => void;
type Middleware = (request: IncomingMessage & HttpRequest, response: unknown, next: Next) => void;
type FastifyRequest = HttpRequest & { raw: IncomingMessage; [DECLARED]?: string };

interface Express {
  use(middleware: Middleware): void;
  router: { stack: { handle: Middleware }[] };
}

interface Fastify {
  hasContentTypeParser(type: string): boolean;
  addHook(name: string, hook: (request: FastifyRequest, ...rest: never[]) => void): void;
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

/**
 * Has the app's own JSON parser read `+json` bodies on the routes that `isOurs` accepts, so that its
 * size limit, `verify` hook and raw body hold for them too. The parser is shown `application/json`;
 * the handler sees the header as it was sent.
 */
export function extendBodyParsers(
  adapter: AbstractHttpAdapter,
  isOurs: (request: HttpRequest) => boolean,
): void {
  if (adapter.getType() === 'express') extendExpress(adapter.getInstance<Express>(), isOurs);
  if (adapter.getType() === 'fastify') extendFastify(adapter.getInstance<Fastify>(), isOurs);
}

function probe(request: IncomingMessage): void {
  const { headers } = request;
  if (!hasBody(headers) || (headers['content-encoding'] ?? 'identity') !== 'identity') return;
  const type = mediaTypeOf(headers);
  if (type === FORM_TYPE || isJsonType(type)) BodyProbe.attach(request, type === FORM_TYPE);
}

const asJson = (declared: string): string => declared.replace(/^[^;]*/, JSON_TYPE);

function extendExpress(app: Express, isOurs: (request: HttpRequest) => boolean): void {
  const { stack } = app.router;
  const parsers = stack.map((layer) => layer.handle).filter(({ name }) => name === 'jsonParser');

  app.use(function hypermediaBodyProbe(request, _, next) {
    probe(request);
    next();
  });
  stack.unshift(...stack.splice(-1));

  app.use(function hypermediaJsonParser(request, response, next) {
    const { headers } = request;
    const declared = headers['content-type'];
    const isUnread = declared !== undefined && request.body === undefined && request.readable;
    if (!isUnread || !mediaTypeOf(headers).endsWith('+json') || !isOurs(request)) return next();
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

function extendFastify(app: Fastify, isOurs: (request: HttpRequest) => boolean): void {
  app.addHook('preParsing', (request, _reply, _payload, done: Next) => {
    const { headers } = request.raw;
    const declared = headers['content-type'];
    if (declared === undefined) return done();
    probe(request.raw);
    const type = mediaTypeOf(headers);
    // Fastify refuses an empty body that has a type, and clients send one with every request.
    const isEmpty = !hasBody(headers) && type !== FORM_TYPE && request.raw.httpVersionMajor === 1;
    const isUnknown = type.endsWith('+json') && !app.hasContentTypeParser(type);
    if ((isEmpty || isUnknown) && isOurs(request)) {
      request[DECLARED] = declared;
      headers['content-type'] = isEmpty ? undefined : asJson(declared);
    }
    done();
  });
  app.addHook('preValidation', (request, _reply, done: Next) => {
    if (request[DECLARED] !== undefined) request.raw.headers['content-type'] = request[DECLARED];
    done();
  });
}

/** Whether the platform's parsers decode the charset that a request declares. Fastify's do not. */
export function decodesCharsets(request: HttpRequest): boolean {
  return !('raw' in request);
}
