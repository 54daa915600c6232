import { NotAcceptableException } from '@nestjs/common';
import type { Envelope, Invocation } from '../model/representation.js';
import { setQuery, targetOf, type HttpRequest, type HttpResponse } from '../platform/http.js';
import type { Scene } from '../representation/scene.js';
import { listOf } from '../support/objects.js';
import { encodeUnsafe, splitTarget, withoutKeys } from '../support/url.js';
import type { Application } from './application.js';
import { badHost, originOf } from './base-url.js';
import type { Endpoint } from './endpoint.js';
import type { Variant } from './negotiator.js';

const DEFAULT_DEPTH = 3;

/** One request to a route with `@Transition`, and its response. */
export class Exchange {
  /** `null` if nothing acceptable is on offer. */
  readonly variant: Variant | null;
  /** `undefined` if the request names no usable host. */
  readonly base: string | undefined;
  readonly #path: string;
  readonly #search: string;
  #scene: Scene | undefined;

  constructor(
    readonly app: Application,
    readonly endpoint: Endpoint,
    readonly request: HttpRequest,
    readonly response: HttpResponse,
  ) {
    const { path, query } = splitTarget(targetOf(request));
    const override =
      query !== '' &&
      endpoint.reserved.includes('accept') &&
      new URLSearchParams(query).get('accept');
    this.variant = override
      ? app.negotiator.byQuery(override)
      : app.negotiator.byHeader(request.headers.accept ?? '');
    this.base = originOf(request);
    this.#path = path;
    this.#search = query;
  }

  /** Keeps the library's query keys from the app's validation. */
  hideReservedKeys(): void {
    const query = this.#search === '' ? undefined : this.request.query;
    const { reserved } = this.endpoint;
    if (!query || !reserved.some((key) => Object.hasOwn(query, key))) return;
    const kept = Object.entries(query).filter(([key]) => !reserved.includes(key));
    setQuery(this.request, Object.fromEntries(kept));
  }

  /** The 406, which lists what there is. */
  notAcceptable(): NotAcceptableException {
    const available = this.app.negotiator.variants.map((it) => it.mediaType);
    const message = `None of the accepted media types is available. Use one of: ${available.join(', ')}.`;
    return new NotAcceptableException({
      message,
      error: 'Not Acceptable',
      statusCode: 406,
      available,
    });
  }

  /** The request as the representation stage sees it. */
  get scene(): Scene {
    if (this.#scene) return this.#scene;
    const { app, request, base } = this;
    if (base === undefined) throw badHost();
    const { transition, visibility, reserved } = this.endpoint;
    const { path, version } = app.routes.arrival(transition.route, request);
    const search =
      this.#search && withoutKeys(this.#search, listOf(reserved.find((it) => it === 'accept')));
    return (this.#scene = {
      registry: app.registry,
      edition: app.registry.edition(version),
      transition,
      visibility,
      context: {
        request,
        get user() {
          return request.user;
        },
      },
      base,
      path,
      params: request.params ?? {},
      href: base + encodeUnsafe(this.#path),
      search: encodeUnsafe(search),
      query: (search && request.query) || {},
      body: request.body,
      depth: DEFAULT_DEPTH,
    });
  }

  /** What a format needs beside the content. */
  envelope(mediaType: string, params: Invocation['params']): Envelope {
    const { api, curie } = this.app.settings;
    const { name, title } = this.endpoint.transition;
    // A HEAD has the headers of the GET, its length among them.
    const method = this.request.method === 'HEAD' ? 'GET' : this.request.method;
    return {
      mediaType,
      api,
      curie,
      request: { name, title, method, href: this.scene.href, params },
    };
  }
}
