/** What all of the client's own errors are. A network error or an abort is `fetch`'s own. */
export class HypermediaError extends Error {
  override name = 'HypermediaError';
}

/** The server refused, or failed. */
export class ResponseError extends HypermediaError {
  override name = 'ResponseError';

  /**
   * @param fields What is wrong with the input.
   * @param body The response's JSON, or its text.
   */
  constructor(
    message: string,
    readonly status: number,
    readonly fields: readonly { readonly field?: string; readonly message: string }[],
    readonly body: unknown,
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
