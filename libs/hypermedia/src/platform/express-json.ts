import { perObject } from '../support/memo.js';
import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import {
  keepEntityHeaders,
  setHeader,
  type HookSettings,
  type HttpResponse,
  type PlatformSerializer,
} from './http.js';

interface ExpressResponse extends HttpResponse {
  app?: { get(name: string): unknown };
  req: object;
  json(body: unknown): unknown;
}

type Methods = Partial<Record<'json' | 'send' | 'sendStatus', HttpResponse['send']>>;

/** `express.response`, from which each response inherits. */
function rootOf(holder: object): Methods | undefined {
  const parent: unknown = Object.getPrototypeOf(holder);
  return (
    (isObject(parent) && rootOf(parent)) || (Object.hasOwn(holder, 'json') ? holder : undefined)
  );
}

/** Returns a function that finds a `json replacer`, or middleware around `res.json` or `res.send`. */
export function expressSerializers({
  hooksHideData,
  guesses,
}: HookSettings): (response: HttpResponse) => PlatformSerializer | undefined {
  const stockOf = perObject((prototype: object) => {
    const root = rootOf(prototype) ?? {};
    // Express's own methods have their names, unless a minifier has taken them all.
    const isNamed = root.sendStatus?.name === 'sendStatus';
    const isRenamed = isNamed && (root.json?.name !== 'json' || root.send?.name !== 'send');
    return { root, isPatched: isRenamed || guesses?.isPatched(root) === true };
  });

  return (given) => {
    const response = given as ExpressResponse & Methods;
    const { root, isPatched } = stockOf(Object.getPrototypeOf(response) as object);
    // In Fastify's middleware it is Node's own response.
    if (!root.json) return undefined;
    const sendHides = hooksHideData ?? response.send !== root.send;
    if (!sendHides && !isPatched && response.json === root.json) {
      const replacer = response.app?.get('json replacer') as string[] | undefined;
      return (
        replacer && { isPure: true, serialize: (it) => JSON.stringify(it, replacer) ?? 'null' }
      );
    }
    // Middleware around `res.send` sees either the plain JSON or the final body.
    const finish = (): void => void (sendHides && (response.send = root.send));
    const serialize = (value: unknown): Promise<string> =>
      capture(response, value, sendHides ? {} : { send: root.send }, finish);
    return { isPure: false, serialize, finish };
  };
}

/** Calls the app's middleware for real, and takes the bytes before they reach the socket. */
async function capture(
  response: ExpressResponse,
  value: unknown,
  methods: Methods,
  finish: () => void,
): Promise<string> {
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
        ...methods,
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
  const json = response.json.bind(response);
  response.json = (body): unknown => {
    if (body !== value) return json(body);
    finish();
    if (typeof type === 'string') setHeader(response, 'Content-Type', type);
    return response.send?.(bytes);
  };
  return bytes.toString();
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
