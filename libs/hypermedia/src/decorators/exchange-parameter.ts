import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { MetadataStore } from './metadata.js';

/** Where a request carries its `Exchange`, which knows the depth and the loaded resource. */
export const EXCHANGE = Symbol.for('nestjs-hypermedia:exchange');

/** Makes a parameter decorator that hands over a member of the exchange, and records its use. */
export function exchangeParameter(
  member: 'depth' | 'loaded',
  users: MetadataStore<true>,
): ParameterDecorator {
  const decorator = createParamDecorator(
    (_: unknown, context: ExecutionContext) =>
      context.getArgByIndex<{ [EXCHANGE]?: Record<string, unknown> }>(0)[EXCHANGE]?.[member],
  );
  return (prototype, key, index) => {
    users.record(prototype, key ?? '', true);
    decorator()(prototype, key, index);
  };
}
