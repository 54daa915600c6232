import type { IncomingHttpHeaders, OutgoingHttpHeader } from 'node:http';
import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';

/** What Express's and Fastify's requests have in common. */
export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly originalUrl?: string;
  readonly headers: IncomingHttpHeaders;
  /** Both follow the platform's own proxy setting. */
  readonly protocol?: string;
  readonly host?: string;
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
  send?(body?: unknown): unknown;
}

/** The path and query as the client sent them. */
export function targetOf(request: HttpRequest): string {
  return request.originalUrl ?? request.url;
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

/** Adds a header's name to `Vary`, and keeps what the app put there. */
export function vary(response: HttpResponse, name: string): void {
  const current = response.getHeader('vary')?.toString();
  if (!current) return setHeader(response, 'Vary', name);
  const names = current.toLowerCase().split(/\s*,\s*/);
  if (names.includes('*') || names.includes(name.toLowerCase())) return;
  setHeader(response, 'Vary', `${current}, ${name}`);
}

/**
 * Returns what to hand to Nest so that the text goes out under exactly this type. Both platforms
 * add a charset to the type of a string, and Nest would have Express JSON-encode a Buffer.
 */
export function payload(response: HttpResponse, type: string, text: string): string | Buffer {
  setHeader(response, 'Content-Type', type);
  if (!response.setHeader) return Buffer.from(text);
  const send = response.send?.bind(response);
  response.send = (body) => send?.(body === text ? Buffer.from(text) : body);
  return text;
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
