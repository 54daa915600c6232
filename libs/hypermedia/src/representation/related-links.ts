import type { Link, Relation } from '../model/link.js';
import { readProperty } from '../platform/data-layers.js';
import { urlById, urlOfRelated } from '../registry/related-urls.js';
import type { TypedResource } from '../registry/url-builder.js';
import type { LinkTarget, Related } from '../result/relations.js';
import { isArray, listOf } from '../support/objects.js';
import { isInState, stateOf, type ControlsDraft } from './controls.js';
import type { Exchange } from './exchange.js';
import { headersFor } from './request-headers.js';

/** A link, and whether the caller may follow it. */
export interface GuardedLink {
  readonly link: Link;
  readonly verdict: boolean | Promise<boolean>;
}

/** Adds the links of a property that stays in the data. */
export function addRelatedLinks(
  draft: ControlsDraft,
  { property, isList, members }: Related<LinkTarget>,
  holder: TypedResource,
  exchange: Exchange,
): void {
  const relation = isList ? property.many : property.one;
  if (relation.many) draft.toMany.push(relation);
  for (const target of members) {
    if ('resource' in target) {
      const href = urlOfRelated(target, property, holder, exchange);
      const found = href === undefined ? undefined : selfLinkTo(target, relation, exchange, href);
      if (found) exchange.pending.pushIf(found.verdict, draft.links, found.link);
      continue;
    }
    const { self } = exchange.apiVersion.offers(property.target);
    const href = self && urlById(target, property, holder, exchange);
    if (!self || !href) continue;
    const link = { relation, href, headers: headersFor(self, exchange) };
    exchange.pending.pushIf(exchange.caller.mayReach(self, href), draft.links, link);
  }
}

/** Adds the links to other services. They take none of this API's headers, and are under none of its rules. */
export function addExternalLinks(draft: ControlsDraft, { type, resource }: TypedResource): void {
  for (const property of type.external) {
    const value = readProperty(resource, property.key);
    if (value === undefined) continue;
    const relation = isArray(value) ? property.many : property.one;
    if (relation.many) draft.toMany.push(relation);
    for (const each of listOf(value)) {
      const href = property.urlOf(each, resource);
      if (href !== undefined) draft.links.push({ relation, href });
    }
  }
}

/** The link to a resource that is at hand; `undefined` if it has no URL. */
export function selfLinkTo(
  item: TypedResource,
  relation: Relation,
  exchange: Exchange,
  known?: string,
): GuardedLink | undefined {
  const { self } = exchange.apiVersion.offers(item.type);
  const href = known ?? self?.url(item, exchange);
  if (!self || href === undefined) return undefined;
  const verdict = isInState(self, stateOf(item, exchange)) && exchange.caller.may(self, item, href);
  return { link: { relation, href, headers: headersFor(self, exchange) }, verdict };
}
