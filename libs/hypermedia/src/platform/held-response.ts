import type { HttpResponse } from './http.js';

type Method = (...args: unknown[]) => unknown;

/**
 * Has whatever is sent by hand wait for `verdict`, if that gives a promise, and drops it if that fails.
 * Returns a function that ends this.
 */
export function holdResponse(
  response: HttpResponse,
  verdict: () => Promise<void> | undefined,
): () => void {
  // The response outlives the request's work, and must not keep all that `verdict` refers to.
  let ask: typeof verdict | undefined = verdict;
  let pending: Promise<void> | undefined;
  const held =
    (original: Method): Method =>
    (...args) => {
      const waiting = ask && (pending ??= ask());
      if (!waiting) return original.apply(response, args);
      const replay = (): unknown => ((ask = undefined), original.apply(response, args));
      waiting.then(replay).catch(() => undefined);
      return response;
    };
  const target = response as unknown as Record<string, Method | undefined>;
  if (response.raw && target.send) {
    // Fastify's reply has one such method. It stays wrapped, as deleting it would slow the reply down.
    target.send = held(target.send);
    return () => void (ask = undefined);
  }

  const undo = ['send', 'write', 'end'].map((name) => {
    const [original, isOwn] = [target[name], Object.hasOwn(target, name)];
    const own = original && (target[name] = held(original));
    return (): void => {
      // Something else may have wrapped it since.
      if (target[name] !== own) return;
      if (isOwn) target[name] = original;
      else Reflect.deleteProperty(target, name);
    };
  });
  return () => {
    ask = undefined;
    for (const it of undo) it();
  };
}
