import type { Outline } from '../../client/src/outline.js';

/** An API as one caller reaches it. */
export interface Api {
  /** The URL that relative ones start from: that of the entry point, if there is one. */
  readonly base: string;
  readonly hasEntry: boolean;
  /** Sends a request with the caller's credentials, and follows no redirect. */
  readonly fetch: (url: string, init: RequestInit) => Promise<Response>;
  /** The names of the headers that each request has already, in lower case. */
  readonly givenHeaders: readonly string[];
  /** What it says of its resources and transitions, if it does. */
  readonly outline: Outline | undefined;
  /**
   * The types of resource whose transition a request would reach, as far as they are known; `undefined`
   * if that request must not be made.
   */
  ownersAt(method: string, url: URL): readonly string[] | undefined;
}

/** What an agent is given. */
export interface Settings {
  /** The transitions that it may use, beyond reading. */
  readonly actions: readonly string[] | boolean;
  /** Whether one tool stands for all of them. */
  readonly isGeneric: boolean;
  /** The size that a result is cut to. */
  readonly maxBytes: number;
}

/** About 6,000 tokens. */
export const MAX_BYTES = 24_000;
