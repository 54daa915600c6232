import type { ExecutionContext } from '@nestjs/common';
import { isObservable, lastValueFrom } from 'rxjs';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import type { GuardResolver } from '../platform/instances.js';
import type { Route } from '../platform/routes.js';
import { contextFor, requestFor, type Destination } from '../platform/stand-ins.js';
import type { Offer } from '../registry/offer.js';
import { parametersIn, parsePath, pathPattern } from '../registry/path-template.js';
import { after, attempt, type Soon } from '../support/awaitable.js';
import type { Bag } from '../support/types.js';
import { splitTarget } from '../support/url.js';

/** What a probe needs of the request that it is made in. */
export interface Asker<T> {
  readonly request: HttpRequest;
  /** One that takes no header or body. */
  readonly response: HttpResponse;
  readonly base: string;
  /** The query that each link will have. */
  readonly carried: ReadonlyMap<string, string> | undefined;
  /** Makes the answer of the request as the guards left it, perhaps with a user. */
  passed(request: HttpRequest): T;
  onError(error: unknown, offer: Offer): void;
}

/** One URL of a transition. It notes whether a guard has looked at which resource is meant. */
class Target implements Destination {
  isRead = false;
  isLeft = false;

  constructor(
    private readonly offer: Offer,
    private readonly href: string,
    private readonly asker: Asker<unknown>,
  ) {}

  get route(): Route {
    return this.offer.transition.route;
  }

  get method(): string {
    return this.offer.transition.method;
  }

  get response(): HttpResponse {
    return this.asker.response;
  }

  query(): Bag {
    return Object.fromEntries(this.asker.carried ?? []);
  }

  pattern(): string | undefined {
    const path = this.#path();
    return this.route.addresses.find((it) =>
      parsePath(it.path).some((own) => pathPattern(own).test(path)),
    )?.path;
  }

  path(): string {
    this.isRead = true;
    return this.#path();
  }

  params(): Bag {
    return parametersIn(this.path(), this.offer.paths);
  }

  /** The path as the app sees it: without origin, and without a proxy's prefix. */
  #path(): string {
    return splitTarget(this.href).path.slice(splitTarget(this.asker.base).path.length);
  }
}

interface Answer<T> {
  readonly passed: T | undefined;
  readonly isSpecific: boolean;
}

/**
 * Asks a transition's listed guards about one request: once, or once for each URL if a guard reads
 * the route's parameters, as an ownership guard does. Synchronous guards give a synchronous answer.
 */
export class GuardProbe<T extends object> {
  #first: Soon<Answer<T>> | undefined;
  #firstHref = '';
  #byHref: Map<string, Soon<Answer<T>>> | undefined;

  constructor(
    private readonly offer: Offer,
    private readonly guards: readonly GuardResolver[],
    private readonly asker: Asker<T>,
  ) {}

  /** What the asker makes of the request that would reach the handler at a URL; `undefined` if none would. */
  ask(href: string): Soon<T | undefined> {
    const first = (this.#first ??= this.#run((this.#firstHref = href)));
    if (!(first instanceof Promise) && !first.isSpecific) return first.passed;
    return after(first, ({ passed, isSpecific }) =>
      isSpecific && href !== this.#firstHref ? after(this.#at(href), (it) => it.passed) : passed,
    );
  }

  #at(href: string): Soon<Answer<T>> {
    let answer = (this.#byHref ??= new Map<string, Soon<Answer<T>>>()).get(href);
    if (!answer) this.#byHref.set(href, (answer = this.#run(href)));
    return answer;
  }

  #run(href: string): Soon<Answer<T>> {
    const { offer, asker } = this;
    const target = new Target(offer, href, asker);
    const request = requestFor(asker.request, target);
    const context = contextFor(offer.transition.route, request, asker.response);
    const verdict = attempt(
      () => this.#passes(0, request, context),
      (error) => (asker.onError(error, offer), false),
    );
    return after(verdict, (isPassed) => {
      // One answer may serve many URLs, so a rule must not see the first one's parameters.
      target.isLeft = true;
      return { passed: isPassed ? asker.passed(request) : undefined, isSpecific: target.isRead };
    });
  }

  /** Asks the guards from one on. */
  #passes(index: number, request: HttpRequest, context: ExecutionContext): Soon<boolean> {
    const resolve = this.guards[index];
    if (!resolve) return true;
    const said = after(resolve(this.asker.request, request), (guard) => {
      const answer = guard.canActivate(context);
      return isObservable(answer) ? lastValueFrom(answer) : answer;
    });
    // `return response.redirect(…)` is a no.
    const isYes = (it: unknown): boolean => Boolean(it) && it !== this.asker.response;
    return after(said, (it) => isYes(it) && this.#passes(index + 1, request, context));
  }
}
