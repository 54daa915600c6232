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
}

/** What every built-in format takes. */
export interface FormatOptions {
  /** Further media types to answer to, such as `application/vnd.example.v2.1+json`. */
  mediaTypes?: readonly string[];
}
