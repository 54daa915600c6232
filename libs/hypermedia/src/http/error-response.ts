import { HttpException, Logger, type ArgumentsHost, type HttpServer } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import type { Application } from '../boot/application.js';
import { problemOf } from '../errors/problem.js';
import { withParameters } from '../errors/violations.js';
import { writeProblem } from '../formats/problem.js';
import { encodingFault } from '../input/encoding.js';
import type { Failure, Problem } from '../model/failure.js';
import type { Action } from '../model/form.js';
import type { Format } from '../model/format.js';
import type { JsonObject } from '../model/json.js';
import { skipSendMiddleware } from '../platform/express-json.js';
import {
  isSent,
  send,
  serverValue,
  type HttpRequest,
  type HttpResponse,
} from '../platform/http.js';
import { asPlatformWouldSend } from '../platform/plain-json.js';
import { echo, sentValues } from '../representation/echo.js';
import { fitted } from '../representation/prefill.js';
import { defined, isObject, isThenable, valueAt } from '../support/objects.js';
import type { Awaitable } from '../support/types.js';
import { makePrivate } from './cache-control.js';
import { envelopeOf } from './envelope.js';
import { HttpExchange } from './exchange.js';
import { setFormatHeaders, setLanguage, setRouteHeaders, setVary } from './headers.js';
import { challengeForToken, setAccepted, withWrongMethod } from './refusal-headers.js';

/** Where an app's server carries its `Application`. */
export const APPLICATION = Symbol.for('nestjs-hypermedia:application');

const logger = new Logger('ExceptionsHandler');

/**
 * Sends an error in the format that the caller asked for. Call it from an exception filter of your
 * own, which otherwise has priority. Returns `false`, having sent nothing, if the caller wants plain
 * JSON or the route has no `@Transition`.
 *
 * @example
 * catch(error: unknown, host: ArgumentsHost): void {
 *   if (!renderError(error, host)) super.catch(error, host);
 * }
 */
export function renderError(exception: unknown, host: ArgumentsHost): boolean {
  return render(exception, host) !== undefined;
}

/** Returns the status, if it sent a response. */
function render(exception: unknown, host: ArgumentsHost, known?: Application): number | undefined {
  if (host.getType() !== 'http') return undefined;
  const request = host.getArgByIndex<HttpRequest>(0);
  const response = host.getArgByIndex<HttpResponse>(1);
  const app = known ?? serverValue<Application>(request, APPLICATION);
  if (!app || isSent(response)) return undefined;
  const exchange = exchangeOf(app, request, response);
  if (!exchange) return undefined;

  setRouteHeaders(exchange);
  setVary(exchange);
  if (exchange.caller.isPersonal) makePrivate(response);
  const { format } = exchange;
  if (!format) return undefined;

  const { inputs } = exchange.transition;
  const describe = (error: unknown): Problem =>
    problemOf(error, { inputs, body: request.body }, app.settings.exposeErrors === true);
  let problem = describe(withWrongMethod(exception, exchange));
  if (problem.status === 415) setAccepted(exchange);
  if (problem.status === 401 && format.isForBrowsers) challengeForToken(exchange);
  // A parser that chokes on another encoding blames the syntax.
  if (problem.status === 400) problem = describe(encodingFault(request) ?? exception);
  const extensions = visibleExtensions(problem, exception, exchange);
  const finish = (shown: JsonObject): void =>
    write({ ...problem, extensions: shown }, format, exchange);
  if (!isThenable(extensions)) finish(extensions);
  else {
    extensions.then(finish).then(undefined, (fault) => {
      logger.error(fault);
      if (!isSent(response)) send(response, problem.status, 'text/plain', problem.title);
    });
  }
  return problem.status;
}

/** Those of an exception's further members that the platform would let through in plain JSON. */
function visibleExtensions(
  { extensions, status }: Problem,
  exception: unknown,
  { request, response, platformSerialization }: HttpExchange,
): Awaitable<JsonObject> {
  if (platformSerialization === 'none' || Object.keys(extensions).length === 0) return extensions;
  const pick = (sent: unknown): JsonObject => {
    if (platformSerialization === 'hooks') skipSendMiddleware(response);
    const shown = Object.keys(extensions).map((key) => [key, valueAt(sent, [key])]);
    return defined(Object.fromEntries(shown) as JsonObject);
  };
  try {
    const body = exception instanceof HttpException ? exception.getResponse() : undefined;
    response.statusCode = status;
    const sent = asPlatformWouldSend(request, response, {
      ...(isObject(body) ? body : {}),
      ...extensions,
    });
    return isThenable(sent) ? sent.then(pick, () => ({})) : pick(sent);
  } catch {
    return {};
  }
}

function write(problem: Problem, format: Format, exchange: HttpExchange): void {
  const { inputs, owner } = exchange.transition;
  const envelope = envelopeOf(exchange, () => echo(exchange, () => false));
  const query = new URLSearchParams(exchange.query);
  const isParameter = (name: string): boolean =>
    query.has(name) &&
    !envelope.request.hasSent([name]) &&
    !inputs.some(({ field }) => field.name === name);
  const failure: Failure = {
    ...envelope,
    problem: { ...problem, violations: withParameters(problem.violations, isParameter) },
    kind: owner?.kind,
    retry: [400, 413, 415, 422].includes(problem.status) ? retryOf(exchange) : undefined,
    links: (problem.status === 409 && exchange.alternatives?.links) || [],
    actions: (problem.status === 409 && exchange.alternatives?.actions) || [],
  };
  const { carry } = exchange;
  const carried = carry
    ? { ...carry.controls(failure), retry: failure.retry && carry.action(failure.retry) }
    : failure;
  const translated = exchange.translator?.failure(carried) ?? carried;
  const body = format.writeError?.(translated) ?? writeProblem(translated);
  setLanguage(exchange);
  const type = setFormatHeaders(exchange, failure, body.mediaType);
  send(exchange.response, problem.status, format.writeError ? type : body.mediaType, body.text);
}

/** The invoked form with what was sent. Its loaded choices are missing: an error is written at once. */
function retryOf(exchange: HttpExchange): Action | undefined {
  const offer = exchange.apiVersion.offerOf(exchange.transition);
  if (!offer?.form) return undefined;
  const ifMatch = exchange.request.headers['if-match'];
  const headers =
    ifMatch === undefined ? exchange.headers : { ...exchange.headers, 'If-Match': ifMatch };
  const start = { form: offer.form, values: sentValues(exchange, () => false) };
  return { ...fitted(offer, start, exchange), href: exchange.href, headers };
}

/** An error may come before the interceptor does: from a parser, middleware or guard. */
function exchangeOf(
  app: Application,
  request: HttpRequest,
  response: HttpResponse,
): HttpExchange | undefined {
  const started = HttpExchange.of(request);
  if (started) return started;
  const route = app.routes.match(request);
  // The reference has no transitions, and a browser that is refused there needs a page too.
  const isUnowned = !route || route.controller === app.ownRoutes.controller;
  const endpoint = app.endpoints.get(route) ?? (isUnowned ? app.unrouted : undefined);
  return endpoint && new HttpExchange(app, endpoint, request, response);
}

/** The filter of last resort: it gets what none of the app's filters catches. */
export class HypermediaExceptionFilter extends BaseExceptionFilter {
  constructor(
    private readonly app: Application,
    adapter: HttpServer,
  ) {
    super(adapter);
  }

  /** Outside HTTP it does nothing, which leaves the error to that transport's default. */
  override catch(exception: unknown, host: ArgumentsHost): void {
    if (host.getType() !== 'http') return;
    let status: number | undefined;
    try {
      status = render(exception, host, this.app);
    } catch (fault) {
      logger.error(fault);
    }
    if (status === undefined) super.catch(exception, host);
    else if (status >= 500) logger.error(exception);
  }
}
