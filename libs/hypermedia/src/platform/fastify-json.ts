import type { AbstractHttpAdapter } from '@nestjs/core';
import { perObject } from '../support/memo.js';
import { isThenable } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import {
  keepEntityHeaders,
  setHeader,
  type HookSettings,
  type HttpRequest,
  type HttpResponse,
  type PlatformSerializer,
} from './http.js';

type Done = (error: Error | null | undefined, value?: unknown) => void;
type Hook = (request: unknown, reply: unknown, value: unknown, done: Done) => unknown;
type Reply = HttpResponse & { serialize(value: unknown): string };

const ROUTE_OPTIONS = Symbol('route options');

interface RouteContext {
  preSerialization?: Hook[] | null;
  onSend?: Hook[] | null;
  schema?: Bag;
  server?: object;
  config?: { [ROUTE_OPTIONS]?: RouteOptions };
}

interface RouteOptions {
  method: unknown;
  handler: unknown;
  onSend?: Hook | Hook[];
  config?: object;
}

/** Returns a function that reads what Fastify keeps under a symbol that it does not export. */
function privateMember<T>(description: string): (holder: object) => T | undefined {
  let key: symbol | undefined;
  return (holder) => {
    if (!key || !(key in holder))
      key = Object.getOwnPropertySymbols(holder).find((it) => it.description === description);
    return key && (holder as Record<symbol, T>)[key];
  };
}

const hooksOf = privateMember<{ onSend: Hook[] }>('fastify.hooks');
const contextOf = privateMember<RouteContext>('fastify.context');
const defaultSerializerOf = privateMember('fastify.replySerializerDefault');
const ownSerializerOf = privateMember('fastify.reply.serializer');

/**
 * Keeps each Fastify route's options, which have its own hooks as the app gave them. A HEAD that Fastify
 * adds gets those of its GET, and so lacks the hook with which Fastify drops the body.
 */
export function keepRouteOptions(adapter: AbstractHttpAdapter): void {
  if (adapter.getType() !== 'fastify') return;
  let last: RouteOptions | undefined;
  type Fastify = { addHook(name: 'onRoute', hook: (route: RouteOptions) => void): void };
  adapter.getInstance<Fastify>().addHook('onRoute', (route) => {
    const isAdded = route.method === 'HEAD' && route.handler === last?.handler;
    route.config = { ...route.config, [ROUTE_OPTIONS]: isAdded ? last : (last = route) };
  });
}

/** The `onSend` hooks of a route. Fastify's own list has them bound, and serves only if the app's cannot be found. */
function onSendHooksOf({ onSend, server, config }: RouteContext): Hook[] {
  const [shared, options] = [server && hooksOf(server)?.onSend, config?.[ROUTE_OPTIONS]];
  return shared && options ? [shared, options.onSend ?? []].flat() : (onSend ?? []);
}

/** Returns a function that finds a response schema, a reply serializer, or hooks that get the body. */
export function fastifySerializers({
  hooksHideData,
  guesses,
}: HookSettings): (request: HttpRequest, reply: HttpResponse) => PlatformSerializer | undefined {
  const hidersOf = perObject((context: RouteContext): Hook[] =>
    onSendHooksOf(context)
      .filter((hook) => hooksHideData ?? !guesses?.ignoresPayload(hook))
      .map((hook) => hook.bind(context.server)),
  );
  return (request, response) => {
    const context = contextOf(request);
    if (!context) return undefined;
    const reply = response as Reply;
    const [preSerialization, onSend] = [context.preSerialization ?? [], hidersOf(context)];
    if (preSerialization.length + onSend.length > 0) {
      const serialize = (it: unknown): unknown =>
        throughHooks(request, reply, preSerialization, onSend, it);
      return { isPure: false, serialize };
    }
    const own = context.schema?.response ?? defaultSerializerOf(context) ?? ownSerializerOf(reply);
    return own ? { isPure: true, serialize: (it) => reply.serialize(it) } : undefined;
  };
}

/** The text that `reply.send(value)` would send. */
async function throughHooks(
  request: HttpRequest,
  reply: Reply,
  preSerialization: readonly Hook[],
  onSend: readonly Hook[],
  value: unknown,
): Promise<unknown> {
  const runAll = async (
    hooks: readonly Hook[],
    asker: object,
    start: unknown,
  ): Promise<unknown> => {
    let current = start;
    for (const hook of hooks) current = await run(hook, asker, reply, current);
    return current;
  };
  const restoreHeaders = keepEntityHeaders(reply);
  setHeader(reply, 'content-type', 'application/json; charset=utf-8');
  try {
    const text =
      typeof value === 'string'
        ? value
        : reply.serialize(await runAll(preSerialization, request, value));
    return await runAll(onSend, asPlainCaller(request), text);
  } finally {
    restoreHeaders();
  }
}

/** A request for which hooks leave the text readable: not compressed, and not dropped for a 304. */
function asPlainCaller(request: HttpRequest): object {
  const { headers } = request;
  const value = { ...headers, 'accept-encoding': 'identity', 'if-none-match': undefined };
  return Object.create(request, { headers: { value } }) as object;
}

function run(hook: Hook, request: object, reply: object, input: unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const done: Done = (error, output = input) => (error ? reject(error) : resolve(output));
    const result = hook(request, reply, input, done);
    if (isThenable(result)) Promise.resolve(result).then((output) => done(null, output), reject);
  });
}
