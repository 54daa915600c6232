import { HttpException, MethodNotAllowedException } from '@nestjs/common';
import { TOKEN_MARK } from '../html/token-script.js';
import { setHeader } from '../platform/http.js';
import { FORM_TYPE, JSON_TYPE } from '../platform/request-body.js';
import type { HttpExchange } from './exchange.js';

/* What a refusal says of how to do better, by RFC 9110. */

/** Both platforms answer a wrong method with a 404. Returns the 405 for that, and any other error as it is. */
export function withWrongMethod(exception: unknown, exchange: HttpExchange): unknown {
  const { app, endpoint, request, response } = exchange;
  const isUnrouted =
    endpoint === app.unrouted &&
    exception instanceof HttpException &&
    exception.getStatus() === 404;
  const routes = isUnrouted ? app.routes.at(request) : [];
  const methods = new Set(
    routes.flatMap(({ method }) => (method === 'GET' ? ['GET', 'HEAD'] : method)),
  );
  if (
    !routes.some((it) => app.endpoints.has(it)) ||
    methods.has(request.method) ||
    methods.has('ALL')
  )
    return exception;
  const allowed = [...methods].join(', ');
  setHeader(response, 'Allow', allowed);
  return new MethodNotAllowedException(`This URL takes ${allowed}, and not ${request.method}.`);
}

/** Names the types of body that the route takes. */
export function setAccepted({ app, apiVersion, transition, response }: HttpExchange): void {
  const { upload, method, inputs } = transition;
  const form = apiVersion.offerOf(transition)?.form;
  if (method === 'GET' || (!upload && inputs.every((it) => it.location !== 'body'))) return;
  const own = app.settings.formats.flatMap((it) =>
    it.readBody ? it.mediaTypes : it.readXml ? it.mediaTypes.slice(0, 1) : [],
  );
  if (app.settings.readsXml) own.unshift('application/xml');
  const types = upload
    ? (upload.accept ?? ['*/*'])
    : [...new Set([form?.contentType ?? JSON_TYPE, JSON_TYPE, FORM_TYPE, ...own])];
  for (const name of method === 'PATCH' ? ['Accept', 'Accept-Patch'] : ['Accept'])
    if (response.getHeader(name) === undefined) setHeader(response, name, types.join(', '));
}

/**
 * A browser would answer a challenge such as Basic with its own dialog, and not show the page that
 * takes a token.
 */
export function challengeForToken({ request: { headers }, response }: HttpExchange): void {
  const hasToken =
    /^bearer /i.test(headers.authorization ?? '') ||
    headers.cookie?.split(/;\s*/).includes(`${TOKEN_MARK}=1`);
  const challenge = String(response.getHeader('www-authenticate'));
  if (hasToken && /(?:^|,)\s*(?:basic|digest|ntlm|negotiate)\b/i.test(challenge))
    setHeader(response, 'WWW-Authenticate', 'Bearer');
}
