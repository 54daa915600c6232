import type { RequestHeaders } from '../model/link.js';
import type { Offer } from '../registry/offer.js';
import type { Registry } from '../registry/registry.js';
import { versionOf } from '../result/versions.js';
import type { Controlled, Exchange } from './exchange.js';

/** The headers that select a version, under header or media-type versioning. */
export function versionHeaders(
  version: string | undefined,
  { versioning }: Registry,
  mediaType: string,
): RequestHeaders | undefined {
  if (!versioning || version === undefined) return undefined;
  if ('header' in versioning) return { [versioning.header]: version };
  return { Accept: `${mediaType};${versioning.acceptKey}${version}` };
}

/** The headers that a client must send to take up an offer. */
export function headersFor(
  offer: Offer,
  item: Controlled | undefined,
  exchange: Exchange,
): RequestHeaders | undefined {
  const { registry, apiVersion, mediaType } = exchange;
  const headers =
    registry.versioning &&
    versionHeaders(offer.paths[0]?.version ?? apiVersion.version, registry, mediaType);
  if (!offer.transition.options.requireIfMatch || !item) return headers;
  // The whole ETag hashes the body, and so cannot stand in it. The version alone matches too.
  const version = versionOf(item, registry.derivesVersions, (key) => item.shows?.(key) ?? false);
  return version === undefined ? headers : { ...headers, 'If-Match': `"${version}"` };
}
