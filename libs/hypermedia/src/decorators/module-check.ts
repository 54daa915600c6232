import {
  Logger,
  UseInterceptors,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { EXCHANGE, OURS } from '../support/symbols.js';
import type { Class } from '../support/types.js';

/** The error for a route whose rules nothing is there to enforce. It is logged here, as a filter may not. */
export function missingModule(context: ExecutionContext): Error {
  const message =
    `${context.getClass().name}.${context.getHandler().name} is refused, as its rules and @Current() need ` +
    'HypermediaModule. Fix: add HypermediaModule.forRoot() to the imports of the root or testing module.';
  new Logger('Hypermedia').error(message);
  return new Error(message);
}

/** Has a handler refuse where the module is missing, if `hasRules` says so of its controller. */
export function requireModule(
  prototype: object,
  key: string | symbol,
  descriptor: PropertyDescriptor | undefined,
  hasRules: (controller: Class) => boolean,
): void {
  const check: NestInterceptor & { [OURS]: string } = {
    [OURS]: 'module check',
    intercept(context, next) {
      const isServed = context.getType() !== 'http' || EXCHANGE in context.getArgByIndex<object>(0);
      if (isServed || !hasRules(context.getClass())) return next.handle();
      throw missingModule(context);
    },
  };
  const value: unknown = descriptor?.value ?? Reflect.get(prototype, key);
  if (typeof value === 'function') UseInterceptors(check)(prototype, key, { value });
}
