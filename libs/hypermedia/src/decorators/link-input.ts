/** A link of your own. An `href` that starts with `/` starts at the API's base URL. */
export interface LinkInput {
  href: string;
  /** Says that `href` is a URI template (RFC 6570), such as `/search{?q}`. */
  templated?: boolean;
  title?: string;
  /** The media type of the target. */
  type?: string;
  /** A URL that explains why the link should no longer be used. */
  deprecated?: string;
  /** Extra members for the link. */
  extensions?: Record<string, unknown>;
}

/**
 * Links by rel, or a list of links that name their rel. Empty values are left out. An array makes
 * the rel to-many, even with one link.
 *
 * @example
 * { help: 'https://example.com/help', author: [{ href: '/people/1', title: 'Ada' }] }
 */
export type LinksInput =
  | Record<string, string | LinkInput | readonly (string | LinkInput)[] | null | undefined>
  | readonly (LinkInput & { rel: string })[];
