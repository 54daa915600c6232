import { loaders } from '../decorators/loader.decorator.js';
import { resolveThunk } from '../decorators/relation.decorators.js';
import { controllerResources } from '../decorators/resource.decorator.js';
import { metadata, type Controller } from '../platform/routes.js';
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
    this.#methods = controllers.flatMap((it) => loadersOf(it, registry, mistakes));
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

function loadersOf(controller: Controller, registry: Registry, mistakes: Mistakes): LoaderMethod[] {
  const { type } = controller;
  const found = new Map<Class, LoaderMethod & { declarer: Class }>();
  const seen = new Set<string>();
  for (const declarer of lineage(type)) {
    for (const [member, { resource: named }] of loaders.own(declarer)) {
      if (seen.size === seen.add(member).size) continue;
      const where = `${type.name}.${member}`;
      const resource = named ? resolveThunk(named) : controllerResources.all(type).get('');
      if (!resource && !named) {
        const fix = `put @Resource(Dto) on ${type.name}, or write @Loader(() => Dto).`;
        mistakes.add(where, '@Loader is on a controller of no resource.', fix);
      }
      const loaded = (named ? registry.require(resource, where, '@Loader')?.type : resource) as
        Class | undefined;
      if (!loaded) continue;
      // A subclass's loader replaces the one that it inherits.
      const rival = found.get(loaded);
      if (!rival) found.set(loaded, { controller, member, resource: loaded, declarer });
      else if (rival.declarer === declarer) {
        const fix = 'keep one of them, or name another resource with @Loader(() => Dto).';
        mistakes.add(where, `${type.name}.${rival.member} is the @Loader already.`, fix);
      }
    }
  }
  for (const { member } of found.values()) checkMethod(controller, member, registry);
  return [...found.values()];
}

function checkMethod({ type, routes }: Controller, member: string, registry: Registry): void {
  const where = `${type.name}.${member}`;
  const [first] = metadata<unknown[]>('design:paramtypes', type.prototype as object, member) ?? [];
  if (routes.some((it) => it.member === member)) {
    registry.warn(
      `${where} is a route and a @Loader. As a loader it gets all route parameters in one object, ` +
        'and no pipe runs. Fix: move @Loader() to a method of its own.',
    );
  } else if (first === String || first === Number) {
    registry.advise(
      `${where} takes an id, but a @Loader gets all route parameters in one object. ` +
        `Fix: write \`${member}({ id }: { id: string })\`.`,
    );
  }
}
