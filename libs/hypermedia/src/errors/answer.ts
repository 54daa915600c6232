import { HttpException } from '@nestjs/common';
import type { Json } from '../model/json.js';
import { Projector } from '../projection/projector.js';
import { isObject } from '../support/objects.js';

/** How Nest would answer an exception in plain JSON. */
export interface Answer {
  readonly status: number;
  readonly body: unknown;
}

const projector = new Projector({});

/** The status and body that Nest would send, less what classes in the body hide. A 5xx has no body. */
export function answerTo(exception: unknown): Answer {
  const { status, body } = nestsAnswer(exception);
  const json: Json | undefined = status < 500 ? projector.json(body) : undefined;
  return { status, body: json };
}

function nestsAnswer(exception: unknown): Answer {
  if (exception instanceof HttpException) {
    const [statusCode, response] = [exception.getStatus(), exception.getResponse()];
    // Nest 12 sends nothing of an `Error`, which may hold the headers of a request to another server.
    if (response instanceof Error) return { status: statusCode, body: { statusCode } };
    const { errorCode } = exception as { errorCode?: unknown };
    const body = isObject(response) ? response : { statusCode, message: response, errorCode };
    return { status: statusCode, body };
  }
  // Parsers and middleware throw `http-errors` or Fastify's errors. Another `statusCode`, such as
  // that of an HTTP client's error, is about some other request.
  if (isObject(exception) && typeof exception.statusCode === 'number') {
    const { statusCode, expose, code, message } = exception;
    const isMeant =
      typeof expose === 'boolean' || String(code).startsWith('FST_') || !('stack' in exception);
    if (isMeant && statusCode >= 400 && statusCode < 600)
      return { status: statusCode, body: expose === false ? {} : { statusCode, message } };
  }
  return { status: 500, body: undefined };
}
