import { isObject } from '../support/objects.js';
import type { Awaitable } from '../support/types.js';
import { expressSerializers } from './express-json.js';
import { fastifySerializers } from './fastify-json.js';
import type { HookSettings, HttpRequest, HttpResponse, PlatformSerializer } from './http.js';

/** One request and its response. */
interface Http {
  readonly request: HttpRequest;
  readonly response: HttpResponse;
}

/** Finds what the app has told its platform to do to a JSON body. Ask once the handler has run, or will not. */
export type PlatformSerializers = (http: Http) => PlatformSerializer | undefined;

/** @param onHooks Is told of each response that has hooks or middleware which may hide data. */
export function platformSerializers(
  settings: HookSettings,
  onHooks: () => void,
): PlatformSerializers {
  const [onFastify, onExpress] = [fastifySerializers(settings), expressSerializers(settings)];
  return ({ request, response }) => {
    const found = 'raw' in request ? onFastify(request, response) : onExpress(response);
    if (found?.isPure === false) onHooks();
    return found;
  };
}

/**
 * The JSON that the platform would send for a value. Its settings and hooks can hide properties,
 * and finished text would pass them by. Fails if what they make is not JSON, or is a refusal.
 */
export function asPlatformWouldSend(
  value: unknown,
  serializer: PlatformSerializer | undefined,
  { request: { headers }, response }: Http,
): Awaitable<unknown> {
  const isScalar = !isObject(value);
  if (!serializer || value === null || (isScalar && serializer.isPure)) return value;
  if (serializer.isPure) return parse(serializer.serialize(value));

  const { accept } = headers;
  const { statusCode } = response;
  const throughHooks = async (): Promise<unknown> => {
    headers.accept = 'application/json';
    try {
      const text = await serializer.serialize(value);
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
