import type { Type } from '@nestjs/common';
import type { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import type { ChoicesSource } from '../decorators/field.decorator.js';
import { describeResources } from '../description/describe.js';
import type { Envelope } from '../model/representation.js';
import { Negotiator } from '../negotiation/negotiator.js';
import { seesTransformerRules } from '../platform/class-transformer.js';
import type { Guesses } from '../platform/guesses.js';
import { providerClasses } from '../platform/injection.js';
import { guardsOf, type GuardResolver } from '../platform/instances.js';
import { platformSerializers, type PlatformSerializers } from '../platform/plain-json.js';
import { discoverControllers, metadata, type Route } from '../platform/routes.js';
import { versionCarrier } from '../platform/versioning.js';
import type { ApiVersion } from '../registry/api-version.js';
import { Mistakes } from '../registry/mistakes.js';
import { Registry } from '../registry/registry.js';
import { hasRules } from '../registry/rule-checks.js';
import { Targets } from '../registry/targets.js';
import { unroutedTransition, type TransitionType } from '../registry/transitions.js';
import { entryOffers } from '../representation/entry-point.js';
import { Omissions } from '../representation/omissions.js';
import { compileChoiceLoaders, type ChoiceLoader } from '../rules/choice-loaders.js';
import { checkListedGuards } from '../rules/guard-checks.js';
import { perObject } from '../support/memo.js';
import { listOf } from '../support/objects.js';
import { endpointCompiler, type Endpoint } from './endpoint.js';
import { checkForms } from './form-checks.js';
import { checkCarried, checkSettings } from './option-checks.js';
import { resolveOptions, type HypermediaOptions, type Settings } from './options.js';
import { OwnRoutes } from './own-routes.js';
import { RouteTable } from './route-table.js';

/** The parts of a Nest app that the library reads. */
export interface Nest {
  readonly modules: ModulesContainer;
  readonly config: ApplicationConfig;
  readonly moduleRef: ModuleRef;
}

/**
 * All that the library knows about one app. Making it checks the app, and throws its mistakes. Of a
 * request it keeps only entries in bounded caches, and the guessed page sizes.
 */
export class Application {
  readonly settings: Settings;
  readonly registry: Registry;
  readonly targets: Targets;
  readonly negotiator: Negotiator;
  readonly routes: RouteTable;
  readonly ownRoutes: OwnRoutes;
  /** Plain JSON and each format, by its standard type. */
  readonly formats: Envelope['formats'];
  readonly servesBrowsers: boolean;
  readonly endpoints: ReadonlyMap<Route | undefined, Endpoint>;
  /** Stands in for the route of a request that has none, so that its 404 is negotiated too. */
  readonly unrouted: Endpoint;
  /** The listed guards of the transitions that have any. */
  readonly guards: ReadonlyMap<TransitionType, readonly GuardResolver[]>;
  /** Whether any response can have an `ETag` or `Last-Modified` of the library's. */
  readonly hasValidators: boolean;
  readonly choiceLoaders: ReadonlyMap<ChoicesSource, ChoiceLoader>;
  readonly omissions: Omissions | undefined;
  readonly platformSerializerOf: PlatformSerializers;

  /** Logs a warning, once. */
  readonly warn = (message: string): void => this.registry.warn(message);

  /** What the entry point links to. */
  readonly entryOffers = perObject((apiVersion: ApiVersion) =>
    entryOffers(this.registry, apiVersion),
  );

  /** What the documents about the API say of its resources. */
  readonly descriptions = perObject((apiVersion: ApiVersion) =>
    describeResources(this.registry, apiVersion, (it) => this.endpoints.get(it.route)?.visibility),
  );

  /** @param isQuiet Whether to keep warnings for the real boot. */
  constructor(
    options: HypermediaOptions,
    ownController: Type,
    nest: Nest,
    readonly guesses: Guesses | undefined,
    isQuiet: boolean,
  ) {
    const { modules, config, moduleRef } = nest;
    const mistakes = new Mistakes();
    this.settings = resolveOptions(options);
    checkSettings(this.settings, mistakes);
    this.omissions = options.debug ? new Omissions() : undefined;

    const versioning = config.getVersioning();
    const discovered = discoverControllers(modules, config).filter(
      (it) => it.type !== ownController,
    );
    this.ownRoutes = new OwnRoutes(ownController, this.settings, discovered, nest);
    this.ownRoutes.check(discovered, mistakes);
    const controllers = [...discovered, ...listOf(this.ownRoutes.discovered)];
    this.registry = new Registry(
      {
        controllers,
        providers: providerClasses(modules),
        rels: options.rels,
        defaults: { result: options.result, pageKeys: options.pageKeys },
        enforces: options.enforce !== false,
        guesses,
        isQuiet,
        versioning: versionCarrier(versioning),
        derivesVersions: options.etag === true,
        defaultVersion: listOf(versioning?.defaultVersion).findLast((it) => typeof it === 'string'),
      },
      mistakes,
    );
    if (!seesTransformerRules()) {
      this.registry.warn(
        "class-transformer's rules cannot be read. Hidden properties stay hidden, but forms lack what " +
          '@Field and @Type say, and only your serializer renames and transforms. ' +
          'Fix: install version 0.5, and keep it out of the bundle.',
      );
    }
    const { transitions } = this.registry;
    this.targets = new Targets(controllers, this.registry, mistakes);
    this.choiceLoaders = compileChoiceLoaders(transitions, moduleRef, mistakes);
    checkListedGuards(
      options.guards ?? [],
      options.entryPoint !== undefined,
      this.registry,
      config,
      guesses,
    );
    checkForms(this.registry);
    checkCarried(this.settings, controllers, this.registry, mistakes);
    if (options.strict) for (const warning of this.registry.warnings) mistakes.addWarning(warning);
    mistakes.throwIfAny();

    const compile = endpointCompiler(this.registry, this.targets, config, moduleRef, this.settings);
    this.endpoints = new Map(transitions.map((it) => [it.route, compile(it)]));
    this.unrouted = compile(unroutedTransition());
    this.guards = new Map(
      transitions
        .map((it) => [it, guardsOf(it.route, options.guards ?? [], config, moduleRef)] as const)
        .filter(([, guards]) => guards.length > 0),
    );
    this.hasValidators = options.etag === true || this.registry.hasVersions;
    this.routes = new RouteTable(controllers, versioning);
    const carrier = this.registry.versioning;
    this.negotiator = new Negotiator(
      this.settings,
      carrier && 'acceptKey' in carrier ? carrier.acceptKey : undefined,
    );
    const { formats } = this.settings;
    const offered = formats.map(({ name, mediaTypes: [mediaType = ''] }) => ({ name, mediaType }));
    this.formats = [...offered, { name: 'json', mediaType: 'application/json' }];
    this.servesBrowsers = formats.some((it) => it.isForBrowsers);
    const { hooksHideData } = options;
    this.platformSerializerOf = platformSerializers({ hooksHideData, guesses }, () => {
      if (guesses || hooksHideData !== undefined) return;
      this.warn(
        'The app has hooks or middleware that get the body. They are taken to hide data, and are run on the plain JSON. ' +
          'Fix: set `hooksHideData: true` if they do, and `false` if they do not.',
      );
    });
    // A microservice with a configuration of its own never calls the library's interceptor.
    for (const { route } of transitions)
      if (metadata('microservices:pattern', route.handler)) this.warnOutsideHttp(route);
  }

  /** Logs that a handler with enforced rules is also called in another way. */
  warnOutsideHttp(route: Route | undefined): void {
    const transition = this.endpoints.get(route)?.transition;
    if (!transition?.isEnforced || !hasRules(transition)) return;
    this.warn(
      `${transition.where} is called outside HTTP, where its rules are not checked. ` +
        'Fix: check them in the service that it calls, or call its route.',
    );
  }
}
