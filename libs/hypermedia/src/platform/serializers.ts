import type { Awaitable, Bag } from '../support/types.js';
import type { HttpRequest, HttpResponse } from './http.js';

type Done = (error: Error | null | undefined, value?: unknown) => void;
type Hook = (request: unknown, reply: unknown, value: unknown, done: Done) => unknown;

interface FastifyContext {
  preSerialization?: Hook[] | null;
  schema?: Bag;
}

/** Fastify's key for a route's settings. */
let contextKey: symbol | undefined;

function contextOf(request: object): FastifyContext | undefined {
  const holder = request as Record<symbol, FastifyContext | undefined>;
  if (!contextKey || !holder[contextKey]) {
    contextKey = Object.getOwnPropertySymbols(request).find(
      (it) => it.description === 'fastify.context',
    );
  }
  return contextKey && holder[contextKey];
}

function replacerOf(request: HttpRequest): unknown {
  return (request as { app?: { get(name: string): unknown } }).app?.get('json replacer');
}

/** Whether `asPlatformWouldSend` has anything to do. */
export function hasPlatformSerializer(request: HttpRequest): boolean {
  if (!('raw' in request)) return Boolean(replacerOf(request));
  const context = contextOf(request);
  return Boolean(context?.schema?.response ?? context?.preSerialization?.length);
}

/**
 * What the platform would make of a result on its way out, where the app has told it to change
 * anything: by Express's `json replacer`, or Fastify's response schema or `preSerialization` hooks.
 * These can hide properties, and finished text would pass them by.
 */
export function asPlatformWouldSend(
  request: HttpRequest,
  response: HttpResponse,
  value: unknown,
): Awaitable<unknown> {
  if (typeof value !== 'object' || value === null || !hasPlatformSerializer(request)) return value;
  if (!('raw' in request))
    return JSON.parse(JSON.stringify(value, replacerOf(request) as string[]) ?? 'null');
  const context = contextOf(request);
  const reply = response as HttpResponse & { serialize(value: unknown): string };
  const serialize = (it: unknown): unknown =>
    context?.schema?.response ? JSON.parse(reply.serialize(it)) : it;
  if (!context?.preSerialization?.length) return serialize(value);

  const run = (hook: Hook, input: unknown): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const done: Done = (error, output = input) => (error ? reject(error) : resolve(output));
      const result = hook(request, response, input, done);
      if (result) Promise.resolve(result).then((output) => done(null, output), reject);
    });
  const start = Promise.resolve<unknown>(value);
  return context.preSerialization
    .reduce((last, hook) => last.then((it) => run(hook, it)), start)
    .then(serialize);
}
