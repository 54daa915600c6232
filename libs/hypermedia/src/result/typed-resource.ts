import { asInstance } from '../projection/projector.js';
import type { Sighting } from './visibility.js';
import type { ResourceType } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { classOf, isArray, isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { Exchange } from '../representation/exchange.js';

/** Whether a value is an object with named properties, as a resource is. */
export function isRecord(value: unknown): value is Bag {
  if (!isObject(value) || isArray(value)) return false;
  return !(value instanceof Date || value instanceof Map || value instanceof Set);
}

/** Pairs a shown object with its source, if that is an object too. */
export function sightingOf(source: unknown, shown: Bag): Sighting {
  return { source: isRecord(source) ? source : undefined, shown };
}

/** Finds what resource an object is: what its class says, else what is expected there. */
export function typedResource(
  { source, shown }: Sighting,
  expected: ResourceType | undefined,
  parent: TypedResource | undefined,
  exchange: Exchange,
): TypedResource {
  const { registry } = exchange;
  const typeOf = (value: Bag): ResourceType | undefined => {
    const own = classOf(value);
    return own && (own === expected?.type ? expected : registry.typeOf(own));
  };
  const type = (source && typeOf(source)) ?? typeOf(shown) ?? expected ?? registry.anonymous;
  const resource = source ?? withPropertyNames(shown, type, exchange);
  return { type, parent, resource: type.hasMethods ? asInstance(resource, type.type) : resource };
}

/** Lets rules and routes read a serialized object by the names in its class. */
function withPropertyNames(shown: Bag, { type }: ResourceType, exchange: Exchange): Bag {
  const { renamed } = exchange.visibility.projector.plan(type);
  if (renamed.size === 0 || classOf(shown)) return shown;
  const originals = [...renamed.values()].map(({ key, name }) => [key, shown[name]] as const);
  return { ...Object.fromEntries(originals), ...shown };
}
