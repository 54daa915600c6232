import type { AbstractHttpAdapter } from '@nestjs/core';
import { mentions, usesParameter } from '../support/functions.js';
import { perObject } from '../support/memo.js';
import { isThenable } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import {
  keepEntityHeaders,
  setHeader,
  type HttpRequest,
  type HttpResponse,
  type PlatformSerialization,
} from './http.js';

type Done = (error: Error | null | undefined, value?: unknown) => void;
type Hook = (request: unknown, reply: unknown, value: unknown, done: Done) => unknown;

const ROUTE_OPTIONS = Symbol('route options');

interface RouteContext {
  preSerialization?: Hook[] | null;
  onSend?: Hook[] | null;
  schema?: Bag;
  server?: object;
  config?: { [ROUTE_OPTIONS]?: { onSend?: Hook | Hook[] } };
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
 * Whether an `onSend` hook could change the body. Most set a header or save a session, and should
 * not run twice: their source names the payload at most to hand it on.
 */
function readsPayload(hook: Hook): boolean {
  // Fastify's own for a HEAD, and @fastify/compress.
  if (mentions(hook, /HEAD route|x-no-compression/)) return false;
  return usesParameter(hook, 2, (name) => `\\breturn ${name}\\s*(?=[;}]|$)|\\(null,\\s*${name}\\)`);
}

/** A route's hooks are bound, and so have no source: that is read from the ones that the app gave. */
const rewritersOf = perObject(({ onSend, server, config }: RouteContext): Hook[] => {
  const given = [server && hooksOf(server)?.onSend, config?.[ROUTE_OPTIONS]?.onSend].flatMap(
    (it) => it ?? [],
  );
  const originals = given.length === onSend?.length ? given : [];
  return onSend?.filter((hook, i) => readsPayload(originals[i] ?? hook)) ?? [];
});

/** Keeps each Fastify route's options, which have its own hooks. */
export function keepRouteOptions(adapter: AbstractHttpAdapter): void {
  if (adapter.getType() !== 'fastify') return;
  type Fastify = { addHook(name: 'onRoute', hook: (route: { config?: object }) => void): void };
  adapter.getInstance<Fastify>().addHook('onRoute', (route) => {
    route.config = { ...route.config, [ROUTE_OPTIONS]: route };
  });
}

/** Finds a response schema, a reply serializer, or hooks that get the body. */
export function fastifySerialization(
  request: HttpRequest,
  reply: HttpResponse,
): PlatformSerialization {
  const context = contextOf(request);
  if (!context) return 'none';
  if (context.preSerialization?.length || rewritersOf(context).length > 0) return 'hooks';
  const serializer =
    context.schema?.response ?? defaultSerializerOf(context) ?? ownSerializerOf(reply);
  return serializer ? 'pure' : 'none';
}

/** The text that `reply.send(value)` would send. */
export function serializeInFastify(
  request: HttpRequest,
  response: HttpResponse,
  value: unknown,
): unknown {
  const reply = response as HttpResponse & { serialize(value: unknown): string };
  if (fastifySerialization(request, reply) !== 'hooks') return reply.serialize(value);
  const context = contextOf(request) ?? {};

  const runAll = async (hooks: Hook[], asker: object, start: unknown): Promise<unknown> => {
    let current = start;
    for (const hook of hooks) current = await run(hook, asker, reply, current);
    return current;
  };
  const serialize = async (): Promise<unknown> => {
    const restoreHeaders = keepEntityHeaders(reply);
    setHeader(reply, 'content-type', 'application/json; charset=utf-8');
    try {
      const hooks = context.preSerialization ?? [];
      const text =
        typeof value === 'string' ? value : reply.serialize(await runAll(hooks, request, value));
      return await runAll(rewritersOf(context), asPlainCaller(request), text);
    } finally {
      restoreHeaders();
    }
  };
  return serialize();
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
