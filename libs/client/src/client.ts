import type { Document, Snapshot } from './document.js';
import { readDocument } from './read.js';
import { parseJson } from './reading.js';
import { request } from './request.js';
import { Resource } from './resource.js';
import { Transport, type ClientOptions, type RequestOptions } from './transport.js';

/** What is known about a document beside its text. */
export interface ParseOptions {
  /** Its URL, which relative links start from. */
  url?: string;
  /** Its media type. Without one, its members tell. */
  type?: string;
}

function read<T>(
  document: unknown,
  { url, type }: ParseOptions,
  transport: Transport | undefined,
): Resource<T> {
  const body = typeof document === 'string' ? parseJson(document) : document;
  return new Resource<T>(readDocument(body, url, type), { transport, url });
}

/** Reads a HAN, Siren, HAL or HAL-FORMS document, as text or as a value, with no network. */
export function parse<T = Record<string, unknown>>(
  document: unknown,
  options: ParseOptions = {},
): Resource<T> {
  return read(document, options, undefined);
}

/**
 * A client that knows one URL, and finds the rest by name.
 *
 * @example
 * const shop = await new Client('http://localhost:3000/').get();
 * const orders = await shop.follow('orders');
 */
export class Client {
  readonly #transport: Transport;

  constructor(url: string | URL, options: ClientOptions = {}) {
    this.#transport = new Transport(url, options);
  }

  /** The entry URL, made absolute. */
  get url(): string {
    return this.#transport.entry;
  }

  /** Reads the entry URL, or a bookmarked one. */
  async get<T = Record<string, unknown>>({
    url = '',
    ...options
  }: RequestOptions & { url?: string } = {}): Promise<Resource<T>> {
    const { href } = new URL(url, this.#transport.entry);
    return new Resource<T>(...(await request(this.#transport, 'GET', { url: href }, {}, options)));
  }

  /** The resource that a snapshot was taken of. Its requests are this client's. */
  restore<T = Record<string, unknown>>({ document, url, status, etag }: Snapshot): Resource<T> {
    return new Resource<T>(document as Document, { transport: this.#transport, url, status, etag });
  }

  /** Like `parse`, but the result can be followed. */
  parse<T = Record<string, unknown>>(
    document: unknown,
    { url = this.#transport.entry, type }: ParseOptions = {},
  ): Resource<T> {
    return read(document, { url, type }, this.#transport);
  }
}
