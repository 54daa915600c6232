import { Logger } from '@nestjs/common';
import { depthUsers } from '../decorators/depth.decorator.js';
import { transitionOptions } from '../decorators/transition.decorator.js';
import type { Guesses } from '../platform/guesses.js';
import { versionsOf, type Controller, type Route } from '../platform/routes.js';
import type { VersionCarrier } from '../platform/versioning.js';
import { perObject } from '../support/memo.js';
import { listOf } from '../support/objects.js';
import type { Class } from '../support/types.js';
import { quoted } from '../support/words.js';
import { ApiVersion, type Catalog } from './api-version.js';
import type { Mistakes } from './mistakes.js';
import type { Offer } from './offer.js';
import { PathIndex } from './path-index.js';
import { Relations, type RelsOptions } from './relations.js';
import { ResourceTypes, Value, type ResourceType } from './resource-types.js';
import type { ResultOptions } from './result-shape.js';
import { routePaging } from './route-paging.js';
import { machineOf, unreachedStates } from './state-machine.js';
import { pathsOf, readTransitions, type Path, type TransitionType } from './transitions.js';

/** What a registry is compiled from. */
export interface RegistrySource {
  readonly controllers: readonly Controller[];
  readonly providers: readonly Class[];
  readonly rels: RelsOptions | undefined;
  readonly defaults: ResultOptions;
  readonly defaultVersion: string | undefined;
  readonly versioning: VersionCarrier;
  /** Whether a resource without `version` has one made from its data. */
  readonly derivesVersions: boolean;
  /** The default of each transition's `enforce`. */
  readonly enforces: boolean;
  readonly guesses: Guesses | undefined;
  /** Whether to keep warnings for the real boot. */
  readonly isQuiet: boolean;
}

/** All resources and transitions of one app, compiled and checked at boot. */
export class Registry {
  readonly relations: Relations;
  readonly transitions: readonly TransitionType[];
  /** The resources that have transitions. */
  readonly owners: readonly ResourceType[];
  /** All that a declaration leads to. */
  readonly resources: readonly ResourceType[];
  /** All versions that a route answers in, oldest first. */
  readonly versions: readonly string[];
  /** What stands for data of no resource. */
  readonly anonymous: ResourceType;
  readonly versioning: VersionCarrier;
  readonly derivesVersions: boolean;
  /** Whether any resource has `version` or `lastModified`. */
  readonly hasVersions: boolean;
  /** The app's `result` and `pageKeys`. */
  readonly defaults: ResultOptions;
  /** How a transition's route is told which page is meant. */
  readonly pagingOf = perObject((it: TransitionType) => routePaging(it, this.defaults));
  readonly #controllers: readonly Controller[];
  #gets: PathIndex<Path> | undefined;
  #offered: PathIndex<[Path, TransitionType]> | undefined;
  readonly #types: ResourceTypes;
  readonly #apiVersions: ReadonlyMap<string | undefined, ApiVersion>;
  readonly #neutral: ApiVersion;
  readonly #warned = new Set<string>();
  readonly #logger: Logger | undefined;

  constructor(
    source: RegistrySource,
    private readonly mistakes: Mistakes,
  ) {
    const { controllers, providers, defaultVersion } = source;
    this.#logger = source.isQuiet ? undefined : new Logger('Hypermedia');
    this.#controllers = controllers;
    this.defaults = source.defaults;
    this.versioning = source.versioning;
    this.derivesVersions = source.derivesVersions;
    this.relations = new Relations(source.rels);
    this.#types = new ResourceTypes(this.relations, mistakes, source.guesses);
    this.anonymous = this.#types.find(Value) as ResourceType;
    this.transitions = controllers.flatMap((it) =>
      readTransitions(it, this.#types, source, mistakes),
    );
    this.owners = [...new Set(this.transitions.flatMap((it) => it.owner ?? []))];
    this.versions = versionsOf(controllers);

    const owned = new Map(this.owners.map(({ type }) => [type, [] as TransitionType[]]));
    for (const it of this.transitions) if (it.owner) owned.get(it.owner.type)?.push(it);
    const catalog: Catalog = {
      owned,
      versions: this.versions,
      defaultVersion,
      relations: this.relations,
      mistakes,
      warn: (message) => this.warn(message),
    };
    this.#neutral = new ApiVersion(undefined, catalog);
    this.#apiVersions = new Map(this.versions.map((it) => [it, new ApiVersion(it, catalog)]));

    for (const transitions of owned.values()) this.#checkNames(transitions);
    for (const type of this.#types.all()) this.#compile(type);
    this.resources = [...this.#types.all()].filter((it) => it !== this.anonymous);
    this.hasVersions = this.resources.some(
      ({ options }) => options.version ?? options.lastModified,
    );
    this.#checkClassNames(this.resources);
    this.#checkDepthUsers(controllers);
    this.#checkOwners();
    this.#checkProviders(providers.filter((it) => !controllers.some(({ type }) => type === it)));
  }

  /** The links of one version; for an unknown one or none, those of version-neutral routes. */
  apiVersion(version: string | undefined): ApiVersion {
    return this.#apiVersions.get(version) ?? this.#neutral;
  }

  /** A transition's offer in its first version, if it has an owner. */
  offerOf(transition: TransitionType): Offer | undefined {
    return this.apiVersion(transition.paths[0]?.version).offerOf(transition) ?? undefined;
  }

  /** The resource that a class is, if any. One that no declaration led to is checked only now. */
  typeOf(type: Class): ResourceType | undefined {
    const found = this.#types.find(type);
    this.mistakes.throwIfAny();
    if (found?.isMisnamed && !this.resources.includes(found)) this.#checkClassNames([found]);
    return found;
  }

  /** The resource that a decorator names. Anything else is a mistake at `where`. */
  require(named: unknown, where: string, decorator: string): ResourceType | undefined {
    return this.#types.require(named, where, decorator);
  }

  /** The paths of all GET routes, with and without `@Transition`. */
  get gets(): PathIndex<Path> {
    const routes = (): Route[] =>
      this.#controllers.flatMap((it) => it.routes).filter((it) => it.method === 'GET');
    return (this.#gets ??= new PathIndex(
      routes()
        .flatMap(pathsOf)
        .map((it) => [it, it]),
    ));
  }

  /** The transitions at a path, unless a GET route without `@Transition` fits it better. */
  transitionsAt(path: string): TransitionType[] {
    this.#offered ??= new PathIndex(
      this.transitions.flatMap((own) => own.paths.map((it) => [it, [it, own]])),
    );
    const found = this.#offered.find(path);
    const paths = [...found.map(([it]) => it), ...this.gets.find(path)];
    const least = Math.min(...paths.map((it) => it.parameters.length));
    return found.flatMap(([it, own]) => (it.parameters.length === least ? own : []));
  }

  /** The warnings so far. */
  get warnings(): ReadonlySet<string> {
    return this.#warned;
  }

  /** Logs a warning, once. */
  warn(message: string, detail?: string): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.#logger?.warn(detail === undefined ? message : `${message}\n${detail}`);
  }

  /** Logs a warning of the boot that `strict` lets pass, as apps that have worked may get it. */
  advise(message: string): void {
    this.#logger?.warn(message);
  }

  /** Runs code of the app's that a response can do without. If it throws, that is logged once. */
  attempt<T>(what: string, run: () => T): T | undefined {
    try {
      return run();
    } catch (error) {
      this.warnOf(what, error);
      return undefined;
    }
  }

  /** Logs, once, that something is left out because it threw. */
  warnOf(what: string, error: unknown): void {
    this.warn(`${what} is left out where it throws.`, (error as Error | undefined)?.stack);
  }

  #compile(type: ResourceType): void {
    for (const apiVersion of [this.#neutral, ...this.#apiVersions.values()])
      apiVersion.offers(type);
    const { onItem, onCollection } = this.#neutral.offers(type);
    const machine = type.kind.machine ?? machineOf(type, [...onItem, ...onCollection]);
    // A misspelt state is a mistake of its own.
    const isDeclared = (state: string): boolean => type.states?.has(state) ?? true;
    const external = listOf(type.options.externalStates).map(String);
    for (const state of external.filter((it) => !isDeclared(it))) {
      const problem = `'${state}' is in \`externalStates\`, and not in \`states\`.`;
      this.mistakes.add(type.type.name, problem, 'correct it, or add it there.');
    }
    const unreached = (
      machine && this.owners.includes(type) ? unreachedStates(machine) : []
    ).filter((it) => isDeclared(it) && !external.includes(it));
    if (unreached.length > 0) {
      this.warn(
        `No transition of ${type.type.name} leads to ${quoted(unreached)}. Add \`to\` to the one that does, or \`nextStates\` if its caller chooses the state. If something else sets it, list it in \`externalStates\`.`,
      );
    }
    for (const { key, target } of type.linked) {
      if (this.#neutral.offers(target).self) continue;
      const { name } = target.type;
      this.mistakes.add(
        `${type.type.name}.${key}`,
        `@LinkTo names ${name}, which has no self route.`,
        `give a @Resource(${name}) controller a @Get(':id') with @Transition().`,
      );
    }
  }

  /** Two transitions may share a name only if no version has both. */
  #checkNames(transitions: readonly TransitionType[]): void {
    const seen = new Map<string, TransitionType>();
    for (const transition of transitions) {
      for (const { version } of transition.paths) {
        const key = JSON.stringify([transition.name, version]);
        const earlier = seen.get(key) ?? transition;
        seen.set(key, earlier);
        if (earlier === transition) continue;
        this.mistakes.add(
          transition.where,
          `the name '${transition.name}' is already that of ${earlier.where}.`,
          'give one of them its own with @Transition({ name }).',
        );
      }
    }
  }

  #checkClassNames(resources: readonly ResourceType[]): void {
    // Its properties are all that a person can still tell such a class by.
    const misnamed = resources
      .filter((it) => it.isMisnamed)
      .map((it) => `'${it.kind.name}' { ${[...it.properties].slice(0, 4).join(', ')} }`);
    if (misnamed.length === 0) return;
    this.warn(
      `A minifier has renamed resource classes, and responses show those names: ${misnamed.join(', ')}. ` +
        'Fix: set `name` in @Resource({ name }), or have the bundler keep class names.',
    );
  }

  /** A controller may answer with other controllers' resources. One with a route by id is likely to have its own. */
  #checkOwners(): void {
    const owning = new Set(this.transitions.flatMap((it) => (it.owner ? it.route.controller : [])));
    const lacking = this.transitions.filter(
      ({ route, method, paths }) =>
        !owning.has(route.controller) &&
        method === 'GET' &&
        paths.some((it) => it.ownParameters > 0 && it.tail === ''),
    );
    for (const { name } of new Set(lacking.map((it) => it.route.controller))) {
      this.advise(
        `The transitions of ${name} belong to no resource, so no link leads to them. ` +
          `Fix: put @Resource(Dto) on ${name}.`,
      );
    }
  }

  #checkDepthUsers(controllers: readonly Controller[]): void {
    for (const { type } of controllers) {
      for (const member of depthUsers.all(type).keys()) {
        if (transitionOptions.all(type).has(member)) continue;
        this.mistakes.add(
          `${type.name}.${member}`,
          '@Depth() needs a transition.',
          'add @Transition().',
        );
      }
    }
  }

  #checkProviders(providers: readonly Class[]): void {
    for (const provider of providers) {
      for (const member of transitionOptions.own(provider).keys()) {
        this.mistakes.add(
          `${provider.name}.${member}`,
          '@Transition is on a method that is not a route.',
          'move it to a route handler of a controller.',
        );
      }
    }
  }
}
