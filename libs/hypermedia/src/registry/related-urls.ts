import { readProperty } from '../platform/data-layers.js';
import { textOf } from '../support/id-text.js';
import { perObject } from '../support/memo.js';
import type { Bag } from '../support/types.js';
import type { ApiVersion } from './api-version.js';
import { sharedParameters, type Offer } from './offer.js';
import type { Registry } from './registry.js';
import { declares, type RelatedProperty } from './resource-types.js';
import type { TypedResource, UrlContext } from './url-builder.js';

/*
 * The URL of what a resource links to. The target need not have the same parent as the resource that
 * names it: a reply by one user may be to an entry of another.
 */

type Context = UrlContext & { readonly registry: Registry; readonly apiVersion: ApiVersion };

const hasParents = perObject((self: Offer) =>
  self.paths.some((path) => path.parameters.length > 1),
);

/** Whether a route is as simple as `users/:id`, which most are. */
const isPlainRoute = perObject(
  ({ paths, transition: { options, owner } }: Offer) =>
    !options.params &&
    !owner?.options.id &&
    paths.every(({ parameters: [only, second] }) => only?.name === 'id' && !second),
);

/** The target's URL, with nothing borrowed from the request or from the holder's own parents. */
function urlOf(
  self: Offer,
  target: TypedResource,
  property: RelatedProperty,
  holder: TypedResource,
  context: Context,
): string | undefined {
  if (!hasParents(self)) return self.url(target, context);
  const params: Bag = {};
  for (const { name, position } of self.paths.flatMap((it) => it.parameters)) {
    const told = property.params[name];
    const twin = context.path?.parameters.find((it) => it.position === position);
    if (told !== undefined) params[name] = readProperty(holder.resource, told);
    else if (sharedParameters(self).has(name))
      params[name] = readProperty(holder.resource, name) ?? context.params[twin?.name ?? name];
  }
  const parent = { type: holder.type, resource: holder.resource, parent: undefined };
  const onMissing = (name: string): void =>
    context.registry.warn(
      `${holder.type.type.name}.${property.key} gives no link, as ${self.transition.where} also needs '${name}'. ` +
        `Fix: load the ${target.type.type.name}, or name the property that holds it: \`params: { ${name}: '${name}' }\` on the relation.`,
    );
  return self.url(
    { ...target, parent },
    { base: context.base, path: undefined, params, onMissing },
  );
}

/** The URL of a related resource that is at hand. */
export function urlOfRelated(
  target: TypedResource,
  property: RelatedProperty,
  holder: TypedResource,
  context: Context,
): string | undefined {
  const { self } = context.apiVersion.offers(target.type);
  return self && urlOf(self, target, property, holder, context);
}

/** The URL of a related resource of which only a key is known. */
export function urlById(
  { key, isId }: { key: unknown; isId: boolean },
  property: RelatedProperty,
  holder: TypedResource,
  context: Context,
): string | undefined {
  const { target: type } = property;
  const { self } = context.apiVersion.offers(type);
  if (!self) return undefined;
  if (isPlainRoute(self) && type === self.transition.owner)
    return self.url({ type, resource: { id: key }, parent: holder }, context);
  const refuse = (): undefined => {
    context.registry.warn(
      `${holder.type.type.name} has no link to ${type.type.name}, as ${self.transition.where} ` +
        'needs more than an id. Put @LinkTo on a property that holds the loaded resource, ' +
        'or on one that holds the route parameter and ends in its name.',
    );
  };
  if (isOtherKey(key, isId, property, self)) return refuse();

  // The other parts of a composite id are the holder's own, as in a foreign key of several columns.
  const resource: Bag = {};
  for (const id of type.ids.slice(0, -1))
    resource[id] = readProperty(holder.resource, property.params[id] ?? id);
  resource[type.ids.at(-1) ?? ''] = key;
  const told = self.transition.options.params;
  if (!told) return urlOf(self, { type, resource, parent: holder }, property, holder, context);

  for (const [name, from] of Object.entries(told)) {
    const own = property.params[name] ?? (sharedParameters(self).has(name) ? from : undefined);
    if (typeof from === 'string' && typeof own === 'string')
      resource[from] ??= readProperty(holder.resource, own);
  }
  // A `params` function may want more than the id, and would write `undefined` into its result.
  let isEnough = true;
  const watched = new Proxy(resource, {
    get(known, name: string): unknown {
      const isParameter = self.paths.some((path) => path.parameters.some((it) => it.name === name));
      if (name in known || (isParameter && !(name in told))) return known[name];
      isEnough = false;
      return '?';
    },
  });
  const href = urlOf(self, { type, resource: watched, parent: holder }, property, holder, context);
  return isEnough ? href : refuse();
}

const GENERATED_KEY = /^(?:[\da-f]{24}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

/** Whether the key may be the primary key, where the route wants something else, such as a slug. */
export function isOtherKey(
  key: unknown,
  isId: boolean,
  { key: name, target }: Pick<RelatedProperty, 'key' | 'target'>,
  self: Offer,
): boolean {
  const id = target.ids.at(-1) ?? 'id';
  if (id === 'id' || id === '_id') {
    const parameter = self.paths[0]?.parameters.at(-1)?.name ?? id;
    const isTold = self.transition.options.params?.[parameter] ?? target.options.id;
    return !isTold && !/id$/i.test(parameter) && declares(target, parameter);
  }
  if (isId) return key === undefined;
  if (name.toLowerCase().replace(/s$/, '').endsWith(id.toLowerCase())) return false;
  if (!declares(target, 'id') && !declares(target, '_id')) return false;
  return (
    /(?:Id|_id)s?$/.test(name) || typeof key !== 'string' || GENERATED_KEY.test(textOf(key) ?? '')
  );
}
