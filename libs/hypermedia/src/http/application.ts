import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { seesTransformerRules } from '../platform/class-transformer.js';
import { providerClasses } from '../platform/injection.js';
import { discoverControllers, type Route } from '../platform/routes.js';
import type { Edition } from '../registry/edition.js';
import { Mistakes } from '../registry/mistakes.js';
import { Registry } from '../registry/registry.js';
import { entryOffers } from '../representation/entry-point.js';
import { perObject } from '../support/memo.js';
import { listOf } from '../support/objects.js';
import { endpointCompiler, type Endpoint } from './endpoint.js';
import {
  checkEntryPoint,
  mountEntryPoint,
  type EntryController,
} from './entry-point.controller.js';
import { Negotiator } from './negotiator.js';
import { resolveOptions, type HypermediaOptions, type Settings } from './options.js';
import { RouteTable } from './route-table.js';

/** All that the library knows about one app. Making it checks the app, and throws its mistakes. */
export class Application {
  readonly settings: Settings;
  readonly registry: Registry;
  readonly negotiator: Negotiator;
  readonly routes: RouteTable;
  readonly endpoints: ReadonlyMap<Route | undefined, Endpoint>;

  /** What the entry point links to. */
  readonly entryOffers = perObject((edition: Edition) => entryOffers(this.registry, edition));

  constructor(
    options: HypermediaOptions,
    readonly entryController: EntryController,
    modules: ModulesContainer,
    config: ApplicationConfig,
  ) {
    const mistakes = new Mistakes();
    this.settings = resolveOptions(options, mistakes);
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
        defaultVersion: listOf(versioning?.defaultVersion).findLast((it) => typeof it === 'string'),
      },
      mistakes,
    );
    mistakes.throwIfAny();

    const compile = endpointCompiler(this.registry, config);
    this.endpoints = new Map(this.registry.transitions.map((it) => [it.route, compile(it)]));
    this.routes = new RouteTable(controllers, versioning);
    this.negotiator = new Negotiator(this.settings);
  }
}
