import { isObservable, lastValueFrom } from 'rxjs';
import type { TransitionContext } from '../decorators/transition.decorator.js';
import type { HttpRequest } from '../platform/http.js';
import type { Resolver } from '../platform/instances.js';
import type { LoaderMethod } from '../registry/loaders.js';
import type { Offer } from '../registry/offer.js';
import type { Registry } from '../registry/registry.js';
import type { Bag } from '../support/types.js';

/** Runs a `@Loader` for one request. */
export type ResourceLoader = (request: HttpRequest, context: TransitionContext) => Promise<unknown>;

type Loading = Record<string, (params: Bag, context: TransitionContext) => unknown>;

/**
 * Prepares a loader for one transition. The loader gets the id under the name that the self route
 * gives it, also where this route calls it something else, as `/customers/:customerId/orders` does.
 */
export function compileLoader(
  { controller, member }: LoaderMethod,
  offer: Offer,
  registry: Registry,
  resolve: Resolver<unknown> | undefined,
): ResourceLoader {
  const { owner, paths } = offer.transition;
  const all = owner ? registry.apiVersion(paths[0]?.version).offers(owner).onItem : [];
  const offers = all.filter((it) => it.transition.route.controller === controller.type);
  const model = offers.find((it) => it.link?.name === 'self') ?? offers[0];
  // A parameter that a `params` function fills is taken for the id, if nothing else is.
  const [computed] =
    Object.entries(offer.transition.options.params ?? {}).findLast(
      ([, it]) => typeof it === 'function',
    ) ?? [];
  const isAbsent = (name: string): boolean =>
    offer.paths.every((path) => path.parameters.every((it) => it.name !== name));
  const aliases = [...(model?.ids ?? [])].flatMap(([property, name]) => {
    const here = offer.ids.get(property) ?? (isAbsent(name) ? computed : undefined);
    return here === undefined || here === name ? [] : [[name, here] as const];
  });

  return async (request, context) => {
    const params = { ...request.params };
    for (const [name, here] of aliases) params[name] = request.params?.[here];
    const found = await ((await resolve?.(request)) as Loading | undefined)?.[member]?.(
      params,
      context,
    );
    return isObservable(found) ? lastValueFrom(found, { defaultValue: null }) : found;
  };
}
