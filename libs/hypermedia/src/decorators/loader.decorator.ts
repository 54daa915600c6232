import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { Ledger } from './metadata.js';

/** The `@Loader` methods of each controller. */
export const loaders = new Ledger<true>('loader');

/** The methods of each controller that have a `@Current()` parameter. */
export const currentUsers = new Ledger<true>('current');

/** Where a request carries the loaded resource. */
export const CURRENT = Symbol.for('nestjs-hypermedia:current');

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

const current = createParamDecorator(
  (_: unknown, context: ExecutionContext) =>
    context.getArgByIndex<{ [CURRENT]?: unknown }>(0)[CURRENT],
);

/**
 * Hands the handler the resource that the `@Loader` found.
 *
 * @example
 * class OrdersController {
 *   @Get(':id') @Transition() show(@Current() order: Order) { return order; }
 * }
 */
export function Current(): ParameterDecorator {
  return (prototype, key, index) => {
    currentUsers.record(prototype, key ?? '', true);
    current()(prototype, key, index);
  };
}
