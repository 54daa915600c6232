import type { Class } from '../support/types.js';
import type { Choices } from './field.decorator.js';
import { handlerValue } from './handler-values.js';
import { MetadataStore } from './metadata.js';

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
  return handlerValue(
    (values) => values?.carried?.get(key),
    (prototype, member) => {
      const others = carriedUsers.own(prototype.constructor as Class).get(String(member)) ?? [];
      carriedUsers.record(prototype, member, [...others, key]);
    },
  );
}
