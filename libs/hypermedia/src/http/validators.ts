import { readProperty } from '../platform/data-layers.js';
import { setHeader } from '../platform/http.js';
import { isA } from '../registry/resource-types.js';
import { isAddressed } from '../result/recognition.js';
import type { ResourceReading } from '../result/resource-reading.js';
import type { Result } from '../result/result.js';
import { digest, lastModifiedOf, versionOf } from '../result/versions.js';
import { failsIfMatch, isUnchanged } from '../rules/preconditions.js';
import { demandRevalidation } from './cache-control.js';
import type { HttpExchange } from './exchange.js';

/**
 * Sets `ETag` and `Last-Modified`, and returns the status of a GET whose condition fails. The tag covers the whole
 * body, so it changes with an embedded resource and with what the caller may do. Unless
 * `isSentKnown`, a hook may yet hide any property, so neither header spells one out. After a write they are
 * the stored resource's, so a client has to keep the answer's body and not its request's.
 */
export function setValidators(
  exchange: HttpExchange,
  item: ResourceReading | undefined,
  isSentKnown: boolean,
  body: () => string | Buffer,
): 304 | 412 | undefined {
  const { request, response, app, mediaType } = exchange;
  const mayDerive = app.settings.etag === true;
  const version = item && versionOf(item, mayDerive, (key) => isSentKnown && item.shows(key));
  const dated = item?.type.options.lastModified;
  const isDated = dated !== undefined && isSentKnown && item?.shown(dated) !== undefined;
  const changed = isDated ? lastModifiedOf(item) : undefined;
  const isTagged = version !== undefined || mayDerive;
  // An app that sets a validator itself also evaluates it.
  if (!(isTagged || changed) || response.getHeader('etag') !== undefined) return undefined;

  const etag = isTagged
    ? `"${version === undefined ? '' : `${version}:`}${digest(mediaType, body())}"`
    : undefined;
  if (etag) setHeader(response, 'ETag', etag);
  if (changed) {
    setHeader(response, 'Last-Modified', changed.toUTCString());
    demandRevalidation(response);
  }
  if (response.statusCode !== 200 || (request.method !== 'GET' && request.method !== 'HEAD'))
    return undefined;

  if (etag && version === undefined && failsIfMatch(request.headers, etag)) return 412;
  const lastModified = item && isToldByDate(exchange, item) ? changed : undefined;
  if (isUnchanged(request.headers, { etag, lastModified })) return 304;
  // Express would compare the dates again, and know no better.
  if ('if-modified-since' in request.headers) delete request.headers['if-modified-since'];
  return undefined;
}

/**
 * Whether a PUT, PATCH or DELETE answers with something else than the resource that it changed, as a line
 * item's does with its order. A client would take those validators for the URL's (RFC 9110, 9.3.4).
 */
export function isOfAnother(result: Result, exchange: HttpExchange): boolean {
  const { transition, apiVersion } = exchange;
  const offer = apiVersion.offerOf(transition);
  if (!offer || !transition.owner || transition.method === 'POST') return false;
  if (result.kind === 'list') return offer.scope === 'item';
  const { item } = result;
  if (offer.scope === 'collection')
    return item.isResource && apiVersion.offers(item.type).self !== undefined;
  if (!item.isResource || !isA(item.type, transition.owner)) return true;
  return (
    offer.ids.size > 0 &&
    !isAddressed(item.resource, transition.owner, exchange) &&
    offer.url(item, exchange) !== exchange.href
  );
}

/** A resource's date says nothing of what it embeds, of loaded choices, or of the caller's rights. */
function isToldByDate(exchange: HttpExchange, { type, resource }: ResourceReading): boolean {
  if (exchange.caller.isPersonal || exchange.caller.hasLoadedChoices) return false;
  return [...type.embedded.keys()].every((key) => readProperty(resource, key) === undefined);
}
