import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { MetadataStore } from './metadata.js';
import { EXCHANGE, missingModule } from './module-check.js';

/** Makes a parameter decorator that hands over a member of the exchange, and records its use. */
export function exchangeParameter(
  member: 'depth' | 'loaded',
  users: MetadataStore<true>,
): ParameterDecorator {
  const decorator = createParamDecorator((_: unknown, context: ExecutionContext) => {
    const exchange = context.getArgByIndex<{ [EXCHANGE]?: Record<string, unknown> }>(0)[EXCHANGE];
    if (!exchange && member === 'loaded') throw missingModule(context);
    return exchange?.[member];
  });
  return (prototype, key, index) => {
    users.record(prototype, key ?? '', true);
    decorator()(prototype, key, index);
  };
}
