import { isObject } from '../support/objects.js';
import type { LinksInput } from './link-input.js';

/** What `represent` adds. */
export interface Extras {
  links?: LinksInput;
  /** Custom data. */
  meta?: Record<string, unknown>;
  /** Values for keys of the `carry` option, which its links and forms then repeat. `null` ends one. */
  carry?: Record<string, string | number | boolean | null | undefined>;
}

const EXTRAS = Symbol.for('nestjs-hypermedia:extras');

/**
 * Adds links, custom data or carried values to one response. To plain JSON and to the app's interceptors, the
 * result is still `value`.
 *
 * @example
 * return represent(order, { links: { help: '/help' }, meta: { currency: 'EUR' } });
 */
export function represent<T extends object>(value: T, extras: Extras): T {
  if (!isObject(value)) return value;
  // A proxy, since the value itself may be shared with other requests.
  return new Proxy(value, {
    get(target, key): unknown {
      if (key === EXTRAS) return [...(extrasOf(target) ?? []), extras];
      const member: unknown = Reflect.get(target, key);
      const isMethod = typeof member === 'function' && key !== 'constructor';
      // Methods need the real object to reach its private members.
      return isMethod && !Object.hasOwn(target, key) ? member.bind(target) : member;
    },
  });
}

/** What `represent` added to a value. */
export function extrasOf(value: object): readonly Extras[] | undefined {
  return (value as { [EXTRAS]?: readonly Extras[] })[EXTRAS];
}
