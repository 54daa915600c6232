import type { IncomingHttpHeaders, OutgoingHttpHeader } from 'node:http';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';

/** What Express's and Fastify's requests have in common. */
export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly originalUrl?: string;
  readonly headers: IncomingHttpHeaders;
  /** These follow the platform's own proxy setting. */
  readonly protocol?: string;
  readonly host?: string;
  readonly hostname?: string;
  readonly socket?: object;
  readonly params?: Bag;
  readonly user?: unknown;
  query?: Bag;
  body?: unknown;
}

/** An Express response, a Fastify reply or, in Fastify's middleware, Node's own response. */
export interface HttpResponse {
  statusCode: number;
  getHeader(name: string): OutgoingHttpHeader | undefined;
  setHeader?(name: string, value: string): unknown;
  header?(name: string, value: string): unknown;
  removeHeader?(name: string): unknown;
  send?(body?: unknown): unknown;
  serializer?(serialize: (body: unknown) => string | Buffer): unknown;
  end?(body?: unknown): unknown;
  readonly headersSent?: boolean;
  readonly raw?: HttpResponse;
}

/** What the app has put between Nest and the socket for a JSON body. */
export interface PlatformSerializer {
  /** Whether it is a function of the body alone. Hooks and middleware may do anything. */
  readonly isPure: boolean;
  /** The text that plain JSON would be, or a promise of it. */
  serialize(value: unknown): unknown;
  /** Keeps the final body from middleware that has seen the plain JSON. */
  readonly finish?: () => void;
}

/** What says which hooks and middleware may hide data. */
export interface HookSettings {
  readonly hooksHideData: boolean | undefined;
  readonly guesses:
    | { ignoresPayload(hook: object): boolean; isPatched(expressResponse: object): boolean }
    | undefined;
}

/** The path and query as the client sent them. */
export function targetOf(request: HttpRequest): string {
  return request.originalUrl ?? request.url;
}

/** The host and port that were asked for. Nest's adapter for Node tells only the name. */
export function hostOf(request: HttpRequest): string | undefined {
  const { host, headers } = request;
  if (host !== undefined) return host;
  const forwarded = String(headers['x-forwarded-host']).split(',')[0]?.trim();
  const isNamed = (it = ''): boolean => it.replace(/:\d+$/, '') === request.hostname;
  return !isNamed(headers.host) && isNamed(forwarded) ? forwarded : headers.host;
}

/** Replaces the parsed query, which Express computes anew on each read. */
export function setQuery(request: HttpRequest, value: Bag): void {
  Object.defineProperty(request, 'query', {
    value,
    writable: true,
    configurable: true,
    enumerable: true,
  });
}

/** Sets a header to exactly this value. */
export function setHeader(response: HttpResponse, name: string, value: string): void {
  if (response.setHeader) response.setHeader(name, value);
  else response.header?.(name, value);
}

/** Returns a function that puts back the headers about the body as they are now. */
export function keepEntityHeaders(response: HttpResponse): () => void {
  const names = ['content-type', 'content-length', 'content-encoding', 'etag'];
  const before = names.map((name) => [name, response.getHeader(name)] as const);
  return () => {
    for (const [name, value] of before) {
      if (value === undefined) response.removeHeader?.(name);
      else setHeader(response, name, String(value));
    }
  };
}

/** Adds to the `Link` header, and keeps what the app put there. */
export function addLinkHeader(response: HttpResponse, links: string): void {
  setHeader(response, 'Link', [response.getHeader('link') ?? [], links].flat().join(', '));
}

/** Adds a header's name to `Vary`, and keeps what the app put there. */
export function vary(response: HttpResponse, name: string): void {
  const current = response.getHeader('vary')?.toString();
  if (!current) return setHeader(response, 'Vary', name);
  const names = current.toLowerCase().split(/\s*,\s*/);
  if (names.includes('*') || names.includes(name.toLowerCase())) return;
  setHeader(response, 'Vary', `${current}, ${name}`);
}

/** Lets scripts of the origins that the app's CORS setting allows read these headers too. */
export function expose(response: HttpResponse, names: readonly string[]): void {
  if (response.getHeader('access-control-allow-origin') === undefined) return;
  const current = response.getHeader('access-control-expose-headers')?.toString() ?? '';
  const known = current.toLowerCase().split(/\s*,\s*/);
  const all = [current, ...names.filter((it) => !known.includes(it.toLowerCase()))];
  setHeader(response, 'Access-Control-Expose-Headers', all.filter(Boolean).join(', '));
}

/** Keeps Express from tagging a body by itself. */
export function withholdETag(response: HttpResponse): void {
  const set = response.setHeader?.bind(response);
  if (set)
    response.setHeader = (name, value) => (/^etag$/i.test(name) ? response : set(name, value));
}

/** What Nest is handed in place of a body. */
const PLACEHOLDER = 'nestjs-hypermedia';

/** Node copies a string again to put the headers before it. Past this size, that costs more than a Buffer. */
const LARGE_TEXT = 128 * 1024;

/**
 * Returns what to hand to Nest so that the text goes out under exactly this type: both platforms add
 * a charset to the type of a string, and Nest would have Express JSON-encode a Buffer. The text itself
 * is swapped in at the last moment, because whatever passes through Nest's promises stays alive
 * until a full garbage collection.
 */
export function payload(response: HttpResponse, type: string, content: string | Buffer): string {
  setHeader(response, 'Content-Type', type);
  const take = (largest: number): string | Buffer => {
    const taken = content;
    content = '';
    return typeof taken === 'string' && taken.length > largest ? encode(taken) : taken;
  };
  if (response.serializer) {
    response.serializer((body) => {
      if (body !== PLACEHOLDER) return typeof body === 'string' ? body : JSON.stringify(body);
      return take(LARGE_TEXT);
    });
  } else {
    const send = response.send?.bind(response);
    response.send = (body) => send?.(body === PLACEHOLDER ? take(-1) : body);
  }
  return PLACEHOLDER;
}

/** UTF-8. For ASCII that is the same as Latin-1, which is a plain copy. */
function encode(text: string): Buffer {
  const length = Buffer.byteLength(text);
  const bytes = Buffer.allocUnsafe(length);
  bytes.write(text, length === text.length ? 'latin1' : 'utf8');
  return bytes;
}

/** Sends a text at once, as an exception filter has to. */
export function send(response: HttpResponse, status: number, type: string, text: string): void {
  response.statusCode = status;
  setHeader(response, 'Content-Type', type);
  if (response.send) response.send(Buffer.from(text));
  else response.end?.(text);
}

/** Whether it is too late to answer. */
export function isSent(response: HttpResponse): boolean {
  return (response.raw ?? response).headersSent === true;
}

/** The pattern of the route that the platform has matched, once it has. */
export function matchedPath(request: HttpRequest): unknown {
  const { route, routeOptions } = request as { route?: Bag; routeOptions?: Bag };
  return route?.path ?? routeOptions?.url;
}

/** Leaves a value on an app's server, for `serverValue` to find from any of its requests. */
export function setServerValue(adapter: AbstractHttpAdapter, key: symbol, value: unknown): void {
  for (const holder of [adapter.getInstance<object>(), adapter.getHttpServer() as object]) {
    Object.defineProperty(holder, key, { value, configurable: true });
  }
}

/** Reads what `setServerValue` left, given an Express, Fastify or Node request. */
export function serverValue<T>(request: object, key: symbol): T | undefined {
  type Holder = Record<symbol, T | undefined> | undefined;
  const { app, server, socket } = request as {
    app: Holder;
    server: Holder;
    socket?: { server: Holder };
  };
  return app?.[key] ?? server?.[key] ?? socket?.server?.[key];
}

/** Whether a handler's result is bytes or a stream, which Nest sends in its own way. */
export function isStreamed(value: unknown): boolean {
  if (!isObject(value)) return false;
  return (
    typeof value.getStream === 'function' ||
    typeof value.pipe === 'function' ||
    Symbol.asyncIterator in value ||
    ArrayBuffer.isView(value) ||
    Object.prototype.toString.call(value) === '[object Response]'
  );
}

/** Spares Fastify writing a body that has been written for its ETag. On Express, `res.json` may be watched. */
export function keepJsonText(response: HttpResponse, value: object, text: string): void {
  if (!response.serializer || response.getHeader('content-type') !== undefined) return;
  setHeader(response, 'Content-Type', 'application/json; charset=utf-8');
  response.serializer((body) => {
    if (body === value) return text;
    return typeof body === 'string' ? body : JSON.stringify(body);
  });
}
