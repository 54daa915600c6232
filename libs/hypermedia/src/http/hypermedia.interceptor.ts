import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { of, type Observable } from 'rxjs';
import type { Application } from '../boot/application.js';
import type { Runtime } from '../boot/runtime.js';
import { badHost } from '../negotiation/base-url.js';
import { isMultipart } from '../platform/request-body.js';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import { OURS } from '../platform/interceptors.js';
import { canSkipSerializer } from '../result/fast-path.js';
import { record, type Recording } from '../result/recorder.js';
import { Gate } from '../rules/checkpoints.js';
import { refuseCrossSite } from '../rules/cross-site.js';
import { enforce, type Enforcement } from '../rules/enforce.js';
import { after, type Soon } from '../support/awaitable.js';
import { mapEach, mapLast } from '../support/observables.js';
import { makePrivate } from './cache-control.js';
import { HttpExchange } from './exchange.js';
import { setRouteHeaders, setVary } from './headers.js';
import { serveReference } from './reference-response.js';
import { readInput, senderOf } from './request-input.js';
import { isNotOurs, respond, type Handed } from './respond.js';

/**
 * Negotiates, enforces, lets the handler run, and writes the response. It is the outermost
 * interceptor: so it can never show what the app's serializer removes, and no cache of the app's
 * ever holds its output.
 */
export class HypermediaInterceptor implements NestInterceptor {
  readonly [OURS] = true;

  constructor(
    private readonly app: Application,
    private readonly runtime: Runtime,
  ) {}

  /** Handles one request. */
  intercept(context: ExecutionContext, next: CallHandler): Handled {
    const { app, runtime } = this;
    if (context.getType() !== 'http') return next.handle();
    const request = context.getArgByIndex<HttpRequest>(0);
    const route = app.routes.running(context.getClass(), context.getHandler(), request);
    if (!route) return next.handle();
    const endpoint = app.endpoints.get(route);
    if (!endpoint && route.controller === app.ownRoutes.controller) {
      return of(serveReference(app, route, request, context.getArgByIndex<HttpResponse>(1)));
    }
    if (!endpoint) return runtime.within(route, request, () => next.handle());

    const begun = HttpExchange.of(request);
    const exchange =
      begun?.endpoint === endpoint
        ? begun
        : new HttpExchange(app, endpoint, request, context.getArgByIndex<HttpResponse>(1));
    // A guard may have replaced them since.
    exchange.params = request.params ?? {};
    if (app.servesBrowsers && !exchange.negotiated.isTransparent) refuseCrossSite(exchange);
    setRouteHeaders(exchange);
    const { query: fault } = readInput(exchange);
    if (fault) throw fault;
    exchange.takeReservedKeys();
    if (!route.opaque) {
      setVary(exchange);
      if (!exchange.variant && !endpoint.maySendFile()) throw app.negotiator.notAcceptable();
      if (exchange.variant?.format && exchange.base === '') throw badHost();
    }
    return runtime.within(route, request, () => enforceAndRun(exchange, context, next));
  }
}

type Handled = Observable<unknown> | Promise<Observable<unknown>>;
type Check = () => Soon<void>;

function enforceAndRun(
  exchange: HttpExchange,
  context: ExecutionContext,
  next: CallHandler,
): Handled {
  const { chain, enforcement } = exchange.endpoint;
  const rules = enforcement(exchange.apiVersion);
  const check = rules ? () => checkRules(exchange, rules) : undefined;
  const gate = chain && (rules || exchange.format) ? new Gate(context, chain, check) : undefined;
  const { body: fault } = readInput(exchange);
  if (fault) {
    if (!check) throw fault;
    return after(gate ? gate.checkAlone() : check(), () => Promise.reject(fault));
  }
  if (gate || !check) return run(exchange, next, gate, check);
  return after(check(), () => run(exchange, next, undefined, check));
}

function checkRules(exchange: HttpExchange, rules: Enforcement): Soon<void> {
  return after(enforce(exchange, rules), () => {
    // Now, as a handler with `@Res()` sends the response itself.
    if (exchange.caller.isPersonal) makePrivate(exchange.response);
  });
}

/** What has to happen between the app's interceptors and its pipes, once the rules have passed. */
function fileReader(exchange: HttpExchange, check: Check | undefined): Check | undefined {
  const { endpoint, request, negotiated, caller } = exchange;
  const { uploads } = endpoint.readers();
  const readFiles = uploads.isDue(request, negotiated)
    ? () => uploads.read(request, senderOf(exchange))
    : undefined;
  if (!check || !isMultipart(request)) return readFiles;
  // The rules came before the upload, so one that looks at the request has not seen its fields.
  return async () => {
    await readFiles?.();
    if (caller.hasShownRequest) await check();
  };
}

function run(
  exchange: HttpExchange,
  next: CallHandler,
  gate: Gate | undefined,
  check: Check | undefined,
): Handled {
  const { endpoint, request } = exchange;
  const { isIntercepted, transition } = endpoint;
  const readFiles = fileReader(exchange, check);
  const prepare = gate ? () => after(gate.atHandler(), () => readFiles?.()) : readFiles;
  const skipsSerializer = exchange.negotiated.isTransparent
    ? undefined
    : (value: unknown) => takesOverSerializer(exchange, value);
  const recording = isIntercepted ? record(request, { prepare, skipsSerializer }) : undefined;

  const handle = (): Observable<unknown> => {
    const results = gate ? gate.run(next) : next.handle();
    if (transition.route.opaque && !transition.options.cache) return results;
    const render = (sent: unknown): unknown => {
      const outcome = outcomeOf(exchange, sent, recording);
      return gate ? gate.within(() => respond(exchange, outcome)) : respond(exchange, outcome);
    };
    // Nest sends the last value of an Observable, unless it is an event stream.
    return (transition.route.opaque ? mapEach : mapLast)(results, render);
  };
  return readFiles && !recording ? after(readFiles(), handle) : handle();
}

/** Whether the library does the serializer's work on a result. If not, it may still make that faster. */
function takesOverSerializer(exchange: HttpExchange, value: unknown): boolean {
  const { visibility, speedUpSerializer } = exchange.endpoint;
  if (!speedUpSerializer && !visibility.serialization.isReplaceable) return false;
  if (isNotOurs(exchange, value)) return false;
  if (exchange.format && visibility.serialization.isReplaceable && isCompiled(exchange, value))
    return true;
  speedUpSerializer?.(value);
  return false;
}

/** Whether the compiled rules give the response's data straight from a result. */
function isCompiled(exchange: HttpExchange, value: unknown): boolean {
  if (exchange.platformSerialization !== 'none') return false;
  try {
    return canSkipSerializer(value, exchange);
  } catch {
    // It is too deep, or a getter throws: the serializer has the say.
    return false;
  }
}

function outcomeOf(
  exchange: HttpExchange,
  sent: unknown,
  recording: Recording | undefined,
): Handed {
  if (!recording) return { returned: sent, sent, hasHandlerRun: true, isSerializerSkipped: false };
  const { hasHandlerRun, isSerializerSkipped } = recording;
  // After a cache hit, the loaded resource still has the hidden properties.
  const loaded = exchange.endpoint.isSelf ? exchange.loaded : undefined;
  // What a cache holds may have been through an interceptor that serializes.
  const isDoubtful = recording.returned === sent && !exchange.visibility.serialization.isKnown;
  const cached = isDoubtful ? undefined : (recording.returned ?? loaded);
  const returned = hasHandlerRun ? recording.returned : cached;
  return {
    returned,
    sent: isSerializerSkipped ? returned : sent,
    hasHandlerRun,
    isSerializerSkipped,
  };
}
