import { currentUsers } from '../decorators/loader.decorator.js';
import type { Controller } from '../platform/routes.js';
import { perObject } from '../support/memo.js';
import type { ApiVersion } from './api-version.js';
import { Loaders, type LoaderMethod } from './loaders.js';
import type { Mistakes } from './mistakes.js';
import type { Offer } from './offer.js';
import { isNamedAfter, wordOf, type BoundParameter } from './parameters.js';
import type { Registry } from './registry.js';
import { cannotHold, checkRules, unreadableRule } from './rule-checks.js';
import { idOption, type TransitionType } from './transitions.js';

/** Which resource a route acts on, by which id, from which loader. */
export interface RouteTarget {
  readonly offer: Offer;
  readonly loader: LoaderMethod | undefined;
  /** The parameters of the route whose names the loader knows: its self route, if it has one. */
  readonly loaderParameters: readonly BoundParameter[];
  /** Why its rules cannot be evaluated. Then it is offered nowhere, and refuses every request. */
  readonly fault: string | undefined;
  /** For a collection's route that may well name a resource: why a rule that reads one is refused. */
  readonly doubt?: string;
}

/** The target of each transition in each version. Making it checks them, and logs what is not enforced. */
export class Targets {
  readonly #loaders: Loaders;
  readonly #refused = new Set<TransitionType>();
  readonly #inVersion = perObject((apiVersion: ApiVersion) =>
    perObject((transition: TransitionType) => this.#resolve(transition, apiVersion)),
  );

  constructor(
    controllers: readonly Controller[],
    private readonly registry: Registry,
    mistakes: Mistakes,
  ) {
    this.#loaders = new Loaders(controllers, registry, mistakes);
    const unenforced = new Map<string, Set<string>>();
    for (const transition of registry.transitions) {
      const versions = new Set(transition.paths.map((it) => registry.apiVersion(it.version)));
      for (const apiVersion of versions) {
        const target = this.of(transition, apiVersion);
        this.#check(transition, target, mistakes);
        const found = target && unenforcedRules(target);
        if (found)
          unenforced.set(found.fix, (unenforced.get(found.fix) ?? new Set()).add(found.rules));
      }
    }
    for (const [fix, rules] of unenforced)
      registry.warn(`Advertised but not enforced: ${[...rules].join(', ')}. ${fix}`);
    this.#checkCurrentUsers(controllers, mistakes);
    checkRules(registry.transitions, controllers, (it) => registry.warn(it));
  }

  /** A transition's target; `undefined` if it belongs to no resource. */
  of(transition: TransitionType, apiVersion: ApiVersion): RouteTarget | undefined {
    return this.#inVersion(apiVersion)(transition) ?? undefined;
  }

  /** Whether a transition's rules cannot be evaluated, in any of its versions. */
  isRefused(transition: TransitionType): boolean {
    return this.#refused.has(transition);
  }

  /** A transition's target in its first version. */
  first(transition: TransitionType): RouteTarget | undefined {
    return this.of(transition, this.registry.apiVersion(transition.paths[0]?.version));
  }

  #resolve(transition: TransitionType, apiVersion: ApiVersion): RouteTarget | null {
    const offer = apiVersion.offerOf(transition) ?? apiVersion.unlistedOffer(transition);
    if (!offer || !transition.owner) return null;
    const none = { offer, loader: undefined, loaderParameters: [] };
    const unreadable = unreadableRule(transition);
    if (unreadable) return { ...none, fault: unreadable };
    if (offer.scope === 'collection')
      return { ...none, fault: undefined, doubt: doubtAbout(offer, apiVersion) };
    const { controller, member } = transition.route;
    if (!transition.isEnforced && !currentUsers.all(controller).has(member))
      return { ...none, fault: undefined };

    const [loader, ...others] = this.#loaders.bestFor(transition, apiVersion);
    if (!loader) return { ...none, fault: undefined };
    if (others.length > 0) {
      const names = [loader, ...others].map((it) => `${it.controller.type.name}.${it.member}`);
      const fault =
        `${transition.where} is refused, as ${names.join(' and ')} could each be its loader. ` +
        'Fix: put a @Loader() on its own controller, or on that of the self route.';
      return { ...none, fault };
    }
    const { self, onItem } = apiVersion.offers(transition.owner);
    const own = onItem.filter((it) => it.transition.route.controller === loader.controller.type);
    const model = own.find((it) => it === self) ?? own.find((it) => it.ids.size > 0) ?? self;
    return { offer, loader, loaderParameters: model?.bound[0] ?? [], fault: undefined };
  }

  #check(transition: TransitionType, target: RouteTarget | undefined, mistakes: Mistakes): void {
    const { registry } = this;
    const { where, owner, options, from } = transition;
    const isItem = target?.offer.scope === 'item';
    if (
      options.requireIfMatch &&
      !(isItem && (registry.derivesVersions || owner?.options.version))
    ) {
      const fix = 'put it on the transition of one resource, and give that resource a `version`.';
      mistakes.add(where, '`requireIfMatch` has no ETag to compare.', fix);
    }
    if (!owner || !target) return;
    if (target.fault) {
      this.#refused.add(transition);
      registry.warn(target.fault);
    }
    if (from && !isItem) {
      const rule = options.nextStates ? '`nextStates`' : '`from`';
      const problem = `${rule} is on a route that names no one resource, so it cannot hold.`;
      const fix = `if a parameter is the resource's id, say so: \`params: { orderId: 'id' }\`. Else remove ${rule}.`;
      // With a loader, the app counts on its rules being enforced.
      if (transition.isEnforced && this.#loaders.of(owner.type).length > 0)
        mistakes.add(where, problem, fix);
      else registry.warn(`${where}: ${problem} Fix: ${fix}`);
    }
    const reads = (rule: object | undefined): boolean =>
      !!rule && !!transition.guesses?.readsResource(rule);
    if (!isItem && !target.fault && !options.scope && [options.when, options.allow].some(reads)) {
      registry.warn(
        target.doubt ??
          `${where} names no one ${owner.type.name}, so its rule gets \`undefined\` for the resource. ` +
            "Fix: name one with `params`, `idField` or `idFrom`, or write `scope: 'collection'` if the rule expects none.",
      );
    }
    const naming = idOption(options);
    const rival = naming && target.offer.bound.flat().find((it) => it.isLikeId);
    if (rival) {
      const fix = `give the path with :${rival.name} a method of its own, or say in \`params\` what else it holds.`;
      mistakes.add(where, `\`${naming}\` and :${rival.name} could each name the resource.`, fix);
    }
  }

  #checkCurrentUsers(controllers: readonly Controller[], mistakes: Mistakes): void {
    const isServed = (it: TransitionType): boolean => {
      const target = this.first(it);
      return target?.offer.scope === 'item' && (target.loader ?? target.fault) !== undefined;
    };
    const served = new Set(this.registry.transitions.filter(isServed).map((it) => it.route));
    for (const { type, routes } of controllers) {
      const members = currentUsers.all(type);
      for (const route of routes.filter((it) => members.has(it.member) && !served.has(it))) {
        const fix =
          "make it a @Transition whose route holds the resource's id, and add a @Loader() method.";
        mistakes.add(`${type.name}.${route.member}`, '@Current() has nothing to hand over.', fix);
      }
    }
  }
}

/** For a collection's transition whose route may well name the resource that its rules are about. */
function doubtAbout(
  { transition, paths, bound }: Offer,
  apiVersion: ApiVersion,
): string | undefined {
  const { owner, method, options } = transition;
  if (!owner || options.scope || !(options.when ?? options.allow)) return undefined;
  const { self, collection } = apiVersion.offers(owner);
  const homes = [self, collection].flatMap((it) => it?.paths ?? []);
  const word = wordOf(self?.paths[0]?.parameters.at(-1)?.before ?? '');
  const [path] = paths;
  const foreign = (bound[0] ?? [])
    .slice((path?.parameters.length ?? 0) - (path?.ownParameters ?? 0))
    .filter((it) => it.told === undefined && !it.owner)
    .filter(
      (it) => !homes.some((home) => home.parameters.some((own) => own.position === it.position)),
    );
  const isWrite = method !== 'GET' && wordOf(path?.tail ?? '') !== word;
  const doubtful =
    foreign.find((it) => isNamedAfter(it.name, owner)) ?? (isWrite ? foreign.at(-1) : undefined);
  return (
    doubtful &&
    `${cannotHold(transition)}, as its rule reads the resource and no parameter is known to name one. ` +
      `Fix: \`params: { ${doubtful.name}: '${owner.ids.at(-1)}' }\` if '${doubtful.name}' is its id, else \`scope: 'collection'\`.`
  );
}

function unenforcedRules({
  offer,
  loader,
  fault,
}: RouteTarget): { rules: string; fix: string } | undefined {
  const { from, options, owner, method, where, isEnforced } = offer.transition;
  if (!isEnforced || offer.scope === 'collection' || fault || !owner) return undefined;
  const rules = {
    from: from && !(loader && owner.stateOf),
    when: options.when && !loader,
    allow: options.allow && !loader,
    'If-Match': !loader && (options.requireIfMatch ?? (owner.options.version && method !== 'GET')),
  };
  const names = Object.entries(rules).flatMap(([name, isUnenforced]) => (isUnenforced ? name : []));
  const { name } = owner.type;
  const fix = loader
    ? `Give ${name} a \`state\`.`
    : `Add a @Loader() method to a controller of ${name}.`;
  return names.length > 0 ? { rules: `${where} (${names.join(', ')})`, fix } : undefined;
}
