import { textOf } from '../support/id-text.js';
import { splitTarget } from '../support/url.js';
import { sharedParameters, type Offer } from './offer.js';
import { sourceOf } from './parameters.js';
import { parametersIn, pathPattern } from './path-template.js';
import type { Registry } from './registry.js';
import { isOtherKey } from './related-urls.js';
import { isA, type ResourceType } from './resource-types.js';

/** The request that a URL was sent in. */
interface Place {
  readonly base: string;
  parameter(position: string, name: string): unknown;
}

/**
 * Returns a function that reads the id out of a resource's self URLs, in any version of the API. It
 * gives `undefined` for any other URL, and where the URL holds something else than `property` does.
 */
export function idReaderOf(
  target: ResourceType,
  property: string,
  registry: Registry,
): (url: string, place: Place) => string | undefined {
  const types = registry.resources.filter((it) => isA(it, target));
  const versions = [undefined, ...registry.versions].map((it) => registry.apiVersion(it));
  const selves = new Set(
    versions.flatMap((it) => types.flatMap((type) => it.offers(type).self ?? [])),
  );
  return (text, place) => {
    if (!URL.canParse(text, place.base)) return undefined;
    const url = new URL(text, place.base);
    if (url.username !== '' || url.password !== '') return undefined;
    for (const self of selves) {
      const path = pathWithin(url, place.base, self.transition.route.host);
      const id = path === undefined ? undefined : idIn(path, self, place, registry);
      if (id !== undefined && !isOtherKey(id, false, { key: property, target }, self)) return id;
    }
    return undefined;
  };
}

/** The path of a URL as the app sees it, if the URL is the app's. */
function pathWithin(url: URL, base: string, host: string | undefined): string | undefined {
  const own = new URL(base);
  if (host !== undefined) own.hostname = host;
  const prefix = splitTarget(base).path;
  const isOwn = url.origin === own.origin && url.pathname.startsWith(`${prefix}/`);
  return isOwn ? url.pathname.slice(prefix.length) : undefined;
}

function idIn(path: string, self: Offer, place: Place, registry: Registry): string | undefined {
  const index = self.paths.findIndex((it) => pathPattern(it).test(path));
  const [template, bound] = [self.paths[index], self.bound[index]];
  const key = bound?.findLast((it) => it.id !== undefined);
  if (!template || !bound || !key || sourceOf(key) !== key.id) return undefined;
  // `/users/me` fits `/users/:id`, and is no id.
  const isOtherRoute = registry.gets
    .find(path)
    .some((it) => it.parameters.length < template.parameters.length);
  if (isOtherRoute) return undefined;
  let values: Record<string, string>;
  try {
    values = parametersIn(path, [template]);
  } catch {
    // Its escapes are no UTF-8.
    return undefined;
  }
  // The id alone would name its namesake in the request's own tenant.
  const isForeign = bound.some(({ name, position, id }) => {
    const isBinding = name !== key.name && (id !== undefined || sharedParameters(self).has(name));
    const own = isBinding ? textOf(place.parameter(position, name)) : undefined;
    return own !== undefined && own !== values[name];
  });
  return isForeign ? undefined : values[key.name];
}
