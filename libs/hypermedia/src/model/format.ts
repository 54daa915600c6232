import type { ApiDescription } from './description.js';
import type { Failure } from './failure.js';
import type { Choice } from './form.js';
import type { Json, JsonObject } from './json.js';
import type { Envelope, Representation } from './representation.js';
import type { Submission, Target } from './submission.js';
import type { XmlElement } from './xml.js';

/**
 * A media type that the API can answer in. Only the first three members are required.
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
  writeError?(failure: Failure): Body;
  /** What a field's `optionsHref` answers with. Default: `[{ value, prompt }]` as plain JSON. */
  writeChoices?(choices: readonly Choice[]): Body;
  /** Further headers for its responses and errors. They may replace the `Content-Type` of what it writes. */
  headers?(envelope: Envelope): Readonly<Record<string, string>>;

  /** Whether it can serve an `Accept` entry with these parameters. Default: it ignores them. */
  acceptsParameters?(parameters: ReadonlyMap<string, string>): boolean;
  /** Turns a JSON request body of its own type into the form's values. May throw `InputError`. */
  readBody?(body: Json, submission: Submission): JsonObject;
  /**
   * The same for an XML body of its own type, whose text is then read as each field's type. A format that has
   * this also lets any form be sent as `application/xml`.
   */
  readXml?(root: XmlElement, submission: Submission): JsonObject;
  /** Turns its own query parameters into the route's. May throw `InputError`. */
  readQuery?(query: URLSearchParams, target: Target): URLSearchParams;
  /** The query keys for its paging links, which `readQuery` has to turn back. */
  readonly pageKeys?: Target['pageKeys'];
  /** Further keys that `readQuery` takes for a page's size. Paging links leave them out. */
  readonly sizeAliases?: readonly string[];
  /** Whether a POST in this format is answered in it, if the caller accepts anything. */
  readonly answersInKind?: boolean;

  /** A document about the whole API, which is served and linked from each response. */
  readonly description?: {
    /** The rel of the `Link` header. */
    readonly rel: string;
    write(description: ApiDescription): Body;
  };
  /**
   * Set for a format that browsers show. A write is then answered with a redirect to its result,
   * and forms that other sites post are refused.
   */
  readonly isForBrowsers?: boolean;
}

/** A response's body, which need not have the negotiated type. */
export interface Body {
  readonly mediaType: string;
  readonly text: string;
}

/** What every built-in format takes. */
export interface FormatOptions {
  /** Further media types to answer to, such as `application/vnd.example.v2.1+json`. */
  mediaTypes?: readonly string[];
}
