import { isThenable } from '../support/objects.js';
import type { Awaitable } from '../support/types.js';
import { expressSerialization, serializeInExpress } from './express-json.js';
import { fastifySerialization, serializeInFastify } from './fastify-json.js';
import type { HttpRequest, HttpResponse, PlatformSerialization } from './http.js';

/** What the app has told its platform to do to a JSON body on its way out. */
export function platformSerialization(
  request: HttpRequest,
  response: HttpResponse,
): PlatformSerialization {
  return 'raw' in request
    ? fastifySerialization(request, response)
    : expressSerialization(response);
}

/**
 * The JSON that the platform would send for a value. Its settings and hooks can hide properties,
 * and finished text would pass them by. Fails if what they make is not JSON.
 */
export function asPlatformWouldSend(
  request: HttpRequest,
  response: HttpResponse,
  value: unknown,
): Awaitable<unknown> {
  if (typeof value !== 'object' || value === null) return value;
  if (platformSerialization(request, response) === 'none') return value;
  const text =
    'raw' in request
      ? serializeInFastify(request, response, value)
      : serializeInExpress(response, value);
  return isThenable(text) ? text.then(parse) : parse(text);
}

function parse(text: unknown): unknown {
  try {
    return JSON.parse(String(text));
  } catch {
    // The parser's own message would put a part of the body in the log.
    throw new Error(
      "The app's reply serializer, hook or middleware sends something other than JSON.",
    );
  }
}
