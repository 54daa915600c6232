import type { CanActivate } from '@nestjs/common';
import type { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import type { ChoicesSource } from '../decorators/field.decorator.js';
import { seesTransformerRules } from '../platform/class-transformer.js';
import { providerClasses } from '../platform/injection.js';
import { guardsOf, type Resolver } from '../platform/instances.js';
import { discoverControllers, type Route } from '../platform/routes.js';
import { versionCarrier } from '../platform/versioning.js';
import type { Edition } from '../registry/edition.js';
import { assignLoaders } from '../registry/loaders.js';
import { Mistakes } from '../registry/mistakes.js';
import { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import { entryOffers } from '../representation/entry-point.js';
import { perObject } from '../support/memo.js';
import { listOf } from '../support/objects.js';
import { compileChoiceLoaders, type ChoiceLoader } from './choice-loaders.js';
import { endpointCompiler, type Endpoint } from './endpoint.js';
import {
  checkEntryPoint,
  mountEntryPoint,
  type EntryController,
} from './entry-point.controller.js';
import { Negotiator } from './negotiator.js';
import { checkSettings } from './option-checks.js';
import { resolveOptions, type HypermediaOptions, type Settings } from './options.js';
import { RouteTable } from './route-table.js';

/** All that the library knows about one app. Making it checks the app, and throws its mistakes. */
export class Application {
  readonly settings: Settings;
  readonly registry: Registry;
  readonly negotiator: Negotiator;
  readonly routes: RouteTable;
  readonly endpoints: ReadonlyMap<Route | undefined, Endpoint>;
  /** The listed guards of the transitions that have any. */
  readonly guards: ReadonlyMap<TransitionType, readonly Resolver<CanActivate>[]>;
  /** Whether any response can have an `ETag` or `Last-Modified` of the library's. */
  readonly hasValidators: boolean;
  readonly choiceLoaders: ReadonlyMap<ChoicesSource, ChoiceLoader>;

  /** What the entry point links to. */
  readonly entryOffers = perObject((edition: Edition) => entryOffers(this.registry, edition));

  constructor(
    options: HypermediaOptions,
    readonly entryController: EntryController,
    modules: ModulesContainer,
    config: ApplicationConfig,
    moduleRef: ModuleRef,
  ) {
    const mistakes = new Mistakes();
    this.settings = resolveOptions(options);
    checkSettings(this.settings, mistakes);
    if (!seesTransformerRules()) {
      const problem = 'its rules cannot be read, so hidden properties would show.';
      mistakes.add('class-transformer', problem, 'install version 0.5, and do not bundle it.');
    }

    const versioning = config.getVersioning();
    const discovered = discoverControllers(modules, config).filter(
      (it) => it.type !== entryController,
    );
    const entry = mountEntryPoint(entryController, options.entryPoint, discovered, modules, config);
    if (entry) checkEntryPoint(entry, discovered, mistakes);
    const controllers = [...discovered, ...listOf(entry)];
    this.registry = new Registry(
      {
        controllers,
        providers: providerClasses(modules),
        rels: options.rels,
        versioning: versionCarrier(versioning),
        derivesVersions: options.etag === true,
        defaultVersion: listOf(versioning?.defaultVersion).findLast((it) => typeof it === 'string'),
      },
      mistakes,
    );
    const { transitions } = this.registry;
    const loaders = assignLoaders(controllers, this.registry, mistakes);
    this.choiceLoaders = compileChoiceLoaders(transitions, moduleRef, mistakes);
    mistakes.throwIfAny();

    const compile = endpointCompiler(this.registry, config, moduleRef);
    this.endpoints = new Map(transitions.map((it) => [it.route, compile(it, loaders.get(it))]));
    this.guards = new Map(
      transitions
        .map((it) => [it, guardsOf(it.route, options.guards ?? [], config, moduleRef)] as const)
        .filter(([, guards]) => guards.length > 0),
    );
    this.hasValidators = options.etag === true || this.registry.hasVersions;
    this.routes = new RouteTable(controllers, versioning);
    this.negotiator = new Negotiator(this.settings);
  }
}
