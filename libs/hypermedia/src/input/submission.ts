import { BadRequestException, UnsupportedMediaTypeException } from '@nestjs/common';
import { INITIAL_VALUES } from '../forms/controls.js';
import type { Input } from '../forms/inputs.js';
import { setQuery, type HttpRequest } from '../platform/http.js';
import {
  FORM_TYPE,
  hasBody,
  isJsonType,
  isMultipart,
  isUnread,
  mediaTypeOf,
} from '../platform/request-body.js';
import type { Route } from '../platform/routes.js';
import { xmlBytesOf } from '../platform/xml-body.js';
import type { ResourceType } from '../registry/resource-types.js';
import { isArray, isObject, isPlain } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { coerce } from './coerce.js';
import { encodingFault, trimForm } from './encoding.js';
import { checkLimits, checkNesting } from './limits.js';
import type { Encoding, RouteInput, Sender } from './reading.js';
import { dropReadOnly, isSentBack } from './sent-back.js';

/**
 * Reads the requests of one route, so that its handler gets the same DTO however the form was sent.
 * The freer readings are for hypermedia callers alone: the app's other callers never saw a form, and
 * their requests are taken as they always were.
 */
export class SubmissionReader {
  readonly #body: readonly RouteInput[];
  readonly #query: readonly RouteInput[];

  /** @param isEdit Whether its form starts with a resource's values. */
  constructor(
    private readonly route: Route,
    private readonly owner: ResourceType | undefined,
    inputs: readonly RouteInput[],
    private readonly isEdit: boolean,
  ) {
    this.#body = inputs.filter((it) => it.location === 'body');
    this.#query = inputs.filter((it) => it.location === 'query');
  }

  /** Whether a body that nothing reads would be taken for an empty one. */
  get takesBody(): boolean {
    const { inputs, takesRequest } = this.route;
    return this.#body.length > 0 || (!takesRequest && inputs.some((it) => it.location === 'body'));
  }

  /** Rewrites the request's body and query, before the app's pipes see them. Multipart comes later. */
  read(request: HttpRequest, sender: Sender): void {
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    this.#withQuery(request, sender, (query) => {
      if (!isRead && !isMultipart(request)) this.#readBody(request, sender, query);
    });
  }

  /** Rewrites the text fields of a multipart body, once that is parsed. */
  readParts(request: HttpRequest, sender: Sender): void {
    this.#withQuery(request, sender, (query) => this.#readFields(request, sender, 'form', query));
  }

  #withQuery(request: HttpRequest, sender: Sender, readBody: (query?: Bag) => void): void {
    if (!sender.isHypermedia || (this.#query.length === 0 && request.method !== 'DELETE'))
      return readBody();
    const query = { ...request.query };
    readBody(query);
    coerce(query, this.#query, { ...sender, encoding: 'query', isPartial: true, isEdit: false });
    checkLimits(query);
    setQuery(request, query);
  }

  #readBody(request: HttpRequest, sender: Sender, query: Bag | undefined): void {
    const fault = encodingFault(request);
    if (fault) throw fault;
    const { isHypermedia } = sender;
    const isSent = hasBody(request);
    if (isHypermedia && isSent && this.takesBody) this.#refuseUnusable(request);

    let isForm = mediaTypeOf(request.headers) === FORM_TYPE;
    if (!isSent && this.#body.length > 0 && (isForm || isHypermedia)) {
      request.body ??= {};
      // HAL-FORMS and some Siren clients put the fields of a DELETE in the query string.
      if (query && request.method === 'DELETE')
        isForm = move(this.#body, query, request.body) || isForm;
    }
    if (isForm && isPlain(request.body)) trimForm(request.body, request);
    const encoding = this.#readFields(
      request,
      sender,
      isForm ? 'form' : xmlBytesOf(request) ? 'xml' : 'json',
      query,
    );
    // Last, as a field's text may have held JSON.
    if (encoding === 'verbatim') checkNesting(request.body);
    else checkLimits(request.body);
  }

  #readFields(
    { body, method }: HttpRequest,
    sender: Sender,
    sentAs: 'form' | 'xml' | 'json',
    query: Bag | undefined,
  ): Encoding {
    // Some clients ask for no format when they submit one's form.
    const isKnown = sender.isHypermedia || (this.isEdit && isPlain(body) && INITIAL_VALUES in body);
    const encoding = sentAs === 'form' || isKnown ? sentAs : 'verbatim';
    if (!isPlain(body) || isArray(body)) return encoding;
    // A form has one list of fields, wherever the handler reads them from.
    if (query) move(this.#query, body, query);
    const isDocument = isSentBack(body) && isKnown && this.isEdit;
    if (isKnown) wrap(body, this.#body);
    const how = { encoding, isPartial: method === 'PATCH', isEdit: this.isEdit } as const;
    coerce(body, this.#body, { ...sender, isHypermedia: isKnown, ...how });
    if (isDocument) dropReadOnly(body, this.#body, this.owner);
    return encoding;
  }

  /** Refuses a body in which the handler would find none of what was sent. */
  #refuseUnusable(request: HttpRequest): void {
    const { body, headers } = request;
    const type = mediaTypeOf(headers);
    const hasFields = this.#body.length > 0;
    const isText = !isObject(body) && !isJsonType(type);
    if (isUnread(request) || (hasFields && isText)) {
      const named = type === '' ? 'no Content-Type' : `the Content-Type "${type.slice(0, 100)}"`;
      throw new UnsupportedMediaTypeException(
        `A body with ${named} cannot be read. Send application/json or ${FORM_TYPE}.`,
      );
    }
    if (hasFields && (!isObject(body) || isArray(body)))
      throw new BadRequestException("The body must be an object of the form's fields.");
    if (type === FORM_TYPE && Object.keys(body ?? {}).some((it) => /^\uFEFF?\s*\{\s*"/.test(it)))
      throw new BadRequestException(`The body is JSON, but its Content-Type is ${FORM_TYPE}.`);
  }
}

/** Puts the members of a bare resource, as JSON:API sends one, under the one key that the handler reads. */
function wrap(body: Bag, inputs: readonly Input[]): void {
  const [group] = inputs[0]?.groups ?? [];
  const [key = ''] = group?.path ?? [];
  if (!group?.isWrapper || inputs.some((it) => it.groups[0] !== group)) return;
  const names = Object.keys(body).filter((it) => it !== INITIAL_VALUES);
  const isBare = names.length > 0 && names.every((it) => it.split(/[.[]/, 1)[0] !== key);
  if (!isBare || !inputs.some(({ path }) => names.includes(path[1] ?? ''))) return;
  body[key] = Object.fromEntries(names.map((it) => [it, body[it]]));
  for (const name of names) delete body[name];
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
