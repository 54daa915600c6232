import { AsyncResource } from 'node:async_hooks';
import type { ExecutionContext } from '@nestjs/common';
import { defer, ignoreElements, lastValueFrom, type Observable } from 'rxjs';
import type { AppInterceptor } from '../platform/interceptor-chain.js';

/** Calls a function inside some interceptors. They get no value, as they might change a cache's own. */
export async function enter(
  [first, ...rest]: readonly AppInterceptor[],
  context: ExecutionContext,
  run: () => unknown,
): Promise<unknown> {
  if (!first) return run();
  let inner: Promise<unknown> | undefined;
  const handle = (): Observable<unknown> => {
    const scope = new AsyncResource('nestjs-hypermedia');
    const go = (): Promise<unknown> => scope.runInAsyncScope(() => enter(rest, context, run));
    return defer(() => (inner ??= go())).pipe(ignoreElements());
  };
  try {
    const interceptor = await first.resolve(context.getArgByIndex<object>(0));
    await lastValueFrom(await interceptor.intercept(context, { handle }), { defaultValue: null });
  } catch (error) {
    // Before it lets the request on, an error is its own refusal.
    if (!inner) throw error;
  }
  return inner ?? enter(rest, context, run);
}
