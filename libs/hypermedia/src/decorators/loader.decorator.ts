import type { Class } from '../support/types.js';
import { handlerValue } from './handler-values.js';
import { MetadataStore } from './metadata.js';
import { missingModule } from './module-check.js';
import { resolveThunk } from './relation.decorators.js';

/** The `@Loader` methods of each controller, with the resource that they name. */
export const loaders = new MetadataStore<{ readonly resource?: () => Class }>('loader');

/** The DTOs that some controller has a `@Loader` for. */
export const loadedResources = new MetadataStore<true>('loaded');

/** Whether a resource is known to have a loader, without the module to look for it. */
export function hasLoader(resource: Class, controller: Class): boolean {
  const own = [...loaders.all(controller).values()].map((it) => resolveThunk(it.resource));
  return own.includes(resource) || loadedResources.all(resource).size > 0;
}

/** The methods of each controller that have a `@Current()` parameter. */
export const currentUsers = new MetadataStore<true>('current');

/**
 * Marks the controller method that finds a resource: `(params, context) => resource | null`. With
 * one, `from`, `when` and `allow` are enforced before the handler runs, in every media type.
 *
 * @param resource What it loads. Default: the controller's resource.
 * @example
 * class OrdersController {
 *   @Loader() load(params: { id: string }) { return this.orders.find(params.id); }
 * }
 */
export function Loader(resource?: () => Class): MethodDecorator {
  return (prototype, key) => {
    loaders.record(prototype, key, { resource });
    try {
      if (resource) loadedResources.record(resolveThunk(resource) as Class, '', true);
    } catch {
      // The class is declared further down, or in a circular import.
    }
  };
}

/**
 * Hands the handler the resource that the `@Loader` found.
 *
 * @example
 * class OrdersController {
 *   @Get(':id') @Transition() show(@Current() order: Order) { return order; }
 * }
 */
export function Current(): ParameterDecorator {
  return handlerValue(
    (values, context) => {
      if (!values) throw missingModule(context);
      return values.loaded;
    },
    (prototype, member) => currentUsers.record(prototype, member, true),
  );
}
