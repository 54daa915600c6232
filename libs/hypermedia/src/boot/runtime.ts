import { AsyncLocalStorage } from 'node:async_hooks';
import type { HttpRequest } from '../platform/http.js';
import type { Route } from '../platform/routes.js';
import type { Application } from './application.js';

/** The request that is being handled. */
export interface CurrentRequest {
  readonly route: Route;
  readonly request: HttpRequest;
}

/** Connects what is injected before the boot, such as `Links`, with what is known after it. */
export class Runtime {
  #app: Application | undefined;
  /** Tracking async context slows every promise of the process, so it is off unless needed. */
  #requests: AsyncLocalStorage<CurrentRequest> | undefined;

  /** Whether the app has booted. */
  get isStarted(): boolean {
    return this.#app !== undefined;
  }

  /** The compiled app. */
  get app(): Application {
    if (this.#app) return this.#app;
    throw new Error(
      'nestjs-hypermedia: routes are not known until an HTTP app boots. ' +
        'Make links in a request, or from onModuleInit on.',
    );
  }

  /** The current request, if there is one and requests are tracked. */
  get current(): CurrentRequest | undefined {
    return this.#requests?.getStore();
  }

  /** Hands over the compiled app. */
  start(app: Application): void {
    this.#app = app;
  }

  /** Makes `current` work from now on. */
  trackRequests(): void {
    this.#requests ??= new AsyncLocalStorage();
  }

  /** Runs the rest of a request. */
  within<T>(route: Route, request: HttpRequest, rest: () => T): T {
    return this.#requests ? this.#requests.run({ route, request }, rest) : rest();
  }
}
