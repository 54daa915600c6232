import type { LinkInput, LinksInput } from '../decorators/link-input.js';
import { isArray, listOf } from '../support/objects.js';
import { absoluteUrl } from '../support/url.js';
import type { ControlsDraft } from './controls.js';
import type { Exchange } from './exchange.js';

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
