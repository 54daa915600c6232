/** What all of the client's own errors are. A network error or an abort is `fetch`'s own. */
export class HypermediaError extends Error {
  override name = 'HypermediaError';
}

/** The server refused, or failed. */
export class ResponseError extends HypermediaError {
  override name = 'ResponseError';

  /**
   * @param fields What is wrong with the input. A message does not start with its field's name.
   * @param body The response's JSON, or its text.
   * @param state For a 409: the resource's state, if the server names it.
   * @param possible For a 409: the names of what can be done instead.
   */
  constructor(
    message: string,
    readonly status: number,
    readonly fields: readonly { readonly field?: string; readonly message: string }[],
    readonly body: unknown,
    readonly state?: string,
    readonly possible: readonly string[] = [],
  ) {
    super(message);
  }
}

/** The resource has no such link or action, at least not now and for this caller. */
export class NotOfferedError extends HypermediaError {
  override name = 'NotOfferedError';

  /** @param available The names that it does have. */
  constructor(
    what: string,
    readonly available: readonly string[],
  ) {
    super(`There is no ${what}. On offer: ${available.join(', ') || 'nothing'}.`);
  }
}

/** A document is not HAN, Siren or HAL. */
export class DocumentError extends HypermediaError {
  override name = 'DocumentError';
}
