import type { LinkInput, LinksInput } from '../decorators/link-input.js';
import type { Link, Relation } from '../model/link.js';
import type { ResourceNode } from '../model/representation.js';
import type { Offer } from '../registry/offer.js';
import type { RelatedProperty, ResourceType } from '../registry/resource-types.js';
import { textOf } from '../registry/path-template.js';
import type { TypedResource } from '../registry/url-builder.js';
import { isArray, listOf } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { absoluteUrl } from '../support/url.js';
import { isPossible, stateOf, type ControlsDraft } from './controls.js';
import { membersOf } from '../result/pairing.js';
import { headersFor } from './request-headers.js';
import type { Exchange } from './exchange.js';
import { isRecord, typedResource } from '../result/typed-resource.js';

/** Adds the links of a `@LinkTo` property. */
export function addLinkedProperty(
  draft: ControlsDraft,
  property: RelatedProperty,
  holder: TypedResource,
  exchange: Exchange,
): void {
  const value = holder.resource[property.key];
  if (value === undefined) return;
  const list = membersOf(value);
  const relation = list ? property.many : property.one;
  if (relation.many) draft.toMany.push(relation);
  for (const target of list ?? [value]) {
    if (target === null || target === undefined) continue;
    if (isRecord(target) && isLoaded(target, property.target)) {
      const item = typedResource(
        { source: target, shown: target },
        property.target,
        holder,
        exchange,
      );
      addSelfLink(draft.links, relation, item, exchange);
      continue;
    }
    const { self } = exchange.apiVersion.offers(property.target);
    const href = self && urlOfId(target, property.target, self, holder, exchange);
    if (!self || !href) continue;
    const link = { relation, href, headers: headersFor(self, undefined, exchange) };
    exchange.pending.pushIf(exchange.caller.mayReach(self, href), draft.links, link);
  }
}

/** Adds a link to a resource that is at hand, if the caller may see it. Returns whether it has a URL. */
export function addSelfLink(
  list: (Link | ResourceNode)[],
  relation: Relation,
  item: TypedResource,
  exchange: Exchange,
): boolean {
  const { self } = exchange.apiVersion.offers(item.type);
  const href = self?.url(item, exchange);
  if (!self || href === undefined) return false;
  if (isPossible(self, item, stateOf(item), exchange)) {
    exchange.pending.pushIf(exchange.caller.may(self, item.resource, href), list, {
      relation,
      href,
      headers: headersFor(self, undefined, exchange),
    });
  }
  return true;
}

function urlOfId(
  id: unknown,
  type: ResourceType,
  self: Offer,
  holder: TypedResource,
  exchange: Exchange,
): string | undefined {
  const resource = standIn(id, type, self, holder.resource);
  if (!self.transition.options.params)
    return self.url({ type, resource, parent: holder }, exchange);

  // A `params` function may want more than the id, and would write `undefined` into its result.
  let isEnough = true;
  const watched = new Proxy(resource, {
    get(known, key: string): unknown {
      isEnough &&= key in known;
      return key in known ? known[key] : '?';
    },
  });
  const href = self.url({ type, resource: watched, parent: holder }, exchange);
  if (isEnough) return href;
  exchange.registry.warn(
    `${holder.type.type.name} has no link to ${type.type.name}, as ${self.transition.where} ` +
      'needs more than an id. Put @LinkTo on a property that holds the loaded resource.',
  );
  return undefined;
}

/** An ObjectId is an object too, and even has an `id`. */
function isLoaded(target: Bag, type: ResourceType): boolean {
  return target instanceof type.type || textOf(target) === undefined;
}

/** As much of a resource as its id and the linking resource tell, such as a shared `tenantId`. */
function standIn(id: unknown, type: ResourceType, self: Offer, holder: Bag): Bag {
  const resource: Bag = {};
  for (const { parameters } of self.paths) {
    for (const { name } of parameters.slice(0, -1)) resource[name] = holder[name];
  }
  resource[type.ids.at(-1) ?? ''] = id;
  return resource;
}

/** Adds the links that the user wrote. Their `self` replaces the library's. */
export function addOwnLinks(
  draft: ControlsDraft,
  input: LinksInput | undefined,
  exchange: Exchange,
): void {
  if (!input) return;
  const { relations } = exchange.registry;
  const entries = isArray(input)
    ? input.map((link) => [link.rel, link] as const)
    : Object.entries(input);
  for (const [rel, value] of entries) {
    const many = isArray(value);
    if (many && value.length === 0) draft.toMany.push(relations.create(rel, { many }));
    for (const link of listOf<string | LinkInput>(value ?? undefined)) {
      const given = typeof link === 'string' ? link : link?.href;
      const href = given ? absoluteUrl(given, exchange.base) : undefined;
      if (href === undefined) continue;
      const details = typeof link === 'string' ? undefined : link;
      const relation =
        many || details ? relations.create(rel, { ...details, many }) : relations.named(rel);
      if (rel !== 'self') draft.links.push({ relation, href });
      else
        draft.links.splice(0, draft.links[0]?.relation.name === 'self' ? 1 : 0, { relation, href });
    }
  }
}
