import { hasForms } from '../model/form-style.js';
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

/**
 * The headers that a client sends to take up an offer.
 *
 * @param condition Gives the `If-Match` of the resource that it is offered on.
 */
export function headersFor(
  offer: Offer,
  exchange: Exchange,
  condition?: () => RequestHeaders | undefined,
): RequestHeaders | undefined {
  const { registry, apiVersion, mediaType } = exchange;
  const headers =
    registry.versioning &&
    versionHeaders(offer.paths[0]?.version ?? apiVersion.version, registry, mediaType);
  const own = condition?.();
  return headers && own ? { ...headers, ...own } : (own ?? headers);
}

/** The `If-Match` for a resource as it is now. The whole ETag hashes the body, and so cannot stand in it. */
export function conditionOf(item: Controlled, { registry }: Exchange): RequestHeaders | undefined {
  const version = versionOf(item, registry.derivesVersions, (key) => item.shows?.(key) ?? false);
  return version === undefined ? undefined : { 'If-Match': `"${version}"` };
}

/**
 * Whether a form has its resource's `If-Match`, so that one from a list is as safe as one from the
 * resource's own page. A derived version will not do: a list may select less than the loader.
 */
export function isConditional(
  { transition }: Offer,
  item: Controlled,
  exchange: Exchange,
): boolean {
  const { options, method, isEnforced } = transition;
  if (options.requireIfMatch) return true;
  const isSeen = item.type.options.version !== undefined && item.data !== undefined;
  if (!isSeen || method === 'GET' || !isEnforced || !hasForms(exchange.format)) return false;
  return exchange.targets.of(transition, exchange.apiVersion)?.loader !== undefined;
}
