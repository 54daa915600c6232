import { Observable } from 'rxjs';
import { attempt, type Soon } from '../support/awaitable.js';
import type { HttpResponse } from './http.js';

type Method = (...args: unknown[]) => unknown;

/**
 * Hands on an Observable's notifications. Until the first, whatever is sent by hand waits for
 * `verdict`. If that fails it is dropped, and the error is handed on.
 */
export function afterHeld(
  source: Observable<unknown>,
  response: HttpResponse,
  verdict: () => Soon<void>,
): Observable<unknown> {
  return new Observable((subscriber) => {
    let held: Soon<void>;
    const release = holdResponse(response, () => {
      held = attempt(verdict, (error) => Promise.reject(error as Error));
      if (!held) return undefined;
      held.catch((error: unknown) => (release(), subscriber.error(error)));
      return held;
    });
    // What was sent by hand goes out first, or Nest would take the response for unanswered.
    const inTurn = (notify: () => void): void =>
      held
        ? void held.then(
            () => (release(), notify()),
            () => undefined,
          )
        : (release(), notify());
    return source.subscribe({
      next: (value) => inTurn(() => subscriber.next(value)),
      error: (error: unknown) => inTurn(() => subscriber.error(error)),
      complete: () => inTurn(() => subscriber.complete()),
    });
  });
}

/** Returns a function that ends the hold. */
function holdResponse(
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
