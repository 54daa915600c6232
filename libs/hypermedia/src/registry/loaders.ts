import { currentUsers, loaders } from '../decorators/loader.decorator.js';
import { controllerResources } from '../decorators/resource.decorator.js';
import type { Controller } from '../platform/routes.js';
import { perObject } from '../support/memo.js';
import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';
import type { Mistakes } from './mistakes.js';
import type { Offer } from './offer.js';
import type { Registry } from './registry.js';
import type { TransitionType } from './transitions.js';

/** A `@Loader` method. */
export interface LoaderMethod {
  readonly controller: Controller;
  readonly member: string;
  /** The class that it loads. */
  readonly resource: Class;
}

/**
 * Finds the loader of each item transition: its own controller's, else that of any controller of
 * its resource. Logs the rules that nothing enforces.
 */
export function assignLoaders(
  controllers: readonly Controller[],
  registry: Registry,
  mistakes: Mistakes,
): Map<TransitionType, LoaderMethod> {
  const methods = controllers.flatMap((it) => loaderOf(it, mistakes));
  const loadersOf = perObject((owner: Class) =>
    lineage(owner).flatMap((type) => methods.filter((it) => it.resource === type)),
  );
  const assigned = new Map<TransitionType, LoaderMethod>();
  const unenforced = new Map<string, string[]>();
  for (const transition of registry.transitions) {
    const offer = registry.offerOf(transition);
    const isTagged =
      offer?.scope === 'item' && (registry.derivesVersions || transition.owner?.options.version);
    if (transition.options.requireIfMatch && !isTagged) {
      const fix = 'put it on the transition of one resource, and give that resource a `version`.';
      mistakes.add(transition.where, '`requireIfMatch` has no ETag to compare.', fix);
    }
    if (!transition.owner || !offer) continue;
    const fitting = loadersOf(transition.owner.type);
    if (offer.scope === 'collection') {
      const problem = '`from` is on a route that names no one resource, so it cannot hold.';
      const fix =
        "if a parameter is the resource's id, say so: `params: { orderId: 'id' }`. Else remove `from`.";
      // With a loader, the app counts on its rules being enforced.
      if (transition.from && fitting.length > 0) mistakes.add(transition.where, problem, fix);
      else if (transition.from) registry.warn(`${transition.where}: ${problem} Fix: ${fix}`);
      continue;
    }
    const loader =
      fitting.find((it) => it.controller.type === transition.route.controller) ?? fitting[0];
    if (loader) assigned.set(transition, loader);

    const { name } = transition.owner.type;
    const fix = loader
      ? `Give ${name} a \`state\`.`
      : `Add a @Loader() method to a controller of ${name}.`;
    const rules = unenforcedRules(offer, loader !== undefined);
    if (rules.length > 0)
      unenforced.set(fix, [
        ...(unenforced.get(fix) ?? []),
        `${transition.where} (${rules.join(', ')})`,
      ]);
  }
  for (const [fix, rules] of unenforced)
    registry.warn(`Advertised but not enforced: ${rules.join(', ')}. ${fix}`);

  const served = new Set([...assigned.keys()].map((it) => it.route));
  for (const { type, routes } of controllers) {
    const members = currentUsers.all(type);
    for (const route of routes.filter((it) => members.has(it.member) && !served.has(it))) {
      const fix =
        "make it a @Transition whose route holds the resource's id, and add a @Loader() method.";
      mistakes.add(`${type.name}.${route.member}`, '@Current() has nothing to hand over.', fix);
    }
  }
  return assigned;
}

function loaderOf(controller: Controller, mistakes: Mistakes): LoaderMethod[] {
  const { type } = controller;
  // A subclass's loader replaces the one that it inherits.
  const own = lineage(type)
    .map((it) => loaders.own(it))
    .find((it) => it.size > 0);
  const [member, second] = own?.keys() ?? [];
  if (member === undefined) return [];
  if (second !== undefined) {
    mistakes.add(
      `${type.name}.${second}`,
      `${type.name}.${member} is the @Loader already.`,
      'keep one of them.',
    );
  }
  const resource = controllerResources.all(type).get('');
  if (resource) return [{ controller, member, resource }];
  mistakes.add(
    `${type.name}.${member}`,
    '@Loader is on a controller of no resource.',
    `put @Resource(Dto) on ${type.name}.`,
  );
  return [];
}

function unenforcedRules({ transition }: Offer, hasLoader: boolean): string[] {
  const { from, options, owner, method } = transition;
  const rules = {
    from: from && !(hasLoader && owner?.stateOf),
    when: options.when && !hasLoader,
    allow: options.allow && !hasLoader,
    'If-Match':
      !hasLoader && (options.requireIfMatch ?? (owner?.options.version && method !== 'GET')),
  };
  return Object.entries(rules).flatMap(([name, isUnenforced]) => (isUnenforced ? name : []));
}
