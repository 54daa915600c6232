import { loaders } from '../decorators/loader.decorator.js';
import { controllerResources } from '../decorators/resource.decorator.js';
import type { Controller } from '../platform/routes.js';
import { perObject } from '../support/memo.js';
import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';
import type { ApiVersion } from './api-version.js';
import type { Mistakes } from './mistakes.js';
import type { Registry } from './registry.js';
import type { TransitionType } from './transitions.js';

/** A `@Loader` method. */
export interface LoaderMethod {
  readonly controller: Controller;
  readonly member: string;
  /** The class that it loads. */
  readonly resource: Class;
}

/** The `@Loader` methods of an app. */
export class Loaders {
  readonly #methods: readonly LoaderMethod[];

  /** Those that load a class or one of its ancestors, the nearest first. */
  readonly of = perObject((owner: Class) =>
    lineage(owner).flatMap((type) => this.#methods.filter((it) => it.resource === type)),
  );

  constructor(controllers: readonly Controller[], registry: Registry, mistakes: Mistakes) {
    this.#methods = controllers.flatMap((it) => loaderOf(it, registry, mistakes));
  }

  /**
   * The loaders that suit a transition best in one version: its own controller's, else the self
   * route's, else those of the nearest class that answer in that version. Several are a tie.
   */
  bestFor({ owner, route }: TransitionType, apiVersion: ApiVersion): LoaderMethod[] {
    if (!owner) return [];
    const fitting = this.of(owner.type);
    const { self } = apiVersion.offers(owner);
    for (const controller of [route.controller, self?.transition.route.controller]) {
      const found = fitting.find((it) => it.controller.type === controller);
      if (found) return [found];
    }
    const nearest = fitting.filter((it) => it.resource === fitting[0]?.resource);
    const offered = nearest.flatMap((method) => {
      const addresses = method.controller.routes.flatMap((it) => it.addresses);
      const versions = addresses.length > 0 ? addresses.map((it) => it.version) : [undefined];
      return versions.map((version) => ({ method, version }));
    });
    return [...new Set(apiVersion.pick(offered).map((it) => it.method))];
  }
}

function loaderOf(controller: Controller, registry: Registry, mistakes: Mistakes): LoaderMethod[] {
  const { type, routes } = controller;
  // A subclass's loader replaces the one that it inherits.
  const own = lineage(type)
    .map((it) => loaders.own(it))
    .find((it) => it.size > 0);
  const [member, second] = own?.keys() ?? [];
  if (member === undefined) return [];
  const where = `${type.name}.${member}`;
  if (second !== undefined)
    mistakes.add(`${type.name}.${second}`, `${where} is the @Loader already.`, 'keep one of them.');
  if (routes.some((it) => it.member === member)) {
    registry.warn(
      `${where} is a route and a @Loader. As a loader it gets all route parameters in one object, ` +
        'and no pipe runs. Fix: move @Loader() to a method of its own.',
    );
  }
  const resource = controllerResources.all(type).get('');
  if (resource) return [{ controller, member, resource }];
  mistakes.add(
    where,
    '@Loader is on a controller of no resource.',
    `put @Resource(Dto) on ${type.name}.`,
  );
  return [];
}
