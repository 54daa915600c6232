import type { RequestHeaders } from '../model/link.js';
import type { Offer } from '../registry/offer.js';
import type { Registry } from '../registry/registry.js';
import type { Subject } from '../registry/url-builder.js';
import type { Scene } from './exchange.js';
import { versionOf } from './versions.js';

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
  subject: Subject | undefined,
  scene: Scene,
): RequestHeaders | undefined {
  const { registry, edition, mediaType } = scene;
  const headers =
    registry.versioning &&
    versionHeaders(offer.paths[0]?.version ?? edition.version, registry, mediaType);
  if (!offer.transition.options.requireIfMatch || !subject) return headers;
  // The whole ETag hashes the body, and so cannot stand in it. The version alone matches too.
  const version = versionOf(subject, registry.derivesVersions);
  return version === undefined ? headers : { ...headers, 'If-Match': `"${version}"` };
}
