import type { JsonObject } from './json.js';

/**
 * All of a link but its target. Links of one kind share one such object, so a format can prepare
 * its text once.
 */
export interface Relation {
  /** The bare rel, such as `self` or `customer`. */
  readonly name: string;
  /** The rel under `rels.base`. Registered rels, and all rels without that option, stay bare. */
  readonly uri: string;
  /** The rel under `rels.curie`, by the same rule. */
  readonly curie: string;
  /** Whether there can be several targets, so that even one is written as an array. */
  readonly many: boolean;
  readonly title?: string;
  /** For formats that need a title: the title, else a name in words. */
  readonly label: string;
  /** The media type of the target. */
  readonly type?: string;
  /** A URL that explains why the link should no longer be used. */
  readonly deprecated?: string;
  /** Extra members. They never replace a member that a format defines. */
  readonly extensions?: JsonObject;
}

/** Headers that a request has to carry, such as the API's version or `If-Match`. */
export type RequestHeaders = Readonly<Record<string, string>>;

/** Something to GET. */
export interface Link {
  readonly relation: Relation;
  /** Absolute and percent-encoded: it holds no character that JSON would escape. */
  readonly href: string;
  readonly headers?: RequestHeaders;
}
