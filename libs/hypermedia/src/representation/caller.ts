import type { TransitionContext } from '../decorators/transition.decorator.js';
import type { Form } from '../model/form.js';
import type { Omissions } from './omissions.js';
import type { Offer } from '../registry/offer.js';
import type { TypedResource } from '../registry/url-builder.js';

/** A yes or no. It is no promise unless a rule or guard has made it one. */
export type Verdict = boolean | Promise<boolean>;

/** Whoever sent the request: what they may do, and what their forms hold. */
export interface Caller {
  /** Under the `debug` option: is told why a transition is not offered. */
  readonly omissions: Omissions | undefined;
  readonly context: TransitionContext;
  /**
   * Whether a transition is offered to them: by the listed guards, `idFrom`, `when` and `allow`. A
   * collection's transition has no resource.
   */
  may(offer: Offer, item: TypedResource | undefined, href: string): Verdict;
  /** Whether `allow` lets them. Unlike `may`, it throws what the rule throws. */
  allows(offer: Offer, item: TypedResource | undefined): Verdict;
  /** The same for `when`. */
  meets(offer: Offer, item: TypedResource | undefined): Verdict;
  /** Whether the listed guards let them, for a link to a resource that is not at hand. */
  mayReach(offer: Offer, href: string): Verdict;
  /** A form with the choices that are loaded for each request. */
  complete(offer: Offer, form: Form): Promise<Form>;
}

/**
 * The answers that a representation still waits for. It is built at once as if all were yes, and
 * amended as they come, so a response with no asynchronous rule awaits nothing.
 */
export class Pending {
  readonly #tasks: Promise<unknown>[] = [];

  /** Whether any answer is still to come. */
  get isWaiting(): boolean {
    return this.#tasks.length > 0;
  }

  /** Waits for a task. */
  add(task: Promise<unknown>): void {
    // If the build throws first, nobody awaits it.
    task.catch(() => undefined);
    this.#tasks.push(task);
  }

  /** Adds an item to a list, unless the verdict is or turns out to be no. */
  pushIf<T>(verdict: Verdict, list: T[], item: T): void {
    if (verdict === false) return;
    list.push(item);
    if (verdict === true) return;
    this.add(verdict.then((isAllowed) => isAllowed || remove(list, item)));
  }

  /** Calls a function once all answers are in: at once, if none was awaited. */
  finish<T>(then: () => T): T | Promise<T> {
    return this.#tasks.length === 0 ? then() : Promise.all(this.#tasks.splice(0)).then(then);
  }
}

/** Takes an item out of a list, if it is in it. */
export function remove<T>(list: T[], item: T): void {
  if (list.includes(item)) list.splice(list.indexOf(item), 1);
}
