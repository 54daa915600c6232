import { ForbiddenException } from '@nestjs/common';
import { FORM_TYPE, mediaTypeOf, MULTIPART_TYPE } from '../platform/body-parsers.js';
import type { Exchange } from '../representation/exchange.js';

/** What a page of any site can post without the browser asking the server first. */
const UNASKED_TYPES = ['', FORM_TYPE, MULTIPART_TYPE, 'text/plain'];

/**
 * Refuses a form that another site posts with the visitor's credentials. Browsers say where a
 * request comes from; other clients say nothing, and pass. So does a script whose origin the app's
 * CORS setting names.
 */
export function refuseCrossSite({ request, response, base }: Exchange): void {
  const { method, headers } = request;
  if (method !== 'POST' || !UNASKED_TYPES.includes(mediaTypeOf(headers))) return;
  const { origin, 'sec-fetch-site': site, 'sec-fetch-mode': mode } = headers;
  const hostOf = (url: string): string | undefined =>
    URL.canParse(url) ? new URL(url).host : undefined;
  const isOwn =
    site === undefined
      ? origin === undefined || [hostOf(base), headers.host].includes(hostOf(origin) ?? '-')
      : site === 'same-origin' || site === 'none';
  const isInvited =
    mode === 'cors' &&
    origin !== undefined &&
    response.getHeader('access-control-allow-origin') === origin;
  if (!isOwn && !isInvited)
    throw new ForbiddenException('A form from another site cannot be posted here.');
}
