import { handlerValue } from './handler-values.js';
import { MetadataStore } from './metadata.js';
import { missingModule } from './module-check.js';

/** The `@Loader` methods of each controller. */
export const loaders = new MetadataStore<true>('loader');

/** The methods of each controller that have a `@Current()` parameter. */
export const currentUsers = new MetadataStore<true>('current');

/**
 * Marks the controller method that finds a resource: `(params, context) => resource | null`. With
 * one, `from`, `when` and `allow` are enforced before the handler runs, in every media type.
 *
 * @example
 * class OrdersController {
 *   @Loader() load(params: { id: string }) { return this.orders.find(params.id); }
 * }
 */
export function Loader(): MethodDecorator {
  return (prototype, key) => loaders.record(prototype, key, true);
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
