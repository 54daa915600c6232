import { setQuery, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { Pending } from '../representation/caller.js';
import type { ControlsDraft } from '../representation/controls.js';
import type { Scene } from '../representation/scene.js';
import { encodeUnsafe, withoutKeys } from '../support/url.js';
import type { Application } from './application.js';
import type { Endpoint } from './endpoint.js';
import { HttpCaller } from './http-caller.js';
import { Negotiation } from './negotiation.js';

const DEFAULT_DEPTH = 3;
const EXCHANGE = Symbol.for('nestjs-hypermedia:exchange');

/** One request to a route with `@Transition`, and its response. */
export class Exchange extends Negotiation {
  /** What the `@Loader` found. */
  loaded: object | undefined;
  /** What a refused caller can do instead. */
  alternatives: ControlsDraft | undefined;
  #caller: HttpCaller | undefined;
  #scene: Scene | undefined;

  constructor(
    app: Application,
    readonly endpoint: Endpoint,
    request: HttpRequest,
    response: HttpResponse,
  ) {
    super(app, request, response, endpoint.reserved);
    Object.defineProperty(request, EXCHANGE, { value: this, configurable: true });
  }

  /** A request's exchange, if one has begun. */
  static of(request: object): Exchange | undefined {
    return (request as { [EXCHANGE]?: Exchange })[EXCHANGE];
  }

  /** Keeps the library's query keys from the app's validation. */
  hideReservedKeys(): void {
    const query = this.search === '' ? undefined : this.request.query;
    const { reserved } = this.endpoint;
    if (!query || !reserved.some((key) => Object.hasOwn(query, key))) return;
    const kept = Object.entries(query).filter(([key]) => !reserved.includes(key));
    setQuery(this.request, Object.fromEntries(kept));
  }

  /** Who sent the request. */
  get caller(): HttpCaller {
    return (this.#caller ??= new HttpCaller(this.app, this, this.base));
  }

  /** Whether the response depends on who asked. */
  get isPersonal(): boolean {
    return this.#caller?.isPersonal ?? false;
  }

  /** The request as the representation stage sees it. */
  get scene(): Scene {
    if (this.#scene) return this.#scene;
    const { app, request, base, caller } = this;
    const { transition, visibility, reserved } = this.endpoint;
    const { path, version } = app.routes.arrival(transition.route, request);
    const search = reserved.includes('accept') ? withoutKeys(this.search, ['accept']) : this.search;
    return (this.#scene = {
      registry: app.registry,
      edition: app.registry.edition(version),
      transition,
      visibility,
      caller,
      context: caller.context,
      pending: new Pending(),
      base,
      path,
      params: request.params ?? {},
      href: this.href,
      search: encodeUnsafe(search),
      input: request,
      depth: DEFAULT_DEPTH,
    });
  }

  protected override get invoked(): { name: string; title: string } {
    return this.endpoint.transition;
  }
}
