import { isObservable, lastValueFrom } from 'rxjs';
import type { Verdict } from '../representation/caller.js';
import { isArray, isThenable } from '../support/objects.js';

/**
 * Takes a rule's answer for a yes or a no. Any object would pass for a yes: so a promise and an
 * Observable are waited for, and what code returns to mean no is an error.
 *
 * @param onDoubt Is told of any other yes that is not `true`.
 */
export function verdictOf(answer: unknown, onDoubt: () => void): Verdict {
  if (answer === true || !answer) return answer === true;
  const settled = isObservable(answer) ? lastValueFrom(answer, { defaultValue: false }) : answer;
  if (isThenable(settled)) return Promise.resolve(settled).then((it) => verdictOf(it, onDoubt));
  if (answer instanceof Error) throw answer;
  if (answer === -1 || (isArray(answer) && answer.length === 0))
    throw new Error(`A rule has answered ${JSON.stringify(answer)}. Fix: return true or false.`);
  onDoubt();
  return true;
}

/** Asks for a second verdict only after a yes. */
export function and(first: Verdict, second: () => Verdict): Verdict {
  return typeof first === 'boolean' ? first && second() : first.then((it) => it && second());
}
