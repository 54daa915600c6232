import { perObject } from '../support/memo.js';
import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import {
  keepEntityHeaders,
  setHeader,
  type HttpResponse,
  type PlatformSerialization,
} from './http.js';

interface ExpressResponse extends HttpResponse {
  app?: { get(name: string): unknown };
  req: object;
  json(body: unknown): unknown;
}

/** Express's own `json` and `send` are told by the settings that they read, also when minified. */
const isStock = perObject((method: object) =>
  /json replacer|etag fn/.test(Function.prototype.toString.call(method)),
);

function isWrapped(response: HttpResponse): boolean {
  const { json, send } = response as unknown as Record<string, object | undefined>;
  return json !== undefined && send !== undefined && !(isStock(json) && isStock(send));
}

const replacerOf = (response: HttpResponse): unknown =>
  (response as ExpressResponse).app?.get('json replacer');

/** Finds a `json replacer`, or middleware around `res.json` or `res.send`. */
export function expressSerialization(response: HttpResponse): PlatformSerialization {
  return isWrapped(response) ? 'hooks' : replacerOf(response) ? 'pure' : 'none';
}

/** The text that `res.json(value)` would send. */
export function serializeInExpress(
  response: HttpResponse,
  value: unknown,
): string | Promise<string> {
  if (isWrapped(response)) return capture(response as ExpressResponse, value);
  return JSON.stringify(value, replacerOf(response) as string[]) ?? 'null';
}

/** Calls the app's middleware for real, and takes the bytes before they reach the socket. */
async function capture(response: ExpressResponse, value: unknown): Promise<string> {
  const chunks: Buffer[] = [];
  const take = (chunk: unknown): true => {
    if (typeof chunk === 'string' || chunk instanceof Uint8Array) chunks.push(Buffer.from(chunk));
    return true;
  };
  const restoreHeaders = keepEntityHeaders(response);
  let type: unknown;
  let restoreMethods: (() => void) | undefined;
  try {
    await new Promise<void>((resolve) => {
      restoreMethods = override(response, {
        // For a HEAD or a fresh request, Express would drop the body.
        req: Object.create(response.req, {
          method: { value: 'GET' },
          fresh: { value: false },
        }) as object,
        writeHead: () => response,
        write: take,
        end: (chunk: unknown) => (take(chunk), resolve(), response),
      });
      if (isObject(value)) response.json(value);
      else response.send?.(String(value));
    });
    type = response.getHeader('content-type');
  } finally {
    restoreMethods?.();
    restoreHeaders();
  }
  // Should Nest send plain JSON after all, middleware that unwraps itself would not run again.
  const bytes = Buffer.concat(chunks);
  const resend = (): unknown => {
    skipSendMiddleware(response);
    if (typeof type === 'string') setHeader(response, 'Content-Type', type);
    return response.send?.(bytes);
  };
  response.json = resend;
  return bytes.toString();
}

/** Has the next body go past any middleware around `res.send`, which has seen its plain JSON. */
export function skipSendMiddleware(response: HttpResponse): void {
  for (let holder: unknown = response; isObject(holder); holder = Object.getPrototypeOf(holder)) {
    if (typeof holder.send !== 'function' || !isStock(holder.send)) continue;
    response.send = holder.send as HttpResponse['send'];
    return;
  }
}

/** Returns a function that undoes it. */
function override(target: object, members: Bag): () => void {
  const before = Object.keys(members).map(
    (key) => [key, Object.getOwnPropertyDescriptor(target, key)] as const,
  );
  Object.assign(target, members);
  return () => {
    for (const [key, descriptor] of before) {
      if (descriptor) Object.defineProperty(target, key, descriptor);
      else Reflect.deleteProperty(target, key);
    }
  };
}
