import type { ResourceNode } from '../model/representation.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { Offer } from '../registry/offer.js';
import type { Registry } from '../registry/registry.js';
import { addOffer, type ControlsDraft } from './controls.js';
import type { Exchange } from './exchange.js';
import { referenceLinks } from './reference-links.js';

/**
 * The collections and singletons that need no parameter, each named after the end of its path.
 * Where two paths end alike, the longer gets more of its segments: `orders` and `admin-orders`.
 */
export function entryOffers(registry: Registry, apiVersion: ApiVersion): Offer[] {
  const tops = registry.owners.flatMap((owner) => {
    const { entry, self, onItem } = apiVersion.offers(owner);
    const own = onItem.filter(
      ({ transition, link }) =>
        transition.options.idFrom && link && !transition.options.returns && link !== self?.link,
    );
    return [entry, self, ...own].flatMap((offer) => {
      const path = offer?.paths.find((it) => it.ownParameters === 0);
      return offer?.transition.owner === owner && path ? { offer, path, owner } : [];
    });
  });

  // A list in another controller, such as `my-orders`, may be the only one that a caller can read.
  const further = tops.flatMap(({ offer: main, path: { tail }, owner }) => {
    const { entry, onCollection } = apiVersion.offers(owner);
    return (main === entry ? onCollection : []).flatMap((offer) => {
      const { route, method, inputs, owner: own } = offer.transition;
      const path = offer.paths.find((it) => it.ownParameters === 0);
      const isApart =
        route.controller !== main.transition.route.controller &&
        !`${path?.tail}/`.startsWith(`${tail}/`);
      if (method !== 'GET' || own !== owner || !path || !isApart) return [];
      const link = inputs.some((it) => it.field.required) ? undefined : offer.form?.relation;
      return { offer: { ...offer, link: offer.link ?? link }, path, owner };
    });
  });

  const names = new Map<Offer, string>();
  const taken = new Set(['self', 'curies']);
  const shortestFirst = (all: typeof tops): typeof tops =>
    all.toSorted((a, b) => a.path.length - b.path.length);
  for (const { offer, path, owner } of [tops, further].flatMap(shortestFirst)) {
    const segments = path.tail.split('/').filter(Boolean).map(decodeURIComponent);
    const endings = Array.from({ length: path.length }, (_, i) => segments.slice(-i - 1).join('-'));
    const name = [...endings, owner.kind.slug].find((it) => !taken.has(it)) ?? path.tail;
    taken.add(name);
    names.set(offer, name);
  }

  return [...tops, ...further].map(({ offer }) => {
    const name = names.get(offer) ?? '';
    const { title, deprecated } = offer.link ?? offer.transition.options;
    const relation = registry.relations.create(name, { title, deprecated });
    // A collection that cannot be read without inputs has no plain link.
    const form = offer.link ? undefined : offer.form && { ...offer.form, name, relation };
    return { ...offer, link: offer.link && relation, form };
  });
}

/** The API's index. */
export function buildEntryPoint(
  offers: readonly Offer[],
  api: { title?: string; version: string },
  exchange: Exchange,
): ResourceNode {
  const self = {
    relation: exchange.registry.relations.named('self'),
    href: exchange.href,
    headers: exchange.headers,
  };
  const draft: ControlsDraft = { links: [self], actions: [], toMany: [] };
  const collections =
    exchange.format?.readXml && offers.flatMap((it) => collectionOf(it, exchange));
  for (const offer of offers) {
    const href = offer.url(undefined, exchange);
    // A singleton's own rules need the resource, which is not at hand.
    const isItem = offer.scope === 'item';
    if (href === undefined) continue;
    const verdict = isItem
      ? exchange.caller.mayReach(offer, href)
      : exchange.caller.may(offer, undefined, href);
    addOffer(draft, offer, { href, values: undefined }, verdict, exchange);
  }
  draft.links.push(...referenceLinks(exchange.registry.anonymous.kind, exchange));
  const { title, version } = api;
  const kind = {
    name: 'EntryPoint',
    slug: 'entry-point',
    title,
    ids: [],
    relations: [],
    idOf: () => undefined,
  };
  const data = title === undefined ? { version } : { title, version };
  return {
    ...draft,
    kind,
    data: data as ResourceNode['data'],
    embedded: [],
    meta: undefined,
    collections,
  };
}

/** If an offer is a list: its rel, and the POST to it that the caller may send. */
function collectionOf(
  { link, transition, url }: Offer,
  exchange: Exchange,
): NonNullable<ResourceNode['collections']> {
  const { collection, onCollection = [] } = transition.owner
    ? exchange.apiVersion.offers(transition.owner)
    : {};
  const href = url(undefined, exchange);
  if (!link || collection?.transition !== transition || href === undefined) return [];
  const draft: ControlsDraft = { links: [], actions: [], toMany: [] };
  for (const offer of onCollection) {
    if (offer.transition.method !== 'POST' || offer.url(undefined, exchange) !== href) continue;
    addOffer(
      draft,
      { ...offer, loadsChoices: false },
      { href, values: undefined },
      exchange.caller.may(offer, undefined, href),
      exchange,
    );
  }
  return [{ name: link.name, actions: draft.actions }];
}
