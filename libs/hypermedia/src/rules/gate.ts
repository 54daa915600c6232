import { AsyncResource } from 'node:async_hooks';
import type { CallHandler } from '@nestjs/common';
import { defer, switchMap, type Observable } from 'rxjs';
import { afterHeld } from '../platform/held-response.js';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import type { AppInterceptor } from '../platform/interceptor-chain.js';
import { isMultipart, streamOf } from '../platform/request-body.js';
import { after, type Soon } from '../support/awaitable.js';
import { mapEach } from '../support/observables.js';
import type { Checked, Failed } from './enforce.js';

/** How one request is checked. */
export interface Checks {
  /** Without it, `check` only loads what `@Current()` hands over. */
  readonly isEnforced: boolean;
  /** Whether the body says which resource or state is meant, so that no check can come before an upload. */
  readonly needsBody: boolean;
  /** @param isAnswered Whether an interceptor has answered in the handler's place. */
  check(isAnswered: boolean): Soon<Checked>;
  /** The guess that enters the interceptors which an answer has kept from their turn. */
  readonly enter?: (skipped: readonly AppInterceptor[], run: () => unknown) => Promise<unknown>;
}

/**
 * Decides when one request is checked. That is where the handler would start, so that the loader and
 * the rules have the tenant and the transaction that the app's interceptors set up. It is earlier
 * only if one of them answers, or if nothing but storing an upload is still to come.
 */
export class Gate {
  #checked: Checked | undefined;
  #isCheckedForUpload = false;
  /** The innermost interceptor that the request has reached, and the async context there. */
  #position = 0;
  #scope: AsyncResource | undefined;

  constructor(
    private readonly http: { readonly request: HttpRequest; readonly response: HttpResponse },
    private readonly chain: readonly AppInterceptor[],
    private readonly checks: Checks | undefined,
  ) {}

  /** What the `@Loader` found. */
  get loaded(): object | undefined {
    return this.#checked?.loaded;
  }

  /** The library's own refusal. The caller gets it, whatever the interceptors have made of it. */
  get refusal(): Failed | undefined {
    return this.#checked?.failed?.stops === 'everything' ? this.#checked.failed : undefined;
  }

  /** Runs one of the app's interceptors, and lets nothing out of it unchecked. */
  around(position: number, next: CallHandler): Observable<unknown> {
    this.#reach(position);
    const { chain, http } = this;
    if (!this.checks?.isEnforced || chain[position]?.kind === 'serializer') return next.handle();
    const run = (): Observable<unknown> =>
      mapEach(next.handle(), (value: unknown) => after(this.#beforeAnswer(), () => value));
    const isUploadLast =
      !this.checks.needsBody &&
      chain[position]?.kind === 'upload' &&
      chain.slice(position + 1).every((it) => it.kind === 'serializer');
    if (!isUploadLast || !isMultipart(http.request) || streamOf(http.request).readableDidRead)
      return run();
    return defer(async () => {
      await this.within(() => this.check());
      this.#isCheckedForUpload = true;
    }).pipe(switchMap(() => this.within(run)));
  }

  /** Holds back what an interceptor sends by hand, as with `response.send()`, until it is checked. */
  holdingResponse(results: Observable<unknown>): Observable<unknown> {
    if (!this.checks?.isEnforced || this.chain.every((it) => it.kind === 'serializer'))
      return results;
    return afterHeld(results, this.http.response, () => this.#beforeAnswer());
  }

  /** Checks where the handler would start. It does so anew each time, as an interceptor may retry. */
  atHandler(): Soon<void> {
    this.#reach(this.chain.length);
    const isChecked = this.#isCheckedForUpload;
    this.#isCheckedForUpload = false;
    return isChecked ? undefined : this.check();
  }

  /** Checks now, and throws what keeps the handler from running. */
  check(isAnswered = false): Soon<void> {
    return after(this.checks?.check(isAnswered), (checked) => {
      this.#checked = checked;
      if (checked?.failed) throw checked.failed.error;
    });
  }

  /** Calls a function in the context that the request has reached. Offers are decided there too. */
  within<T>(run: () => T): T {
    return this.#scope ? this.#scope.runInAsyncScope(run) : run();
  }

  #reach(position: number): void {
    this.#position = position;
    if (this.chain.some((it) => it.kind === 'other'))
      this.#scope = new AsyncResource('nestjs-hypermedia');
  }

  #beforeAnswer(): Soon<void> {
    const failed = this.#checked?.failed;
    if (failed?.stops === 'everything') throw failed.error;
    // An interceptor's own error is heard, whether it is thrown or sent.
    if (this.http.response.statusCode >= 400) return undefined;
    if (failed?.stops === 'success') throw failed.error;
    if (this.#checked) return undefined;

    const { enter } = this.checks ?? {};
    const skipped = this.chain.slice(this.#position + 1).filter((it) => it.kind === 'other');
    // The answer may come in the context of another request, if an interceptor shares one among several.
    return this.within(() => {
      if (!enter || skipped.length === 0) return this.check(true);
      const checkInside = (): unknown => (this.#reach(this.#position), this.check(true));
      return enter(skipped, checkInside).then(() => undefined);
    });
  }
}
