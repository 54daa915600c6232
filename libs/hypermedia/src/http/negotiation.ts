import { NotAcceptableException } from '@nestjs/common';
import type { Envelope, Invocation } from '../model/representation.js';
import { targetOf, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { encodeUnsafe, splitTarget } from '../support/url.js';
import type { Application } from './application.js';
import { originOf } from './base-url.js';
import type { Variant } from './negotiator.js';

/** What a request says about the response it wants, whether or not it has a route. */
export class Negotiation {
  /** `null` if nothing acceptable is on offer. */
  readonly variant: Variant | null;
  /** `''` if the request names no usable host. */
  readonly base: string;
  protected readonly path: string;
  protected readonly search: string;

  /** @param reserved The query keys that are the library's. */
  constructor(
    readonly app: Application,
    readonly request: HttpRequest,
    readonly response: HttpResponse,
    reserved: readonly string[],
  ) {
    const { path, query } = splitTarget(targetOf(request));
    const mayOverride = query.includes('accept=') && reserved.includes('accept');
    const override = mayOverride && new URLSearchParams(query).get('accept');
    this.variant = override
      ? app.negotiator.byQuery(override)
      : app.negotiator.byHeader(request.headers.accept ?? '');
    this.base = originOf(request) ?? '';
    this.path = path;
    this.search = query;
  }

  /** The requested URL, without its query string. */
  get href(): string {
    return this.base + encodeUnsafe(this.path);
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

  /** What a format needs beside the content. */
  envelope(mediaType: string, params: Invocation['params']): Envelope {
    const { api, curie } = this.app.settings;
    // A HEAD has the headers of the GET, its length among them.
    const method = this.request.method === 'HEAD' ? 'GET' : this.request.method;
    const { name, title } = this.invoked;
    return { mediaType, api, curie, request: { name, title, method, href: this.href, params } };
  }

  /** What the request is called. */
  protected get invoked(): { name: string; title: string } {
    return { name: 'request', title: 'Request' };
  }
}
