import type { IncomingHttpHeaders } from 'node:http';
import { HttpException, PreconditionFailedException } from '@nestjs/common';
import type { TypedResource } from '../registry/url-builder.js';
import type { Exchange } from '../representation/exchange.js';
import { lastModifiedOf, versionOf } from '../result/versions.js';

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
const hasVersion = (tag: string, version: string | undefined): boolean =>
  version !== undefined && (tag === `"${version}"` || tag.startsWith(`"${version}:`));

/**
 * Evaluates a request's preconditions against the loaded resource (RFC 9110, 13.2.2). Tags are
 * compared by version, so one that was read in any format guards a write in any other. Where the
 * library makes no validator, the header is left to the app.
 */
export function checkPreconditions(exchange: Exchange, item: TypedResource | undefined): void {
  const { headers, method } = exchange.request;
  const ifMatch = headers['if-match'];
  if (ifMatch === undefined && exchange.transition.options.requireIfMatch) {
    const message = "This request needs an If-Match header with the resource's ETag.";
    throw new HttpException({ message, error: 'Precondition Required', statusCode: 428 }, 428);
  }
  if (!item) return;
  const failed = (reason: string): HttpException =>
    new PreconditionFailedException(`This ${item.type.kind.name} ${reason}.`);
  const isTagged = item.type.options.version !== undefined || exchange.registry.derivesVersions;
  const matches = (header: string, allowsWeak: boolean): boolean => {
    // Whether a version is hashed depends on the route that it was read from.
    const versions = [true, false].map((isShown) => versionOf(item, true, () => isShown));
    const tags = tagsIn(header).filter((it) => allowsWeak || !it.isWeak);
    return (
      header.trim() === '*' || tags.some(({ tag }) => versions.some((it) => hasVersion(tag, it)))
    );
  };

  if (ifMatch !== undefined) {
    if (isTagged && !matches(ifMatch, false))
      throw failed('does not match If-Match: read it again, and send its ETag as it is');
  } else if (headers['if-unmodified-since'] !== undefined) {
    const changed = lastModifiedOf(item)?.getTime() ?? Number.NaN;
    if (changed > timeOf(headers['if-unmodified-since']))
      throw failed('has changed after If-Unmodified-Since');
  }
  const ifNoneMatch = method === 'GET' || method === 'HEAD' ? undefined : headers['if-none-match'];
  if (ifNoneMatch === undefined) return;
  // `*` needs no tag. It asks whether anything is at this URL, which for another URL only the app knows.
  const canTell = ifNoneMatch.trim() === '*' ? isAtOwnUrl(item, exchange) : isTagged;
  if (canTell && matches(ifNoneMatch, true)) throw failed('matches If-None-Match');
}

/** Whether the request is for the resource itself, and not for something below it. */
function isAtOwnUrl({ type }: TypedResource, { apiVersion, path }: Exchange): boolean {
  const homes = apiVersion.offers(type).self?.paths;
  if (!homes) return path?.tail === '';
  return homes.some(
    (it) => it.tail === path?.tail && it.parameters.length === path.parameters.length,
  );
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
