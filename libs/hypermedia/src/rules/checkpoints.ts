import { AsyncResource } from 'node:async_hooks';
import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { defer, ignoreElements, lastValueFrom, Observable, switchMap } from 'rxjs';
import { isMultipart, streamOf } from '../platform/request-body.js';
import { holdResponse } from '../platform/held-response.js';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import { firstOf, type AppInterceptor } from '../platform/interceptor-chain.js';
import { OURS } from '../platform/interceptors.js';
import { after, attempt, type Soon } from '../support/awaitable.js';
import { perObject } from '../support/memo.js';
import { mapEach } from '../support/observables.js';

/*
 * The loader and the rules need what the app's interceptors set up, such as a tenant or a transaction,
 * so they run inside all of them. An interceptor may answer in the handler's place, or store a file,
 * before that: so there is a checkpoint outside each.
 */

const GATE = Symbol.for('nestjs-hypermedia:gate');

/** Sees to it that one request is checked, once it is in its context and before anything is sent. */
export class Gate {
  #isPassed = false;
  #refusal: { error: unknown } | undefined;
  /** The innermost interceptor that has been entered, and the async context that it was entered in. */
  #position = 0;
  #scope: AsyncResource | undefined;
  readonly #request: HttpRequest;

  /** @param enforce Throws the refusal. `undefined` for a route with nothing to check. */
  constructor(
    private readonly context: ExecutionContext,
    private readonly chain: readonly AppInterceptor[],
    private readonly enforce: (() => Soon<void>) | undefined,
  ) {
    this.#request = context.getArgByIndex<HttpRequest>(0);
    if (enforce) (this.#request as { [GATE]?: Gate })[GATE] = this;
  }

  /** Runs all of the app's interceptors. Whatever they make of a refusal, it stays one. */
  run(next: CallHandler): Observable<unknown> {
    if (!this.enforce) return next.handle();
    const guarded = this.before(this.chain[firstOf(this.chain)]?.entry, next);
    return new Observable((subscriber) => {
      const response = this.context.getArgByIndex<HttpResponse>(1);
      let held: Promise<void> | undefined;
      const release = holdResponse(response, () => {
        if (this.#isPassed) return undefined;
        held = this.#checkAhead();
        held.catch((error: unknown) => (release(), subscriber.error(error)));
        return held;
      });
      // What was sent by hand goes out first, or Nest would take the response for unanswered.
      const inTurn = (notify: () => void): void =>
        held ? void held.then(notify, () => undefined) : notify();
      return guarded.subscribe({
        next: (value) =>
          inTurn(() => {
            release();
            if (this.#refusal) subscriber.error(this.#refusal.error);
            else subscriber.next(value);
          }),
        error: (error: unknown) =>
          inTurn(() => {
            release();
            subscriber.error(this.#refusal ? this.#refusal.error : error);
          }),
        complete: () => inTurn(() => subscriber.complete()),
      });
    });
  }

  /** Runs one of the app's interceptors, and checks if it answers or takes a file before the handler's turn. */
  before(entry: unknown, next: CallHandler): Observable<unknown> {
    const position = this.chain.findIndex((it) => it.entry === entry);
    if (position < 0) return next.handle();
    this.#enter(position);
    const run = (): Observable<unknown> =>
      mapEach(next.handle(), (value: unknown) =>
        this.#isPassed ? value : this.#checkAhead().then(() => value),
      );
    const isUpload =
      this.chain[position]?.kind === 'upload' &&
      isMultipart(this.#request) &&
      !streamOf(this.#request).readableDidRead;
    if (!isUpload || this.#isPassed) return run();
    return defer(() => this.#checkAhead()).pipe(switchMap(run));
  }

  /** Checks inside the last interceptor. It does so anew each time, as one of them may retry. */
  atHandler(): Soon<void> {
    const isChecked = this.#isPassed && this.chain[this.#position]?.kind === 'upload';
    this.#enter(this.chain.length);
    return isChecked || !this.enforce ? undefined : this.#check();
  }

  /** Checks without the handler's turn coming, as for a body that cannot be read. */
  checkAlone(): Promise<void> {
    return this.#through(this.chain);
  }

  /** Calls a function in the context that the rules ran in, so that what is offered is decided in it too. */
  within<T>(run: () => T): T {
    return this.#scope ? this.#scope.runInAsyncScope(run) : run();
  }

  #enter(position: number): void {
    this.#position = position;
    this.#scope = new AsyncResource('nestjs-hypermedia');
  }

  #check(): Soon<void> {
    this.#isPassed = false;
    this.#refusal = undefined;
    return attempt(
      () => after(this.enforce?.(), () => void (this.#isPassed = true)),
      (error) => {
        this.#refusal = { error };
        throw error;
      },
    );
  }

  /** Checks now, inside the interceptors that have not had their turn. */
  async #checkAhead(): Promise<void> {
    if (this.#refusal) throw this.#refusal.error;
    const isShared = this.chain[this.#position]?.sharesCheckpoint;
    const rest = this.chain.slice(this.#position + (isShared ? 0 : 1));
    // The answer may come in the context of another request, if an interceptor shares one among several.
    await this.within(() => this.#through(rest));
  }

  /** Runs interceptors for the context that they set up. They get no value, as they might change a cache's own. */
  async #through(chain: readonly AppInterceptor[]): Promise<void> {
    const [first, ...rest] = chain.filter((it) => it.kind === 'other');
    if (!first) {
      this.#scope = new AsyncResource('nestjs-hypermedia');
      return this.#check();
    }
    let inner: Promise<void> | undefined;
    const handle = (): Observable<unknown> => {
      const scope = new AsyncResource('nestjs-hypermedia');
      const enter = (): Promise<void> => scope.runInAsyncScope(() => this.#through(rest));
      return defer(() => (inner ??= enter())).pipe(ignoreElements());
    };
    try {
      const interceptor = await first.resolve(this.#request);
      const result = await interceptor.intercept(this.context, { handle });
      await lastValueFrom(result, { defaultValue: undefined });
    } catch (error) {
      // Before it lets the request on, an error is its own refusal.
      if (!inner) throw error;
    }
    return inner ?? this.#through(rest);
  }
}

/** The checkpoint outside one of the app's interceptors. It holds no state, as all apps of a process share it. */
export const checkpointBefore = perObject(
  (entry: object): NestInterceptor & { [OURS]: object } => ({
    [OURS]: entry,
    intercept(context, next) {
      const gate = context.getArgByIndex<{ [GATE]?: Gate } | undefined>(0)?.[GATE];
      return gate ? gate.before(entry, next) : next.handle();
    },
  }),
);
