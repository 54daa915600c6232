import type { Failure } from './failure.js';
import type { Representation } from './representation.js';

/**
 * A media type that the API can answer in.
 *
 * @example
 * const linksOnly: Format = {
 *   name: 'links',
 *   mediaTypes: ['text/uri-list'],
 *   write: ({ root }) => root.links.map((link) => link.href).join('\r\n'),
 * };
 */
export interface Format {
  /** What `defaultFormat` and `?accept=` call it. */
  readonly name: string;
  /** The first is the standard one; the others are aliases. */
  readonly mediaTypes: readonly string[];
  /** Returns the response body. */
  write(representation: Representation): string;
  /** Without this, errors are RFC 9457 problem details. */
  writeError?(failure: Failure): ErrorBody;
}

/** An error response's body, which need not have the negotiated type. */
export interface ErrorBody {
  readonly mediaType: string;
  readonly text: string;
}

/** What every built-in format takes. */
export interface FormatOptions {
  /** Further media types to answer to, such as `application/vnd.example.v2.1+json`. */
  mediaTypes?: readonly string[];
}
