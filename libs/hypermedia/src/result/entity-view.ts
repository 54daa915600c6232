import type { TypedResource } from '../registry/url-builder.js';
import { classOf } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';

/* Rules are written for the resource's class, and may be handed an entity of another. */

/** Reads from an object as if there were no proxy, so that its private members are in reach. */
function memberOf(entity: Bag, key: string | symbol): unknown {
  const member: unknown = Reflect.get(entity, key);
  const isMethod = typeof member === 'function' && key !== 'constructor';
  return isMethod ? member.bind(entity) : member;
}

/** An entity with the getters and methods of the resource's class, computed from its own values. */
export function withGettersOf(type: Class, entity: Bag): Bag {
  const prototype = type.prototype as object;
  return new Proxy(entity, {
    has: (_, key) => key in entity || key in prototype,
    get: (_, key, view): unknown =>
      key in entity ? memberOf(entity, key) : Reflect.get(prototype, key, view),
  });
}

/**
 * What a rule is handed. Where it reads what an entity lacks, `undefined` lets `!order.isLocked` pass.
 * That may as well be an optional property which is not set, so it is logged and not refused.
 */
export function forRule({ type, resource }: TypedResource, warn: (message: string) => void): Bag {
  const own = resource instanceof type.type ? undefined : classOf(resource);
  if (!own) return resource;
  return new Proxy(resource, {
    get(_, key): unknown {
      if (!(key in resource) && typeof key === 'string' && key !== 'then' && key !== 'toJSON') {
        warn(
          `A rule reads ${type.type.name}.${key}, which ${own.name} does not have, and gets \`undefined\`. ` +
            `Fix: unless it is optional, return a ${type.type.name} from the loader and the handlers, or make '${key}' a getter.`,
        );
      }
      return Object.hasOwn(resource, key) ? Reflect.get(resource, key) : memberOf(resource, key);
    },
  });
}

/** What a rule is handed where it is in doubt which resource is meant. A rule that never reads it is unharmed. */
export function unnamedResource(doubt: string, warn: (message: string) => void): object {
  const refuse = (): never => {
    warn(doubt);
    throw new Error(doubt);
  };
  return new Proxy({}, { get: refuse, has: refuse, ownKeys: refuse, getPrototypeOf: refuse });
}
