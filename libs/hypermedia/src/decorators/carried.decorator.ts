import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Class } from '../support/types.js';
import type { Choices } from './field.decorator.js';
import { MetadataStore } from './metadata.js';
import { EXCHANGE } from './module-check.js';

/** One query key of the `carry` option. */
export interface CarriedKey {
  /** For people. Default: the key in words. */
  title?: string;
  /** Its values. With them it is a modifier: any other value gets a 400, and it is advertised. */
  options?: Choices;
}

/** The keys that each method asks for. */
export const carriedUsers = new MetadataStore<readonly string[]>('carried');

/**
 * Hands the handler the value of a key of the `carry` option, or `undefined`.
 *
 * @example
 * show(@Current() post: Post, @Carried('tf') textFormat?: string) {}
 */
export function Carried(key: string): ParameterDecorator {
  const decorator = createParamDecorator((_: unknown, context: ExecutionContext) => {
    type Holder = { [EXCHANGE]?: { carried?: ReadonlyMap<string, string> } };
    return context.getArgByIndex<Holder>(0)[EXCHANGE]?.carried?.get(key);
  });
  return (prototype, member, index) => {
    const others = carriedUsers.own(prototype.constructor as Class).get(String(member)) ?? [];
    carriedUsers.record(prototype, member ?? '', [...others, key]);
    decorator()(prototype, member, index);
  };
}
