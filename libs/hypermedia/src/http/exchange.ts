import { BadRequestException } from '@nestjs/common';
import { EXCHANGE } from '../decorators/exchange-parameter.js';
import type { TransitionContext } from '../decorators/transition.decorator.js';
import type { Invocation } from '../model/representation.js';
import { setQuery, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { Pending } from '../representation/caller.js';
import type { ControlsDraft } from '../representation/controls.js';
import { versionHeaders } from '../representation/request-headers.js';
import type { Scene } from '../representation/exchange.js';
import { encodeUnsafe } from '../support/url.js';
import type { Application } from '../boot/application.js';
import type { Endpoint } from '../boot/endpoint.js';
import { HttpCaller } from '../rules/http-caller.js';
import { Negotiation } from './negotiation.js';

/** One request to a route with `@Transition`, and its response. */
export class Exchange extends Negotiation {
  /** What the `@Loader` found. */
  loaded: object | undefined;
  /** What a refused caller can do instead. */
  alternatives: ControlsDraft | undefined;
  /** How many levels to embed. */
  depth: number;
  #caller: HttpCaller | undefined;
  #scene: Scene | undefined;

  constructor(
    app: Application,
    readonly endpoint: Endpoint,
    request: HttpRequest,
    response: HttpResponse,
  ) {
    super(app, request, response, endpoint.reserved);
    this.depth = app.settings.depth.default;
    (request as { [EXCHANGE]?: Exchange })[EXCHANGE] = this;
  }

  /** A request's exchange, if one has begun. */
  static of(request: object): Exchange | undefined {
    return (request as { [EXCHANGE]?: Exchange })[EXCHANGE];
  }

  /** Reads the library's query keys, and keeps them from the app's validation. */
  takeReservedKeys(): void {
    const query = this.search === '' ? undefined : this.request.query;
    const { reserved } = this.endpoint;
    if (!query || !reserved.some((key) => Object.hasOwn(query, key))) return;
    const kept = Object.entries(query).filter(([key]) => !reserved.includes(key));
    setQuery(this.request, Object.fromEntries(kept));

    const { depth } = query;
    if (depth === undefined || depth === '' || !reserved.includes('depth')) return;
    if (typeof depth === 'string' && /^\d+$/.test(depth)) {
      this.depth = Math.min(Number(depth), this.app.settings.depth.max);
    } else if (this.variant?.format || this.endpoint.takesDepth) {
      throw new BadRequestException([
        { field: 'depth', message: 'depth must be a whole number, 0 or more' },
      ]);
    }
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
    const { transition, visibility } = this.endpoint;
    const { path, version } = app.routes.arrival(transition.route, request);
    const { mediaType } = this;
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
      search: encodeUnsafe(this.search),
      unrepeated: this.endpoint.unrepeated,
      mediaType,
      headers: versionHeaders(version, app.registry, mediaType),
      input: request,
      depth: this.depth,
      pageKeys: this.variant?.format?.pageKeys,
      reference: app.settings.reference
        ? app.ownRoutes.url('reference', { request, base, version })
        : undefined,
    });
  }

  override get version(): string | undefined {
    return this.scene.edition.version;
  }

  protected override get context(): TransitionContext {
    return this.caller.context;
  }

  protected override get invoked(): Pick<Invocation, 'name' | 'title' | 'headers'> {
    const { name, title } = this.endpoint.transition;
    return { name, title, headers: this.scene.headers };
  }
}
