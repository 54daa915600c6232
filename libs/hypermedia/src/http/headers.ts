import type { Envelope } from '../model/representation.js';
import { addLinkHeader, expose, setHeader, vary } from '../platform/http.js';
import { absoluteUrl } from '../support/url.js';
import type { HttpExchange } from './exchange.js';
import type { Rendering } from './rendering.js';

/** Without the first, a page on another origin would send no `If-Match`, and its stale write would win. */
const EXPOSED = [
  'ETag',
  'Location',
  'Link',
  'Content-Location',
  'Allow',
  'Accept',
  'Accept-Patch',
  'Deprecation',
];

/** Sets the headers that all answers of a route have, also errors and those that its handler sends. */
export function setRouteHeaders({ response, transition, base }: HttpExchange): void {
  expose(response, EXPOSED);
  const { deprecated, deprecatedSince: since } = transition.options;
  if (!(deprecated ?? since) || response.getHeader('deprecation') !== undefined) return;
  // RFC 9745.
  setHeader(response, 'Deprecation', `@${Math.floor(new Date(since ?? 0).getTime() / 1000)}`);
  const href = deprecated && base !== '' ? absoluteUrl(deprecated, base) : undefined;
  if (href) addLinkHeader(response, `<${href}>; rel="deprecation"`);
}

/** Names the request headers that choose the response. */
export function setVary({ response, registry: { versioning } }: HttpExchange): void {
  vary(response, 'Accept');
  if (versioning && 'header' in versioning) vary(response, versioning.header);
}

/** Says which language the response is in, if it went through the translator. */
export function setLanguage({ response, app, translation }: Rendering): void {
  if (!translation) return;
  vary(response, 'Accept-Language');
  // Without `languages`, only a changed text shows that the app has the caller's language.
  const isKnown = app.settings.languages !== undefined || translation.translator.hasTranslated;
  if (isKnown && translation.language)
    setHeader(response, 'Content-Language', translation.language);
}

/** Sets the headers that a format adds to its responses, and returns the content type. */
export function setFormatHeaders(
  { response, format, base }: HttpExchange,
  envelope: Envelope,
  type: string,
): string {
  const { 'Content-Type': own = type, ...headers } = format?.headers?.(envelope) ?? {};
  for (const [name, value] of Object.entries(headers)) setHeader(response, name, value);
  if (format?.description && envelope.description && base !== '')
    addLinkHeader(response, `<${envelope.description}>; rel="${format.description.rel}"`);
  return own;
}
