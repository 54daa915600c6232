import type { LinkInput, LinksInput } from '../decorators/link-input.js';
import type { Relation } from '../model/link.js';
import { isArray, listOf } from '../support/objects.js';
import { absoluteUrl } from '../support/url.js';
import type { ControlsDraft } from './controls.js';
import type { Exchange } from './exchange.js';
import { linkTemplate, searchOf } from './link-templates.js';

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
      if (!given) continue;
      const details = typeof link === 'string' ? undefined : link;
      const relation =
        many || details ? relations.create(rel, { ...details, many }) : relations.named(rel);
      if ((details?.templated ?? details?.extensions?.templated) === true && given.includes('{')) {
        addTemplate(draft, given, relation, exchange);
        continue;
      }
      const href = absoluteUrl(given, exchange.base);
      if (href === undefined) continue;
      if (rel !== 'self') draft.links.push({ relation, href });
      else
        draft.links.splice(0, draft.links[0]?.relation.name === 'self' ? 1 : 0, { relation, href });
    }
  }
}

function addTemplate(
  draft: ControlsDraft,
  text: string,
  relation: Relation,
  { base, registry, transition }: Exchange,
): void {
  const { name, many } = relation;
  const template = name === 'self' ? undefined : linkTemplate(text, relation, base);
  if (!template) {
    return registry.warn(
      `${transition.where} leaves out a templated link. Fix: give it a rel other than 'self', and a ` +
        'template by RFC 6570 that starts with / or http.',
    );
  }
  // An action's name has to be unique.
  const isFree = !many && !draft.actions.some((it) => it.form.name === name);
  const search = isFree ? searchOf(template, base) : undefined;
  if (search) draft.actions.push(search);
  else (draft.templates ??= []).push(template);
}
