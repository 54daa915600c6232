import { Logger, type ArgumentsHost, type HttpServer } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import type { Application } from '../boot/application.js';
import { answerTo, type Answer } from '../errors/answer.js';
import { problemOf } from '../errors/problem.js';
import { validatorErrorsOf, withParameters } from '../errors/violations.js';
import { writeProblem } from '../formats/problem.js';
import { encodingFault } from '../input/encoding.js';
import type { Failure, Problem } from '../model/failure.js';
import type { Action } from '../model/form.js';
import type { Format } from '../model/format.js';
import {
  isSent,
  send,
  serverValue,
  type HttpRequest,
  type HttpResponse,
} from '../platform/http.js';
import { asPlatformWouldSend } from '../platform/plain-json.js';
import type { ControlsDraft } from '../representation/controls.js';
import { echo, sentValues } from '../representation/echo.js';
import { fitted } from '../representation/prefill.js';
import { findSent } from '../result/pairing.js';
import { after, attempt, type Soon } from '../support/awaitable.js';
import { makePrivate, withoutLifetime } from './cache-control.js';
import { alternativesOf } from './conflict.js';
import { envelopeOf } from './envelope.js';
import { beginExchange, exchangeOf, type HttpExchange } from './exchange.js';
import { setFormatHeaders, setLanguage, setRouteHeaders, setVary } from './headers.js';
import { challengeForToken, setAccepted, withWrongMethod } from './refusal-headers.js';
import { renderingOf, type Rendering } from './rendering.js';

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
  const exchange = exchangeOf(request) ?? beginForError(app, request, response);
  if (!exchange) return undefined;

  setRouteHeaders(exchange);
  setVary(exchange);
  if (exchange.caller.isPersonal) makePrivate(response);
  const { format, negotiated } = exchange;
  if (!negotiated.variant) withoutLifetime(response);
  if (!format) return undefined;

  let error = withWrongMethod(exception, exchange);
  let answer = answerTo(error);
  // A parser that chokes on another encoding blames the syntax.
  const misread = answer.status === 400 && encodingFault(request);
  if (misread) answer = answerTo((error = misread));
  const { status } = answer;
  if (status === 415) setAccepted(exchange);
  if (status === 401 && format.isForBrowsers) challengeForToken(exchange);

  const rendering = renderingOf(exchange);
  const { inputs } = exchange.transition;
  const validatorErrors = known ? undefined : validatorErrorsOf(error);
  const sent = { inputs, body: request.body, validatorErrors };
  const written = after(sentBodyOf(answer, rendering), (body) => {
    const problem = problemOf(error, { status, body }, sent, app.settings.exposeErrors === true);
    write(problem, alternativesOf(error), format, rendering);
  });
  written?.catch((fault) => {
    logger.error(fault);
    if (!isSent(response)) send(response, status, 'text/plain', 'Error');
  });
  return status;
}

/** An error's body as the platform's serializers and hooks would send it, out of any envelope of theirs. */
function sentBodyOf({ status, body }: Answer, rendering: Rendering): Soon<unknown> {
  const { platform, response, registry } = rendering;
  if (!platform || body === undefined) return body;
  response.statusCode = status;
  const unwrapped = (sent: unknown): unknown =>
    findSent({ path: [], value: body }, sent, registry.anonymous)?.value ?? sent;
  const sent = attempt(
    () => after(asPlatformWouldSend(body, platform, rendering), unwrapped),
    () => undefined,
  );
  return after(sent, (it) => (platform.finish?.(), it));
}

function write(
  problem: Problem,
  alternatives: ControlsDraft | undefined,
  format: Format,
  exchange: Rendering,
): void {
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
    links: alternatives?.links ?? [],
    actions: alternatives?.actions ?? [],
  };
  const { carry } = exchange;
  const carried = carry
    ? { ...carry.controls(failure), retry: failure.retry && carry.action(failure.retry) }
    : failure;
  const translated = exchange.translation?.translator.failure(carried) ?? carried;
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
function beginForError(
  app: Application,
  request: HttpRequest,
  response: HttpResponse,
): HttpExchange | undefined {
  const route = app.routes.match(request);
  // The reference has no transitions, and a browser that is refused there needs a page too.
  const isUnowned = !route || route.controller === app.ownRoutes.controller;
  const endpoint = app.endpoints.get(route) ?? (isUnowned ? app.unrouted : undefined);
  return endpoint && beginExchange(app, endpoint, request, response);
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
