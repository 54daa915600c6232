import { isObject } from '../support/objects.js';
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
 * and finished text would pass them by. Fails if what they make is not JSON, or is a refusal.
 */
export function asPlatformWouldSend(
  request: HttpRequest,
  response: HttpResponse,
  value: unknown,
): Awaitable<unknown> {
  const kind = platformSerialization(request, response);
  const isScalar = !isObject(value);
  if (kind === 'none' || value === null || (isScalar && kind === 'pure')) return value;
  const serialize = (): unknown =>
    'raw' in request
      ? serializeInFastify(request, response, value)
      : serializeInExpress(response, value);
  if (kind === 'pure') return parse(serialize());

  const { headers } = request;
  const { accept } = headers;
  const { statusCode } = response;
  const throughHooks = async (): Promise<unknown> => {
    headers.accept = 'application/json';
    try {
      const text = await serialize();
      if (response.statusCode !== statusCode && response.statusCode >= 300)
        throw new Error(`A hook or middleware of the app's answers with ${response.statusCode}.`);
      // Nest sends these as text.
      if (isScalar) return String(text) === `${value as string}` ? value : String(text);
      return parse(text);
    } finally {
      headers.accept = accept;
    }
  };
  return throughHooks();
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
