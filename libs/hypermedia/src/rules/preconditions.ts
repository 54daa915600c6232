import type { IncomingHttpHeaders } from 'node:http';
import { HttpException, PreconditionFailedException } from '@nestjs/common';
import type { Offer } from '../registry/offer.js';
import { shapeOf } from '../registry/path-template.js';
import type { TypedResource } from '../registry/url-builder.js';
import type { Exchange } from '../representation/exchange.js';
import { isAtOwnUrl } from '../result/recognition.js';
import { isSameDerived, lastModifiedOf, versionOf } from '../result/versions.js';

/** What a representation can be recognized by. */
export interface Validators {
  /** With its quotes. */
  readonly etag: string | undefined;
  readonly lastModified: Date | undefined;
}

/** The tags of an `If-Match` or `If-None-Match`, with their quotes. */
function tagsIn(header: string): { tag: string; isWeak: boolean }[] {
  return [...header.matchAll(/(W\/)?("[^"]*")/g)].map(([, weak, tag = '']) => ({
    tag,
    isWeak: weak !== undefined,
  }));
}

/** The three forms of RFC 9110, 5.6.7. `Date.parse` alone would also take `1` for a date. */
const HTTP_DATE =
  /^(?:\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d GMT|\w{6,9}, \d\d-\w{3}-\d\d \d\d:\d\d:\d\d GMT|(\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}))$/;

/** The time of an HTTP date; `NaN`, which fails every comparison, for anything else. */
function timeOf(header: string | undefined): number {
  const match = HTTP_DATE.exec(header ?? '');
  return match ? Date.parse(match[1] ? `${match[1]} GMT` : match[0]) : Number.NaN;
}

/** A tag is `"version:hash"`, or the version alone. */
const versionIn = (tag: string): string => /^"([^:"]*)/.exec(tag)?.[1] ?? '';

const isAny = (header: string): boolean => header.trim() === '*';

/**
 * Evaluates a request's preconditions (RFC 9110, 13.2.2). Tags are compared by version, so one that
 * was read in any format guards a write in any other. Where the library makes no validator, the
 * headers are left to the app.
 */
export function checkPreconditions(
  exchange: Exchange,
  offer: Offer,
  item: TypedResource | undefined,
): void {
  const { headers, method } = exchange.request;
  const ifMatch = headers['if-match'];
  if (ifMatch === undefined && exchange.transition.options.requireIfMatch) {
    const message = "This request needs an If-Match header with the resource's ETag.";
    throw new HttpException({ message, error: 'Precondition Required', statusCode: 428 }, 428);
  }
  const isRead = method === 'GET' || method === 'HEAD';
  if (!item) return offer.scope === 'collection' && !isRead ? checkOnList(exchange) : undefined;

  const { options, kind } = item.type;
  const failed = (reason: string): HttpException =>
    new PreconditionFailedException(`This ${kind.name} ${reason}.`);
  const isTagged = options.version !== undefined || exchange.registry.derivesVersions;
  if (ifMatch !== undefined) {
    if (isTagged && !matches(ifMatch, item, false))
      throw failed('does not match If-Match: read it again, and send its ETag as it is');
    // With no tag, none can match. A handler that reads headers may have tags of its own.
    if (!isTagged && options.lastModified && !isAny(ifMatch) && !readsHeaders(exchange))
      throw failed('has no ETag for If-Match to match: send If-Unmodified-Since');
  } else if (headers['if-unmodified-since'] !== undefined) {
    const changed = lastModifiedOf(item)?.getTime() ?? Number.NaN;
    if (changed > timeOf(headers['if-unmodified-since']))
      throw failed('has changed after If-Unmodified-Since');
  }
  const ifNoneMatch = isRead ? undefined : headers['if-none-match'];
  if (ifNoneMatch === undefined) return;
  // `*` needs no tag. It asks whether anything is at this URL, which for another URL only the app knows.
  const canTell = isAny(ifNoneMatch) ? isAtOwnUrl(item.type, exchange) : isTagged;
  if (canTell && matches(ifNoneMatch, item, true)) throw failed('matches If-None-Match');
}

/** `If-Match` compares strongly (RFC 9110, 13.1.1), so only `If-None-Match` allows a weak tag. */
function matches(header: string, item: TypedResource, allowsWeak: boolean): boolean {
  if (isAny(header)) return true;
  const tags = tagsIn(header).filter((it) => allowsWeak || !it.isWeak);
  const isDerived = item.type.options.version === undefined;
  // Whether a version is hashed depends on the route that it was read from.
  const versions = (isDerived ? [true] : [true, false]).flatMap(
    (isShown) => versionOf(item, true, () => isShown) ?? [],
  );
  return tags.some(({ tag }) =>
    versions.some((it) => (isDerived ? isSameDerived(versionIn(tag), it) : versionIn(tag) === it)),
  );
}

const readsHeaders = ({ transition: { route } }: Exchange): boolean =>
  route.takesHeaders || route.takesRequest;

/** A list's tag is a hash of what its own handler answers, so a write to its URL cannot show a match. */
function checkOnList(exchange: Exchange): void {
  const { request, registry, transition, apiVersion, path } = exchange;
  const list = transition.owner && apiVersion.offers(transition.owner).collection;
  const isAtList = path && list?.paths.some((it) => shapeOf(it) === shapeOf(path));
  if (!registry.derivesVersions || !isAtList) return;
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = request.headers;
  const isOurs = (header: string): boolean => !readsHeaders(exchange) || /"[\w-]{22}"/.test(header);
  if (ifMatch !== undefined && !isAny(ifMatch) && isOurs(ifMatch)) {
    throw new PreconditionFailedException(
      "This collection's ETag cannot be checked before a write. Send the request without If-Match.",
    );
  }
  if (ifNoneMatch !== undefined && isAny(ifNoneMatch) && isOurs(ifNoneMatch))
    throw new PreconditionFailedException('This collection exists, so it matches If-None-Match.');
}

/** Whether a GET's `If-Match` fails on a tag that has no version, such as a list's. */
export function failsIfMatch(headers: IncomingHttpHeaders, etag: string): boolean {
  const ifMatch = headers['if-match'];
  if (ifMatch === undefined || isAny(ifMatch)) return false;
  return !tagsIn(ifMatch).some(({ tag, isWeak }) => !isWeak && tag === etag);
}

/** Whether a GET's caller has this very representation already. */
export function isUnchanged(
  headers: IncomingHttpHeaders,
  { etag, lastModified }: Validators,
): boolean {
  const ifNoneMatch = headers['if-none-match'];
  if (ifNoneMatch !== undefined) {
    return ifNoneMatch.trim() === '*' || tagsIn(ifNoneMatch).some(({ tag }) => tag === etag);
  }
  return (
    lastModified !== undefined && lastModified.getTime() <= timeOf(headers['if-modified-since'])
  );
}
