import type { CallHandler, ExecutionContext } from '@nestjs/common';
import { throwError, type Observable } from 'rxjs';
import { HANDLER_VALUES, type HandlerValues } from '../decorators/handler-values.js';
import { listen } from '../platform/checkpoints.js';
import { isMultipart } from '../platform/request-body.js';
import { isCheckedByBody, type TransitionType } from '../registry/transitions.js';
import { Recorder } from '../result/recorder.js';
import { check, type Enforcement } from '../rules/enforce.js';
import { Gate, type Checks } from '../rules/gate.js';
import { barredOf } from '../rules/subclass-rules.js';
import { after, attempt, type Soon } from '../support/awaitable.js';
import { mapLast } from '../support/observables.js';
import { makePrivate } from './cache-control.js';
import { explained } from './conflict.js';
import type { HttpExchange } from './exchange.js';
import type { Handled } from './rendering.js';
import { senderOf, type RequestInput } from './request-input.js';
import { setCaching } from './result-headers.js';
import { shortcutsFor } from './serializer-shortcuts.js';

/**
 * Lets Nest run the app's interceptors, its pipes and the handler, with the check where the handler
 * would start. `respond` is called once the interceptors have finished.
 */
export function runHandler(
  exchange: HttpExchange,
  input: RequestInput,
  context: ExecutionContext,
  next: CallHandler,
  respond: (handled: Handled) => unknown,
): Soon<Observable<unknown>> {
  const { endpoint, request, transition } = exchange;
  const { chain } = endpoint;
  const enforcement = endpoint.enforcement(exchange.apiVersion);

  const run = (barred: readonly TransitionType[]): Soon<Observable<unknown>> => {
    const checks = enforcement ? checksOf(exchange, enforcement, barred, context) : undefined;
    const gate = new Gate(exchange, chain, checks);
    const recorder = new Recorder(chain, endpoint.rawFrom, shortcutsFor(exchange));
    const around = (position: number, inner: CallHandler): Observable<unknown> =>
      position < 0 ? inner.handle() : recorder.around(position, gate.around(position, inner));
    const atHandler = (inner: CallHandler): Soon<Observable<unknown>> =>
      after(prepareHandler(exchange, input, gate), () => recorder.aroundHandler(inner.handle()));
    if (chain.length > 0) {
      const positionOf = (it: object): number => chain.findIndex((own) => own.checkpoint === it);
      listen(request, { atCheckpoint: (it, inner) => around(positionOf(it), inner), atHandler });
    }

    const results = attempt(
      () => (chain.length > 0 ? gate.holdingResponse(around(0, next)) : atHandler(next)),
      (error) => throwError(() => error),
    );
    const onValue = (sent: unknown): unknown => {
      if (transition.isOpaque) return (setCaching(exchange), sent);
      return gate.within(() => respond(handledOf(sent, recorder, gate.loaded, exchange)));
    };
    const refuse = (): Promise<never> | undefined => {
      const { refusal } = gate;
      return refusal && gate.within(() => explained(refusal, exchange));
    };
    // Nest sends the last value of an Observable, unless it is an event stream.
    return after(results, (it) => mapLast(it, onValue, refuse, transition.isOpaque));
  };

  const guarded = enforcement?.replacements.filter((it) => exchange.app.guards.has(it.transition));
  if (!enforcement || !guarded?.length) return run([]);
  return barredOf(exchange, enforcement.offer, guarded).then(run);
}

function checksOf(
  exchange: HttpExchange,
  enforcement: Enforcement,
  barred: readonly TransitionType[],
  context: ExecutionContext,
): Checks {
  const { transition, registry, caller, response } = exchange;
  const { isEnforced, guesses, method, where } = transition;
  const { isTransparent } = exchange.negotiated;
  const enter: Checks['enter'] =
    guesses && method === 'GET'
      ? (skipped, run) => {
          registry.warn(
            `${where} was answered by an interceptor, so those inside it were run without a value, to set up ` +
              'the context of its loader and rules. Fix: register those that set up a context before it, and set `guess: false`.',
          );
          return guesses.enter(skipped, context, run);
        }
      : undefined;
  return {
    isEnforced,
    needsBody: isCheckedByBody(transition),
    enter,
    check: (isAnswered) =>
      after(check(exchange, enforcement, { isAnswered, isTransparent, barred }), (checked) => {
        // Now, as a handler with `@Res()` sends the response itself.
        if (caller.isPersonal) makePrivate(response);
        return checked;
      }),
  };
}

/** What happens between the app's interceptors and its pipes. A refusal comes before a fault in the body. */
function prepareHandler(exchange: HttpExchange, input: RequestInput, gate: Gate): Soon<void> {
  const { endpoint, request, negotiated, caller, carried } = exchange;
  const { uploads } = endpoint.readers();
  const readBody = (): Soon<void> => {
    if (input.bodyFault) throw input.bodyFault;
    if (uploads.isDue(request, negotiated)) return uploads.read(request, senderOf(exchange));
  };
  const handOver = (): void => {
    const values = { depth: input.depth, loaded: gate.loaded, carried: carried?.values };
    (request as { [HANDLER_VALUES]?: HandlerValues })[HANDLER_VALUES] = values;
  };
  if (isCheckedByBody(endpoint.transition))
    return after(readBody(), () => after(gate.atHandler(), handOver));
  return after(gate.atHandler(), () =>
    after(readBody(), () =>
      // A rule that looks at the request may not have seen the fields of an upload.
      after(isMultipart(request) && caller.hasShownRequest ? gate.check() : undefined, handOver),
    ),
  );
}

function handledOf(
  sent: unknown,
  { returned, hasHandlerRun, isSerializerSkipped }: Recorder,
  loaded: object | undefined,
  { endpoint, visibility }: HttpExchange,
): Handled {
  if (isSerializerSkipped) sent = returned;
  if (hasHandlerRun) return { returned, sent, hasHandlerRun, isSerializerSkipped, loaded };
  // What a cache holds may have been through an interceptor that serializes.
  const isDoubtful = returned === sent && !visibility.serialization.isKnown;
  // After a cache hit, the loaded resource still has the hidden properties.
  const cached = isDoubtful ? undefined : (returned ?? (endpoint.isSelf ? loaded : undefined));
  return { returned: cached, sent, hasHandlerRun, isSerializerSkipped, loaded };
}
