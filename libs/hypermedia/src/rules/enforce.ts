import {
  BadRequestException,
  ConflictException,
  ForbiddenException,
  NotFoundException,
} from '@nestjs/common';
import { isNotFound } from '../platform/data-layers.js';
import type { HttpRequest } from '../platform/http.js';
import type { Offer } from '../registry/offer.js';
import { hasRules } from '../registry/rule-checks.js';
import type { RouteTarget } from '../registry/targets.js';
import type { TransitionType } from '../registry/transitions.js';
import type { TypedResource } from '../registry/url-builder.js';
import { isInState, stateOf, type KnownState } from '../representation/controls.js';
import type { Exchange } from '../representation/exchange.js';
import type { Conflict } from '../representation/refusal.js';
import { after, attempt, type Soon } from '../support/awaitable.js';
import { quoted } from '../support/words.js';
import { missingId, sentText } from './loaded-id.js';
import { checkPreconditions } from './preconditions.js';
import type { Loaded, ResourceLoader } from './resource-loader.js';
import { replacementOf } from './subclass-rules.js';
import { and } from './verdict.js';

/** What a route is checked by in one version of the API. */
export interface Enforcement extends RouteTarget {
  readonly load: ResourceLoader | undefined;
  /** Whether the handler has `@Current()`. */
  readonly takesCurrent: boolean;
  /** Runs the pipes of the route's parameters, for a request that will not get to them. */
  readonly pipeParameters: (request: HttpRequest) => Promise<unknown>;
  /** The transitions that subclasses have under its name. Their rules hold by this route too. */
  readonly replacements: readonly Offer[];
}

/** Where a request stands when it is checked. */
export interface Situation {
  /** Whether an interceptor has answered in the handler's place. */
  readonly isAnswered: boolean;
  /** Whether the caller is to get what they would without the module. */
  readonly isTransparent: boolean;
  /** The replacements whose listed guards refuse this caller. */
  readonly barred: readonly TransitionType[];
}

/** Why the handler does not run. */
export interface Failed {
  readonly error: unknown;
  /**
   * What the app's interceptors may make of it. A refusal stops `everything` else. A loader's error is
   * like a handler's, but where it has kept a rule from being asked, it cannot become a `success`.
   */
  readonly stops: 'everything' | 'success' | 'handler';
  readonly conflict?: Conflict;
}

/** The outcome of a check. */
export interface Checked {
  /** What the `@Loader` found. */
  readonly loaded?: object;
  readonly failed?: Failed;
}

const refusal = (error: unknown): Checked => ({ failed: { error, stops: 'everything' } });

/**
 * Holds a request to what is offered: 404, then 403, 409 and 412. It asks the very functions that
 * decide what a response offers, and never a guard. A rule that cannot be evaluated refuses, with a 500.
 */
export function check(
  exchange: Exchange,
  enforcement: Enforcement,
  situation: Situation,
): Soon<Checked> {
  const { transition, request } = exchange;
  const { offer, fault, load, replacements } = enforcement;
  if (fault) return refusal(new Error(fault));
  const isRead = request.method === 'GET' || request.method === 'HEAD';
  // The write has been done before, so its state has moved on and its resource may be gone.
  const isReplay = situation.isAnswered && !isRead;
  const asksWho = transition.options.allow !== undefined || replacements.length > 0;
  if (isReplay && !asksWho) return {};

  const ask = ({ found, item }: Partial<Loaded> = {}): Soon<Checked> => {
    if (!transition.isEnforced) return { loaded: found };
    const rules = (): Soon<Checked> =>
      after(askAllow(exchange, offer, item, situation), () =>
        isReplay ? {} : askConditions(exchange, offer, item),
      );
    return after(attempt(rules, refusal), (it) => (it.failed ? it : { loaded: found }));
  };
  if (!load) return ask();
  const { idInput, owner } = transition;
  if (idInput && sentText(idInput, request) === undefined) {
    // With nothing to check, the handler may know other ways to name the resource.
    const isNeeded = hasRules(transition) || asksWho || enforcement.takesCurrent;
    const isConditional = request.headers['if-match'] ?? request.headers['if-unmodified-since'];
    return isNeeded || isConditional ? refusal(missingId(idInput, owner?.kind.name)) : {};
  }

  /** A bad id gets the answer that the route's pipes have for it. */
  const afterPipes = (failed: Failed): Soon<Checked> =>
    situation.isAnswered
      ? { failed }
      : enforcement.pipeParameters(request).then(
          () => ({ failed }),
          (error: unknown) => ({ failed: { error, stops: 'handler' } }),
        );
  const onNothing = (): Soon<Checked> => {
    if (isReplay) return {};
    const error = new NotFoundException(`There is no such ${owner?.kind.name}.`);
    if (!transition.isEnforced) return afterPipes({ error, stops: 'handler' });
    return situation.isTransparent ? afterPipes({ error, stops: 'everything' }) : refusal(error);
  };
  const onError = (error: unknown): Soon<Checked> => {
    if (isReplay && isNotFound(error)) return {};
    const isUnasked = asksWho || (isRead && hasRules(transition));
    return afterPipes({ error, stops: isUnasked ? 'success' : 'handler' });
  };
  // `ask` and `onNothing` throw nothing, so every error is the loader's.
  return attempt(() => after(load(exchange), (it) => (it ? ask(it) : onNothing())), onError);
}

/** Throws the 403. */
function askAllow(
  exchange: Exchange,
  offer: Offer,
  item: TypedResource | undefined,
  { barred }: Situation,
): Soon<void> {
  // Without a loader there is no resource to hold the rules against.
  if (offer.scope === 'item' && !item) return undefined;
  const { caller, apiVersion } = exchange;
  const own = item && replacementOf(offer.transition, item.type, apiVersion);
  const verdict = and(
    caller.allows(offer, item),
    () => !own || (!barred.includes(own.transition) && caller.allows(own, item)),
  );
  return after(verdict, (isAllowed) => {
    if (isAllowed) return;
    const what = item ? `this ${item.type.kind.name}` : 'this collection';
    throw new ForbiddenException(`You are not allowed '${offer.transition.name}' on ${what}.`);
  });
}

/** The next state that the caller has chosen, if it may not follow. Throws if it is none at all. */
function barredChoice(
  { transition: { nextStates } }: Offer,
  state: KnownState,
  { transition: called, request }: Exchange,
): string | undefined {
  if (!nextStates) return undefined;
  const { all, byState } = nextStates;
  // A subclass's rules may be asked on the base class's route, whose handler reads its own field.
  const { input } = called.nextStates ?? nextStates;
  const chosen = sentText(input, request);
  if (chosen === undefined || !all.includes(chosen))
    throw new BadRequestException([`${input.field.name} must be one of ${quoted(all)}`]);
  return byState.get(state ?? '')?.includes(chosen) === false ? chosen : undefined;
}

/** Asks `from`, `when` and `nextStates`, and then the request's preconditions, which throw their refusal. */
function askConditions(
  exchange: Exchange,
  offer: Offer,
  item: TypedResource | undefined,
): Soon<Checked> {
  const state = item && stateOf(item, exchange);
  const first = (it: Offer | undefined, then: () => Soon<Checked>): Soon<Checked> => {
    if (!it || (it.scope === 'item' && !item)) return then();
    return after(isInState(it, state) && exchange.caller.meets(it, item), (isMet) => {
      const chosen = isMet ? barredChoice(it, state, exchange) : undefined;
      if (isMet && chosen === undefined) return then();
      const error = new ConflictException(`'${it.transition.name}' is not possible now.`);
      return { failed: { error, stops: 'everything', conflict: { offer: it, item, chosen } } };
    });
  };
  const own = item && replacementOf(offer.transition, item.type, exchange.apiVersion);
  return first(offer, () => first(own, () => (checkPreconditions(exchange, offer, item), {})));
}
