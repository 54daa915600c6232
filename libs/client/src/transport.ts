import type { Encoded } from './encode.js';
import { discard } from './discard.js';
import { HypermediaError } from './errors.js';

/** What a `Client` takes. */
export interface ClientOptions {
  /** A media type, a whole `Accept` header, or `han`, `siren`, `hal` or `hal-forms`. Default: any of them. */
  accept?: string;
  /** Such as credentials. They go to the entry URL's origin alone. */
  headers?: Record<string, string>;
  fetch?: typeof fetch;
}

/** What each call takes. */
export interface RequestOptions {
  signal?: AbortSignal;
  /** Further headers for this request. Like the client's, they go to the entry URL's origin alone. */
  headers?: Record<string, string>;
}

/** The media types that the client reads, those that say most first. */
export const MEDIA_TYPES: Record<string, string | undefined> = {
  'hal-forms': 'application/prs.hal-forms+json',
  siren: 'application/vnd.siren+json',
  han: 'application/vnd.han+json',
  hal: 'application/hal+json',
};

const MAX_REDIRECTS = 10;

/** A write's headers, for the GET that follows it. */
export function withoutIfMatch(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !/^if-match$/i.test(name)));
}

/** Sends requests, and keeps credentials to one origin. */
export class Transport {
  /** The entry URL, without any credentials that it had. */
  readonly entry: string;
  readonly #headers: Headers;

  constructor(
    url: string | URL,
    private readonly options: ClientOptions,
  ) {
    const entry = new URL(url, (globalThis as { location?: { href: string } }).location?.href);
    this.#headers = new Headers(options.headers);
    if (entry.username) {
      const bytes = `${entry.username}:${entry.password}`.replace(
        /%([\da-f]{2})/gi,
        (_, hex: string) => String.fromCharCode(parseInt(hex, 16)),
      );
      this.#headers.set('Authorization', `Basic ${btoa(bytes)}`);
      entry.username = entry.password = '';
    }
    this.entry = entry.href;
  }

  /** The type that the client's headers name, for a request whose form names none. */
  get contentType(): string | null {
    return this.#headers.get('Content-Type');
  }

  /** Returns the last response and its URL. `advertised` are the headers that the document asked for. */
  async send(
    method: string,
    request: Encoded,
    advertised: Record<string, string>,
    { signal, headers: more }: RequestOptions,
  ): Promise<[Response, string]> {
    const {
      accept = Object.values(MEDIA_TYPES)
        .map((it, i) => `${it};q=${(10 - i) / 10}`)
        .join(', '),
    } = this.options;
    const send = this.options.fetch ?? fetch;
    let { url, body, contentType } = request;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      if (!/^https?:\/\//i.test(url))
        throw new HypermediaError(`Only http(s) links are followed, not ${url}.`);
      const headers = new Headers({ Accept: MEDIA_TYPES[accept] ?? accept });
      const isHome = new URL(url).origin === new URL(this.entry).origin;
      for (const source of isHome ? [this.#headers, advertised, more] : [advertised]) {
        new Headers(source).forEach((value, name) => headers.set(name, value));
      }
      if (contentType) headers.set('Content-Type', contentType);
      else headers.delete('Content-Type');

      // `fetch` would take most headers along to another origin. A browser hides where a redirect leads, but asks that origin first.
      const redirect = 'location' in globalThis ? 'follow' : 'manual';
      const response = await send(url, { method, headers, body, signal, redirect });
      const location =
        [301, 302, 303, 307, 308].includes(response.status) && response.headers.get('Location');
      if (!location) return [response, response.url || url];
      await discard(response);
      url = new URL(location, url).href;
      if (response.status === 303 || (response.status < 303 && method === 'POST')) {
        [method, body, contentType] = ['GET', undefined, undefined];
        advertised = withoutIfMatch(advertised);
      }
    }
    throw new HypermediaError(`${request.url} redirects more than ${MAX_REDIRECTS} times.`);
  }
}
