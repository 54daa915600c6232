import type { Action } from './form.js';
import type { JsonObject } from './json.js';
import type { Link, ResourceKind } from './link.js';
import type { Envelope } from './representation.js';

/** One thing wrong with the input. */
export interface Violation {
  /** The dotted name of the field, where it is known. */
  readonly field?: string;
  readonly message: string;
  /** Set for a query parameter or header, and for a place in a format's own body. */
  readonly source?: {
    readonly pointer?: string;
    readonly parameter?: string;
    readonly header?: string;
  };
}

/** The inside of an error. Present only under `exposeErrors`. */
export interface Trace {
  readonly name: string;
  readonly message: string;
  readonly stack: readonly string[];
  readonly cause?: Trace;
}

/** What went wrong, in the terms of RFC 9457. */
export interface Problem {
  readonly status: number;
  /** The status in words, such as `Not Found`. */
  readonly title: string;
  readonly detail: string;
  readonly violations: readonly Violation[];
  /** Further members, such as those of the thrown exception's response. */
  readonly extensions: JsonObject;
  readonly trace: Trace | undefined;
}

/** An error response, in no format yet. */
export interface Failure extends Envelope {
  readonly problem: Problem;
  /** The resource whose transition failed. */
  readonly kind: ResourceKind | undefined;
  /** After a 400, 413, 415 or 422: the form to try again, with the values that were sent. */
  readonly retry: Action | undefined;
  /** After a 409, what the caller can do instead. */
  readonly links: readonly Link[];
  readonly actions: readonly Action[];
}
