import type { ApiVersion } from './api-version.js';
import { readerOf, sourceOf } from './parameters.js';
import type { TypedResource } from './url-builder.js';

/** A resource's id as its self route has it, and so as its loader takes it. */
export function ownId(
  { type, resource }: Omit<TypedResource, 'parent'>,
  apiVersion: ApiVersion,
): unknown {
  const key = apiVersion.offers(type).self?.bound[0]?.findLast((it) => it.id);
  return readerOf(key ? sourceOf(key) : (type.ids.at(-1) ?? 'id'))(resource);
}
