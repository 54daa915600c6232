import type { LinkInput, LinksInput } from '../decorators/link-input.js';
import type { Offer } from '../registry/offer.js';
import type { RelatedProperty, ResourceType } from '../registry/resource-types.js';
import { textOf } from '../registry/path-template.js';
import type { Subject } from '../registry/url-builder.js';
import { isArray, listOf } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { absoluteUrl } from '../support/url.js';
import type { ControlsDraft } from './controls.js';
import { membersOf } from './pairing.js';
import type { Scene } from './scene.js';
import { isRecord, subjectOf } from './subject.js';

/** Adds the links of a `@LinkTo` property. */
export function addLinkedProperty(
  draft: ControlsDraft,
  property: RelatedProperty,
  holder: Subject,
  scene: Scene,
): void {
  const value = holder.resource[property.key];
  if (value === undefined) return;
  const list = membersOf(value);
  const relation = list ? property.many : property.one;
  const before = draft.links.length;
  for (const target of list ?? [value]) {
    const href =
      target === null || target === undefined
        ? undefined
        : urlOf(target, property.target, holder, scene);
    if (href !== undefined) draft.links.push({ relation, href });
  }
  if (relation.many && draft.links.length === before) draft.vacant.push(relation);
}

/** The self URL of a resource, given its id or the loaded resource itself. */
function urlOf(
  target: unknown,
  type: ResourceType,
  holder: Subject,
  scene: Scene,
): string | undefined {
  if (isRecord(target) && isLoaded(target, type)) {
    const subject = subjectOf({ source: target, shown: target }, type, holder, scene);
    return scene.edition.offers(subject.type).self?.url(subject, scene);
  }
  const { self } = scene.edition.offers(type);
  if (!self) return undefined;
  const resource = standIn(target, type, self, holder.resource);
  if (!self.transition.options.params) return self.url({ type, resource, parent: holder }, scene);

  // A `params` function may want more than the id, and would write `undefined` into its result.
  let isEnough = true;
  const watched = new Proxy(resource, {
    get(known, key: string): unknown {
      isEnough &&= key in known;
      return key in known ? known[key] : '?';
    },
  });
  const href = self.url({ type, resource: watched, parent: holder }, scene);
  if (isEnough) return href;
  scene.registry.warn(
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
  scene: Scene,
): void {
  if (!input) return;
  const { relations } = scene.registry;
  const entries = isArray(input)
    ? input.map((link) => [link.rel, link] as const)
    : Object.entries(input);
  for (const [rel, value] of entries) {
    const many = isArray(value);
    if (many && value.length === 0) draft.vacant.push(relations.create(rel, { many }));
    for (const link of listOf<string | LinkInput>(value ?? undefined)) {
      const given = typeof link === 'string' ? link : link?.href;
      const href = given ? absoluteUrl(given, scene.base) : undefined;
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
