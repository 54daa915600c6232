import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { isPlain } from '../support/objects.js';
import type { HttpRequest } from './http.js';

/** The media type of an HTML form. */
export const FORM_TYPE = 'application/x-www-form-urlencoded';
/** The media type of a form with files. */
export const MULTIPART_TYPE = 'multipart/form-data';
/** The media type of plain JSON. */
export const JSON_TYPE = 'application/json';

const DECLARED = Symbol.for('nestjs-hypermedia:declared-content-type');
const HAS_CONTENT = Symbol.for('nestjs-hypermedia:has-content');

type Stream = IncomingMessage & { [DECLARED]?: string; [HAS_CONTENT]?: boolean };

/** A request's media type, in lower case and without parameters; `''` if it names none. */
export function mediaTypeOf(headers: IncomingHttpHeaders): string {
  return (headers['content-type']?.split(';', 1)[0] ?? '').trim().toLowerCase();
}

/** Whether a media type is JSON or built on it. */
export function isJsonType(type: string): boolean {
  return type === JSON_TYPE || type.endsWith('+json');
}

/** Whether a request's body is a form in parts, which is parsed after the guards. */
export function isMultipart({ headers }: HttpRequest): boolean {
  return mediaTypeOf(headers) === MULTIPART_TYPE;
}

/** Node's own request, which is the stream of the body. */
export function streamOf(request: HttpRequest): Stream {
  return (request as { raw?: Stream }).raw ?? (request as unknown as Stream);
}

/** Whether a request has content. Over HTTP/2 it need not say so, and `awaitContent` has looked. */
export function hasBody(request: HttpRequest): boolean {
  const { headers } = request;
  return (
    streamOf(request)[HAS_CONTENT] ??
    (headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0)
  );
}

/** Whether a request's headers leave it open if it has content. */
export function hasUnstatedLength(request: HttpRequest): boolean {
  return streamOf(request).httpVersionMajor > 1 && request.headers['content-length'] === undefined;
}

/** Waits for the first bytes of a body, or for its end. It takes nothing out of the stream. */
export function awaitContent(request: HttpRequest, done: () => void): void {
  const stream = streamOf(request);
  const events = ['readable', 'end', 'close'];
  const note = (): void => {
    for (const event of events) stream.off(event, note);
    stream[HAS_CONTENT] = stream.readableLength > 0 || stream.readableDidRead;
    done();
  };
  if (stream.readableDidRead || !stream.readable) return note();
  for (const event of events) stream.on(event, note);
}

/** Whether no parser has taken a body. Version 1 of body-parser then leaves `{}` in its place. */
export function isUnread(request: HttpRequest): boolean {
  const { body } = request;
  const isEmpty = body === undefined || (isPlain(body) && Object.keys(body).length === 0);
  return isEmpty && !streamOf(request).readableDidRead;
}

/** Shows the app's parsers another `Content-Type`, or none, until `restoreContentType`. */
export function showContentType(request: HttpRequest, type: string | undefined): void {
  const stream = streamOf(request);
  stream[DECLARED] ??= stream.headers['content-type'] ?? '';
  stream.headers['content-type'] = type;
}

/** Puts back the `Content-Type` that was sent. */
export function restoreContentType(request: HttpRequest): void {
  const stream = streamOf(request);
  if (stream[DECLARED] === undefined) return;
  stream.headers['content-type'] = stream[DECLARED] || undefined;
  stream[DECLARED] = undefined;
}
