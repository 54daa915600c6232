import type { Link, ResourceKind } from '../model/link.js';
import type { Offer } from '../registry/offer.js';
import { encodeValue } from '../support/url.js';
import type { Exchange } from './exchange.js';

/** The URL of the JSON Schema of an offer's form, if that has fields. */
export function schemaUrl(
  reference: string,
  { transition: { owner, name, inputs } }: Offer,
): string | undefined {
  return owner && inputs.length > 0
    ? `${reference}/schemas/${encodeValue(owner.kind.slug)}/${encodeValue(name)}`
    : undefined;
}

/** A response's links to the ALPS profile, and to the page about its kind. */
export function referenceLinks(kind: ResourceKind, { reference, registry }: Exchange): Link[] {
  if (reference === undefined) return [];
  const isDescribed = registry.resources.some((it) => it.kind === kind);
  return [
    { relation: registry.relations.named('profile'), href: `${reference}/profile` },
    {
      relation: registry.relations.named('describedby'),
      href: isDescribed ? `${reference}/resources/${encodeValue(kind.slug)}` : reference,
    },
  ];
}
