import type { Envelope } from '../model/representation.js';
import { addLinkHeader, setHeader, vary } from '../platform/http.js';
import type { HttpExchange } from './exchange.js';

/** Names the request headers that choose the response. */
export function setVary({ response, registry: { versioning } }: HttpExchange): void {
  vary(response, 'Accept');
  if (versioning && 'header' in versioning) vary(response, versioning.header);
}

/** Says which language the response is in, if it went through the translator. */
export function setLanguage({ response, app, translation }: HttpExchange): void {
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
