import { UnsupportedMediaTypeException } from '@nestjs/common';
import type { Input } from '../forms/inputs.js';
import { FORM_TYPE, hasBody, isJsonType, mediaTypeOf } from '../platform/body-parsers.js';
import { setQuery, type HttpRequest } from '../platform/http.js';
import { isArray, isPlain } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { coerce } from './coerce.js';
import { encodingFault, trimForm } from './encoding.js';
import { checkLimits, checkNesting } from './limits.js';

/**
 * Reads the requests of one route, so that its handler gets the same DTO however the form was sent.
 * The freer readings are for hypermedia callers alone: the app's other callers never saw a form, and
 * their requests are taken as they always were.
 */
export class SubmissionReader {
  readonly #body: readonly Input[];
  readonly #query: readonly Input[];

  /** @param isUnseen Whether the form cannot show an input's value. Then `null` must not erase it. */
  constructor(inputs: readonly Input[], isUnseen: (input: Input) => boolean) {
    this.#body = inputs
      .filter((it) => it.location === 'body')
      .map((it) => (isUnseen(it) ? { ...it, nullable: false } : it));
    this.#query = inputs.filter((it) => it.location === 'query');
  }

  /** Rewrites the request's body and query, before the app's pipes see them. */
  read(request: HttpRequest, isHypermedia: boolean): void {
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    const query =
      isHypermedia && (this.#query.length > 0 || request.method === 'DELETE')
        ? { ...request.query }
        : undefined;
    if (!isRead) this.#readBody(request, isHypermedia, query);
    if (!query) return;
    coerce(query, this.#query, { encoding: 'query', isHypermedia, isPartial: true });
    checkLimits(query);
    setQuery(request, query);
  }

  #readBody(request: HttpRequest, isHypermedia: boolean, query: Bag | undefined): void {
    const fault = encodingFault(request);
    if (fault) throw fault;
    const type = mediaTypeOf(request.headers);
    const isSent = hasBody(request.headers);
    if (isHypermedia && isSent && this.#body.length > 0 && !isReadable(type, request.body)) {
      const named = type === '' ? 'no Content-Type' : `the Content-Type "${type.slice(0, 100)}"`;
      throw new UnsupportedMediaTypeException(
        `A body with ${named} cannot be read. Send application/json or ${FORM_TYPE}.`,
      );
    }

    let isForm = type === FORM_TYPE;
    if (!isSent && this.#body.length > 0 && (isForm || isHypermedia)) {
      request.body ??= {};
      // HAL-FORMS and some Siren clients put the fields of a DELETE in the query string.
      if (query && request.method === 'DELETE')
        isForm = move(this.#body, query, request.body) || isForm;
    }
    const { body } = request;
    const encoding = isForm ? 'form' : isHypermedia ? 'json' : 'verbatim';
    if (isPlain(body) && !isArray(body)) {
      if (isForm) trimForm(body, request);
      // A form has one list of fields, wherever the handler reads them from.
      if (query) move(this.#query, body, query);
      coerce(body, this.#body, { encoding, isHypermedia, isPartial: request.method === 'PATCH' });
    }
    // Last, as a field's text may have held JSON.
    if (encoding === 'verbatim') checkNesting(body);
    else checkLimits(body);
  }
}

/** Multipart is parsed later, by the route's own interceptor. */
function isReadable(type: string, body: unknown): boolean {
  return (
    type.startsWith('multipart/') ||
    typeof body === 'object' ||
    (isJsonType(type) && body !== undefined)
  );
}

/** Moves the values of some inputs to where they belong. Returns whether there were any. */
function move(inputs: readonly Input[], from: Bag, to: unknown): boolean {
  if (!isPlain(to)) return false;
  const names = inputs.flatMap(({ field, path }) => [field.name, ...path.slice(0, 1)]);
  const found = [...new Set(names)].filter(
    (it) => Object.hasOwn(from, it) && !Object.hasOwn(to, it),
  );
  for (const name of found) {
    to[name] = from[name];
    delete from[name];
  }
  return found.length > 0;
}
