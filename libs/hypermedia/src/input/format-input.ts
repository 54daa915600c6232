import { HttpException } from '@nestjs/common';
import { STATUS_CODES } from 'node:http';
import type { Format } from '../model/format.js';
import type { Json } from '../model/json.js';
import {
  INPUT_SOURCE,
  type InputError,
  type Submission,
  type Target,
} from '../model/submission.js';
import { hasBody, isUnread } from '../platform/request-body.js';
import { setQuery, type HttpRequest } from '../platform/http.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { PathTemplate } from '../registry/path-template.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import { perObject } from '../support/memo.js';
import type { Bag } from '../support/types.js';
import { withoutKeys } from '../support/url.js';
import { parseParameters, splitOutsideQuotes } from '../support/weighted-list.js';
import { checkLimits } from './limits.js';
import { refusePoisoned } from './poisoning.js';
import { parseXml } from './xml-document.js';

/** A request that has reached its transition. */
interface Routed {
  readonly request: HttpRequest;
  readonly registry: Registry;
  readonly apiVersion: ApiVersion;
  readonly transition: TransitionType;
  readonly path: PathTemplate | undefined;
  readonly href: string;
  readonly search: string;
}

/** Runs a format's reader, and turns its refusal into one that Nest and the app's filters know. */
function refusing<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    // By name, as the format may come from the package's other build.
    if (!(error instanceof Error) || error.name !== 'InputError') throw error;
    const { status: statusCode, message, source } = error as InputError;
    const body = { message, error: STATUS_CODES[statusCode], statusCode };
    const refusal = new HttpException(body, statusCode, { cause: error });
    throw Object.defineProperty(refusal, INPUT_SOURCE, { value: source ?? {} });
  }
}

const queryKeysOf = perObject(({ inputs, route }: TransitionType): Target['queryKeys'] | null => {
  const own = inputs.filter((it) => it.location === 'query');
  const isOpen =
    own.every((it) => it.isOnlyDescribed) && route.inputs.some((it) => it.location === 'query');
  // A nested object may be sent whole, as JSON.
  return isOpen
    ? null
    : [...new Set(own.flatMap(({ field, path }) => [field.name, ...path.slice(0, 1)]))];
});

function targetOf(transition: TransitionType, registry: Registry): Target {
  const queryKeys = queryKeysOf(transition) ?? undefined;
  const { keys: pageKeys } = registry.pagingOf(transition);
  const { kind } = transition.returns ?? registry.anonymous;
  return { kind, queryKeys, readsRequest: transition.readsRequest, pageKeys };
}

/** Lets the negotiated format turn its own query parameters into the route's. */
export function readFormatQuery(
  { search, transition, registry, request }: Routed,
  format: Format | undefined,
  passedOver: readonly string[],
): void {
  if (!format?.readQuery || search === '') return;
  const target = targetOf(transition, registry);
  const own = refusing(() =>
    format.readQuery?.(new URLSearchParams(withoutKeys(search, passedOver)), target),
  );
  const query = Object.create(null) as Bag;
  for (const [key, value] of own ?? []) {
    const earlier = query[key];
    if (Array.isArray(earlier)) earlier.push(value);
    else query[key] = earlier === undefined ? value : [earlier, value];
  }
  setQuery(request, query);
}

/** Lets the format that a body is in turn it into the form's values. */
export function readFormatBody(exchange: Routed, format: Format | undefined): void {
  const { request } = exchange;
  if (!format?.readBody || !hasBody(request) || isUnread(request)) return;
  checkLimits(request.body);
  request.body = refusing(() => format.readBody?.(request.body as Json, submissionOf(exchange)));
  refusePoisoned(request.body);
}

/** Turns an XML body into the form's values. */
export function readXmlBody(
  exchange: Routed,
  bytes: Buffer,
  read: NonNullable<Format['readXml']>,
): void {
  const submission = submissionOf(exchange);
  const { request } = exchange;
  request.body = refusing(() =>
    read(parseXml(bytes, submission.parameters.get('charset')), submission),
  );
  refusePoisoned(request.body);
}

function submissionOf(exchange: Routed): Submission {
  const { request, registry, transition } = exchange;
  const { owner, method, inputs } = transition;
  const { kind } = owner ?? registry.anonymous;
  const { apiVersion } = exchange;
  const offers = owner && apiVersion.offers(owner);
  const isAt = (path: { tail: string } | undefined): boolean => path?.tail === exchange.path?.tail;
  const isItem = apiVersion.offerOf(transition)?.scope === 'item';
  const id = isItem ? kind.idOf(exchange.href) : undefined;
  const isCreate =
    offers &&
    method === 'POST' &&
    !isItem &&
    (!offers.collection || isAt(offers.collection.paths[0]));
  const isUpdate =
    (method === 'PUT' || method === 'PATCH') && isItem && isAt(offers?.self?.paths[0]);
  return {
    kind,
    purpose: isCreate ? 'create' : isUpdate ? 'update' : 'action',
    href: exchange.href,
    id,
    parents: isItem ? kind.parentsOf?.(exchange.href) : undefined,
    fields: inputs.map((it) => it.field),
    parameters: parseParameters(
      splitOutsideQuotes(request.headers['content-type'] ?? '', ';').slice(1),
    ),
  };
}
