import { isThenable } from './objects.js';

/* Chains steps that are mostly synchronous, and makes a promise only where one of them does. */

/** A value, or a promise of it. */
export type Soon<T> = T | Promise<T>;

/** Calls a function with a value: at once, unless that is a promise. */
export function after<T, U>(value: T | PromiseLike<T>, then: (value: T) => Soon<U>): Soon<U> {
  return isThenable(value) ? Promise.resolve(value).then(then) : then(value);
}

/** Runs a step, and hands what it throws or rejects with to `recover`. */
export function attempt<T>(run: () => Soon<T>, recover: (error: unknown) => Soon<T>): Soon<T> {
  try {
    const result = run();
    return isThenable(result) ? Promise.resolve(result).catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}
