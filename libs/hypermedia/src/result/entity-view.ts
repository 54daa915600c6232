import { metadata } from '../platform/routes.js';
import { propertiesOf } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { fieldsOf } from '../support/class-fields.js';
import { perObject } from '../support/memo.js';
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

const fieldsIn = perObject((type: Class) => new Set(fieldsOf(type)));

/**
 * What a rule is handed. Reading a property that the resource declares and the entity's class can
 * never have throws: `undefined` would let `!order.isLocked` pass.
 */
export function forRule({ type, resource }: TypedResource): Bag {
  const own = resource instanceof type.type ? undefined : classOf(resource);
  if (!own) return resource;
  const lacks = (key: string): boolean =>
    !(key in resource) && !fieldsIn(own).has(key) && !metadata('design:type', resource, key);
  const declared = propertiesOf(type);
  if (![...declared].some(lacks)) return resource;
  return new Proxy(resource, {
    get(_, key, view): unknown {
      if (typeof key === 'string' && declared.has(key) && lacks(key)) {
        throw new Error(
          `A rule reads ${type.type.name}.${key}, which ${own.name} does not have. ` +
            `Fix: return a ${type.type.name} from the loader and the handlers, or make '${key}' a getter.`,
        );
      }
      return key in (own.prototype as object)
        ? memberOf(resource, key)
        : Reflect.get(resource, key, view);
    },
  });
}
