import { HttpException } from '@nestjs/common';
import type { ChoicesSource } from '../decorators/field.decorator.js';
import type { TransitionContext } from '../decorators/transition.decorator.js';
import type { Input } from '../forms/inputs.js';
import { toChoices } from '../forms/shape.js';
import { choiceOf, type Choice, type Field, type Form } from '../model/form.js';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import type { GuardResolver } from '../platform/instances.js';
import { inertResponse } from '../platform/stand-ins.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { Offer } from '../registry/offer.js';
import { ownId } from '../registry/own-id.js';
import type { Registry } from '../registry/registry.js';
import type { Targets } from '../registry/targets.js';
import type { TransitionType } from '../registry/transitions.js';
import type { TypedResource } from '../registry/url-builder.js';
import type { Caller, Verdict } from '../representation/caller.js';
import type { Omissions } from '../representation/omissions.js';
import { forRule, unnamedResource } from '../result/entity-view.js';
import { after } from '../support/awaitable.js';
import { textOf } from '../support/id-text.js';
import { isThenable } from '../support/objects.js';
import type { ChoiceLoader } from './choice-loaders.js';
import { GuardProbe, type Asker } from './guard-probe.js';
import { and, verdictOf } from './verdict.js';

const GUARDED = 'a guard of the `guards` option refuses this caller';
const NOT_ALLOWED = '`allow` says no';

/** What the boot has found to ask about a caller. */
export interface CallerSources {
  readonly registry: Registry;
  readonly targets: Targets;
  /** The listed guards of the transitions that have any. */
  readonly guards: ReadonlyMap<TransitionType, readonly GuardResolver[]>;
  readonly choiceLoaders: ReadonlyMap<ChoicesSource, ChoiceLoader>;
  readonly omissions: Omissions | undefined;
  readonly warn: (message: string) => void;
}

/** What one request has found out about a transition. */
interface Known {
  readonly isRefused: boolean;
  readonly probe: GuardProbe<TransitionContext> | undefined;
  /** The last verdict that was on no resource, and the URL that it was for. */
  href: string | undefined;
  verdict: Verdict;
}

/** The caller of one request. It asks each guard and each provider of choices at most once. */
export class HttpCaller implements Caller {
  /** Whether anything so far depended on who is asking, so that no shared cache may keep it. */
  isPersonal = false;
  /** Whether a rule has looked at the request, beyond its user. */
  hasShownRequest = false;
  readonly context: TransitionContext;
  readonly omissions: Omissions | undefined;
  #offers: Map<Offer, Known> | undefined;
  #asker: Asker<TransitionContext> | undefined;
  #forms: Map<Form, Promise<Form>> | undefined;
  #choices: Map<ChoicesSource, Promise<Choice[]>> | undefined;

  constructor(
    private readonly app: CallerSources,
    private readonly http: {
      request: HttpRequest;
      response: HttpResponse;
      apiVersion: ApiVersion;
      carried: Asker<unknown>['carried'];
    },
    private readonly base: string,
  ) {
    this.context = new Context(http.request, this);
    this.omissions = app.omissions;
  }

  /** Asks the listed guards, then the rules, which see the user as those guards would set it. */
  may(offer: Offer, item: TypedResource | undefined, href: string): Verdict {
    const { options } = offer.transition;
    const known = this.#known(offer);
    if (known.isRefused) return this.#noted(false, offer, item, 'its rules cannot be evaluated');
    if (!known.probe && !options.allow && !options.when && !options.idFrom) return true;
    // Each member of a list links to its collection, whose rules have no resource to tell them apart by.
    if (!item && known.href === href) return known.verdict;
    const verdict = this.#decide(offer, item, href, known.probe);
    if (item) return verdict;
    known.href = href;
    return (known.verdict = verdict);
  }

  #decide(
    offer: Offer,
    item: TypedResource | undefined,
    href: string,
    probe: Known['probe'],
  ): Verdict {
    try {
      const context = probe ? this.#noted(probe.ask(href), offer, item, GUARDED) : this.context;
      const verdict =
        context instanceof Promise
          ? context.then((it) => !!it && this.#holds(offer, item, it))
          : !!context && this.#holds(offer, item, context);
      return typeof verdict === 'boolean'
        ? verdict
        : verdict.catch((error) => this.refuseFor(error, offer));
    } catch (error) {
      return this.refuseFor(error, offer);
    }
  }

  #holds(offer: Offer, item: TypedResource | undefined, context: TransitionContext): Verdict {
    const { idFrom, when, allow } = offer.transition.options;
    if (!idFrom && !when)
      return !allow || this.#noted(this.allows(offer, item, context), offer, item, NOT_ALLOWED);
    const isOwn = idFrom && item ? this.#isOwn(idFrom(context), item) : true;
    const allows = (): Verdict =>
      this.#noted(this.allows(offer, item, context), offer, item, NOT_ALLOWED);
    const rules = (): Verdict =>
      and(this.#noted(this.meets(offer, item, context), offer, item, '`when` says no'), allows);
    return and(this.#noted(isOwn, offer, item, '`idFrom` names another one'), rules);
  }

  #noted<T>(verdict: T, offer: Offer, item: TypedResource | undefined, reason: string): T {
    return this.omissions ? this.omissions.unless(verdict, offer, item, reason) : verdict;
  }

  /** Whether the id from `idFrom` is this resource's, as its self route has it. */
  #isOwn(id: unknown, item: TypedResource): Verdict {
    if (isThenable(id)) return Promise.resolve(id).then((it) => this.#isOwn(it, item));
    this.isPersonal = true;
    return textOf(id) !== undefined && textOf(id) === textOf(ownId(item, this.http.apiVersion));
  }

  /** Takes an error for a no. */
  refuseFor(error: unknown, offer: Offer): false {
    const { transition } = offer;
    this.omissions?.note(
      offer,
      undefined,
      `a rule or guard throws ${JSON.stringify(String(error))}`,
    );
    if (error instanceof HttpException) return false;
    const reason = error instanceof Error ? error.stack : undefined;
    this.app.registry.warn(
      `${transition.where} is not offered where one of its rules or guards throws.`,
      reason,
    );
    return false;
  }

  /** Asks the listed guards alone. */
  mayReach(offer: Offer, href: string): Verdict {
    const { probe } = this.#known(offer);
    return !probe || after(this.#noted(probe.ask(href), offer, undefined, GUARDED), Boolean);
  }

  /** Asks `allow` alone. */
  allows({ transition }: Offer, item: TypedResource | undefined, context = this.context): Verdict {
    const { allow } = transition.options;
    if (!allow) return true;
    this.isPersonal = true;
    return this.#verdict(allow(this.#subject(transition, item), context), transition);
  }

  /** Asks `when` alone. */
  meets({ transition }: Offer, item: TypedResource | undefined, context = this.context): Verdict {
    const { when } = transition.options;
    return !when || this.#verdict(when(this.#subject(transition, item), context), transition);
  }

  /** What a rule is asked about. */
  #subject(transition: TransitionType, item: TypedResource | undefined): unknown {
    const { targets, warn } = this.app;
    if (item) return forRule(item, warn);
    const doubt = targets.of(transition, this.http.apiVersion)?.doubt;
    return doubt && unnamedResource(doubt, warn);
  }

  #verdict(answer: unknown, { where }: TransitionType): Verdict {
    if (typeof answer === 'boolean') return answer;
    return verdictOf(answer, () =>
      this.app.registry.warn(
        `A rule of ${where} has answered with no boolean, which counts as a yes. Fix: return true or false.`,
      ),
    );
  }

  /** Lets go of what the guards were handed. Nest's own tables keep a request alive long after its response. */
  forgetProbes(): void {
    this.#offers = this.#asker = undefined;
  }

  /** Whether a form's choices were loaded. */
  get hasLoadedChoices(): boolean {
    return this.#choices !== undefined;
  }

  /** Loads a form's choices. */
  complete({ transition }: Offer, form: Form): Promise<Form> {
    let completed = (this.#forms ??= new Map<Form, Promise<Form>>()).get(form);
    if (!completed) {
      completed = this.#withChoices(
        form.fields,
        transition.inputs,
        transition.nextStates?.input,
      ).then((fields) => ({ ...form, fields }));
      this.#forms.set(form, completed);
    }
    return completed;
  }

  /** @param narrowed The input whose loaded choices count only if its field has them too. */
  #withChoices(
    fields: readonly Field[],
    inputs: readonly Input[],
    narrowed?: Input,
  ): Promise<Field[]> {
    const complete = async (field: Field): Promise<Field> => {
      const { choicesSource, entries } = inputs.find((it) => it.field.name === field.name) ?? {};
      if (choicesSource) {
        const options = await this.#load(choicesSource);
        if (field.name !== narrowed?.field.name) return { ...field, options };
        return { ...field, options: options.filter((it) => choiceOf(field, String(it.value))) };
      }
      if (!entries || !field.fields) return field;
      return { ...field, fields: await this.#withChoices(field.fields, entries) };
    };
    return Promise.all(fields.map(complete));
  }

  #load(source: ChoicesSource): Promise<Choice[]> {
    let choices = (this.#choices ??= new Map<ChoicesSource, Promise<Choice[]>>()).get(source);
    if (!choices) {
      const load = this.app.choiceLoaders.get(source);
      choices = Promise.resolve(load?.(this.context, this.http.request) ?? []).then(toChoices);
      this.#choices.set(source, choices);
    }
    return choices;
  }

  #known(offer: Offer): Known {
    let known = (this.#offers ??= new Map<Offer, Known>()).get(offer);
    if (known) return known;
    const guards = this.app.guards.get(offer.transition);
    const isRefused = this.app.targets.isRefused(offer.transition);
    const probe = guards && new GuardProbe(offer, guards, (this.#asker ??= this.#asAsker()));
    if (probe) this.isPersonal = true;
    this.#offers.set(offer, (known = { isRefused, probe, href: undefined, verdict: false }));
    return known;
  }

  #asAsker(): Asker<TransitionContext> {
    return {
      request: this.http.request,
      response: inertResponse(this.http.response),
      base: this.base,
      carried: this.http.carried,
      passed: (request) => new Context(request, this),
      onError: (error, offer) => this.refuseFor(error, offer),
    };
  }
}

/** Notes whether a rule looks at the caller. */
class Context implements TransitionContext {
  readonly #request: HttpRequest;
  readonly #caller: HttpCaller;

  constructor(request: HttpRequest, caller: HttpCaller) {
    this.#request = request;
    this.#caller = caller;
  }

  get request(): HttpRequest {
    this.#caller.isPersonal = this.#caller.hasShownRequest = true;
    return this.#request;
  }

  get user(): unknown {
    this.#caller.isPersonal = true;
    return this.#request.user;
  }
}
