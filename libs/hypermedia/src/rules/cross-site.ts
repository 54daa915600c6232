import { ForbiddenException } from '@nestjs/common';
import { FORM_TYPE, mediaTypeOf, MULTIPART_TYPE } from '../platform/request-body.js';
import type { Exchange } from '../representation/exchange.js';

/** What a page of any site can post without the browser asking the server first. */
const UNASKED_TYPES = ['', FORM_TYPE, MULTIPART_TYPE, 'text/plain'];

/** The schemes that a browser answers with by itself, also in a forged request. */
const AMBIENT = /^(?:basic|digest|ntlm|negotiate)\b/i;
/** Headers that only a script can set, and only with the server's leave. No proxy adds them. */
const ASKED_HEADERS = ['if-match', 'x-requested-with', 'x-api-key', 'x-csrf-token', 'x-xsrf-token'];

/**
 * Refuses a POST that another site could have forged. Browsers say where a request comes from; other
 * clients say nothing, and pass. So does a request that the browser had to ask leave for, and a script
 * that the app's CORS setting invites, with the credentials that it has.
 */
export function refuseCrossSite({ request, response, base }: Exchange): void {
  const { method, headers } = request;
  if (method !== 'POST' || !UNASKED_TYPES.includes(mediaTypeOf(headers))) return;
  const { origin, authorization, 'sec-fetch-site': site, 'sec-fetch-mode': mode } = headers;
  const hostOf = (url: string): string | undefined =>
    URL.canParse(url) ? new URL(url).host : undefined;
  const isOwn =
    site === undefined
      ? origin === undefined || [hostOf(base), headers.host].includes(hostOf(origin) ?? '-')
      : site === 'same-origin' || site === 'none';
  if (isOwn) return;

  // Over plain HTTP a browser names no mode. A form's request then shows by asking for a page.
  const isScript = mode === undefined ? !headers.accept?.includes('text/html') : mode === 'cors';
  const wasAsked =
    (authorization !== undefined && !AMBIENT.test(authorization)) ||
    ASKED_HEADERS.some((it) => it in headers);
  if (wasAsked && (mode ?? 'cors') === 'cors') return;

  const allowed = response.getHeader('access-control-allow-origin');
  const isInvited =
    (authorization ?? headers.cookie) === undefined
      ? allowed === origin || allowed === '*'
      : allowed === origin && response.getHeader('access-control-allow-credentials') === 'true';
  if (!isScript || origin === undefined || !isInvited)
    throw new ForbiddenException('A form from another site cannot be posted here.');
}
