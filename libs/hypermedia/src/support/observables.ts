import { Observable, type Subscriber } from 'rxjs';
import { after, attempt, type Soon } from './awaitable.js';

/* Each of rxjs's operators costs about a microsecond. These do the work of several in one subscription. */

function emit<T>(subscriber: Subscriber<T>, produce: () => Soon<T>): Soon<void> {
  return attempt(
    () => after(produce(), (it) => subscriber.next(it)),
    (error) => subscriber.error(error),
  );
}

/** `concatMap`, for a function that gives a value or a promise of one. */
export function mapEach<T, U>(
  source: Observable<T>,
  project: (value: T) => Soon<U>,
): Observable<U> {
  return new Observable((subscriber) => {
    let done: Soon<void>;
    return source.subscribe({
      next: (value) => void (done = after(done, () => emit(subscriber, () => project(value)))),
      error: (error: unknown) => subscriber.error(error),
      complete: () => void after(done, () => subscriber.complete()),
    });
  });
}

/**
 * Hands on what a synchronous or asynchronous function makes of the last value or, under `isEach`, what a
 * synchronous one makes of each. Where `veto` gives a rejection, that takes the place of the source's end.
 */
export function mapLast<T, U>(
  source: Observable<T>,
  project: (value: T) => Soon<U>,
  veto: () => Promise<never> | undefined,
  isEach: boolean,
): Observable<U> {
  return new Observable((subscriber) => {
    let last: [T] | undefined;
    const isVetoed = (): boolean =>
      veto()?.catch((error: unknown) => subscriber.error(error)) !== undefined;
    return source.subscribe({
      next: (value) => void (isEach ? emit(subscriber, () => project(value)) : (last = [value])),
      error: (error: unknown) => void (isVetoed() || subscriber.error(error)),
      complete() {
        if (isVetoed()) return;
        const taken = last;
        const done = taken && emit(subscriber, () => project(taken[0]));
        void after(done, () => subscriber.complete());
      },
    });
  });
}
