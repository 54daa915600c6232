import { setHeader } from '../platform/http.js';
import type { TypedResource } from '../registry/url-builder.js';
import { digest, lastModifiedOf, versionOf } from '../representation/versions.js';
import { demandRevalidation } from './cache-control.js';
import { isUnchanged } from '../rules/preconditions.js';
import type { HttpExchange } from './exchange.js';

/**
 * Sets `ETag` and `Last-Modified`, and returns whether the answer is a 304. The tag covers the whole
 * body, so it changes with an embedded resource and with what the caller may do.
 */
export function setValidators(
  exchange: HttpExchange,
  item: TypedResource | undefined,
  body: () => string,
): boolean {
  const { request, response, app, variant } = exchange;
  const mayDerive = app.settings.etag === true;
  const version = item && versionOf(item, mayDerive);
  const changed = item && lastModifiedOf(item);
  const isTagged = version !== undefined || mayDerive;
  // An app that sets a validator itself also evaluates it.
  if (!(isTagged || changed) || response.getHeader('etag') !== undefined) return false;

  const etag = isTagged
    ? `"${version === undefined ? '' : `${version}:`}${digest(variant?.mediaType ?? '', body())}"`
    : undefined;
  if (etag) setHeader(response, 'ETag', etag);
  if (changed) {
    setHeader(response, 'Last-Modified', changed.toUTCString());
    demandRevalidation(response);
  }
  if (response.statusCode !== 200 || (request.method !== 'GET' && request.method !== 'HEAD'))
    return false;

  const lastModified = item && isToldByDate(exchange, item) ? changed : undefined;
  if (isUnchanged(request.headers, { etag, lastModified })) return true;
  // Express would compare the dates again, and know no better.
  delete request.headers['if-modified-since'];
  return false;
}

/** A resource's date says nothing of what it embeds, of loaded choices, or of the caller's rights. */
function isToldByDate(exchange: HttpExchange, { type, resource }: TypedResource): boolean {
  if (exchange.caller.isPersonal || exchange.caller.hasLoadedChoices) return false;
  return [...type.embedded.keys()].every((key) => resource[key] === undefined);
}
