import { IncomingMessage } from 'node:http';
import { PassThrough } from 'node:stream';
import { JSON_TYPE, streamOf } from './request-body.js';
import type { HttpRequest } from './http.js';

const BYTES = Symbol.for('nestjs-hypermedia:xml-bytes');

/** body-parser's own. */
const DEFAULT_LIMIT = 100 * 1024;

type Parser = (request: never, response: unknown, next: (error?: unknown) => void) => void;

/** Whether a media type is XML or built on it. */
export const isXmlType = (type: string): boolean =>
  type.endsWith('xml') && /^(?:application|text)\/(?:.+\+)?xml$/.test(type);

/** Leaves an XML body with its request, until its route's form can say how to read it. */
export function keepXmlBytes(request: HttpRequest, bytes: Buffer): void {
  Object.defineProperty(streamOf(request), BYTES, { value: bytes });
}

/** The XML body that the library has taken from a request, if it has. */
export function xmlBytesOf(request: HttpRequest): Buffer | undefined {
  return (streamOf(request) as { [BYTES]?: Buffer })[BYTES];
}

/** The size limit of the app's JSON parser on Express. It names that when it refuses a body that claims to be endless. */
export function limitOf(parser: Parser | undefined): Promise<number> {
  if (!parser) return Promise.resolve(DEFAULT_LIMIT);
  const headers = { 'content-type': JSON_TYPE, 'content-length': String(Number.MAX_SAFE_INTEGER) };
  const request = Object.assign(new IncomingMessage(new PassThrough() as never), {
    headers,
    complete: true,
  });
  request.push(null);
  return new Promise<unknown>((resolve) => parser(request as never, {}, resolve)).then(
    (error) => (error as { limit?: number } | undefined)?.limit ?? DEFAULT_LIMIT,
    () => DEFAULT_LIMIT,
  );
}
