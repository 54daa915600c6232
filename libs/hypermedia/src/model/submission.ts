import type { Field } from './form.js';
import type { ResourceKind } from './link.js';

/** The route that a request is for. */
export interface Target {
  /** What it returns. */
  readonly kind: ResourceKind;
  /** The query keys that it declares; `undefined` if it takes a query of unknown keys. */
  readonly queryKeys: readonly string[] | undefined;
  /** Whether it may read further keys, by `@Req()` or a decorator of the app's own. */
  readonly readsRequest?: boolean;
  readonly pageKeys: {
    readonly page: string;
    readonly size: string;
    readonly cursor: string;
    /** Set if it is paged by offset. */
    readonly offset?: string;
  };
}

/** A request with a body. */
export interface Submission {
  /** Whose transition it is. */
  readonly kind: ResourceKind;
  /** `create`: a POST to the collection. `update`: a PUT or PATCH of the resource's own URL. */
  readonly purpose: 'create' | 'update' | 'action';
  /** The requested URL, which relative ones in the body start from. */
  readonly href?: string;
  /** The id in the URL, for an update. */
  readonly id: string | undefined;
  /** Those of its parents, if the URL is nested. */
  readonly parents?: string;
  readonly fields: readonly Field[];
  /** Those of the `Content-Type`. */
  readonly parameters: ReadonlyMap<string, string>;
}

/** What a format throws to refuse a request. */
export class InputError extends Error {
  override readonly name = 'InputError';

  /** @param source A JSON Pointer into the body, or the query parameter or header at fault. */
  constructor(
    readonly status: number,
    message: string,
    readonly source: { pointer?: string; parameter?: string; header?: string } = {},
  ) {
    super(message);
  }
}

/** Where the exception that the library makes of an `InputError` keeps its `source`. */
export const INPUT_SOURCE = Symbol.for('nestjs-hypermedia:input-source');

/** Marks the values that a format has read from a resource's own document, rather than from a form. */
export const IS_DOCUMENT = Symbol.for('nestjs-hypermedia:is-document');
