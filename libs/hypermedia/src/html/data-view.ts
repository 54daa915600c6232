import { hrefOf, isLink, withMeta, withoutQuery } from '../formats/model-helpers.js';
import type { Json, JsonObject } from '../model/json.js';
import type { Link } from '../model/link.js';
import type { ResourceNode } from '../model/representation.js';
import { isArray } from '../support/objects.js';
import { titleCase } from '../support/words.js';
import { anchor, h, type Markup, type Part } from './markup.js';
import { table } from './page.js';

/** More than this would not fit. The rest is on each resource's own page. */
const MAX_COLUMNS = 8;
const INSTANT = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)[\d:.]*Z$/;

/** What to call a kind of resource. */
export const kindName = ({ kind }: Pick<ResourceNode, 'kind'>): string =>
  kind.title ?? titleCase(kind.name);

const nameKeyOf = ({ data }: ResourceNode): string | undefined =>
  ['title', 'name'].find((key) => typeof data[key] === 'string' && data[key] !== '');

/** What to call a resource: its title or name, else its kind and id. */
export function labelOf(node: ResourceNode): string {
  const key = nameKeyOf(node);
  return key
    ? (node.data[key] as string)
    : [kindName(node), node.kind.idOf(hrefOf(node, 'self') ?? '')].filter(Boolean).join(' ');
}

/** A link by its title or, to a known kind of resource, with the id too. */
export function linkView({ relation, href }: Link): Markup {
  const { name, title, target, type, deprecated } = relation;
  // The route of `collection` is mostly just called “List”.
  const label =
    title ??
    (name === 'collection'
      ? titleCase(/([a-z][\w-]*)$/i.exec(withoutQuery(href))?.[1] ?? name)
      : relation.label);
  const id = target?.idOf(href);
  const text =
    id === undefined
      ? label
      : `${relation.many && target ? kindName({ kind: target }) : label} ${id}`;
  return anchor(href, text, {
    rel: name,
    type,
    class: deprecated !== undefined && 'ui-deprecated',
    title: deprecated && `Deprecated: ${deprecated}`,
  });
}

function valueView(value: Json | undefined): Part {
  if (value === null || value === undefined) return h`<span class="ui-soft">\u2014</span>`;
  if (isArray(value)) return h`<ul>${value.map((it) => h`<li>${valueView(it)}</li>`)}</ul>`;
  if (typeof value === 'object') return dataView(value);
  const [, day, time] = (typeof value === 'string' && INSTANT.exec(value)) || [];
  return day
    ? h`<time datetime="${String(value)}" title="${String(value)}">${day} ${time} UTC</time>`
    : String(value);
}

/** Properties and their values. Each value has its property's name for a class. */
export function dataView(data: JsonObject): Markup {
  return h`<dl>${Object.entries(data).map(([key, value]) => h`<dt>${titleCase(key) || key}</dt><dd class="${key}">${valueView(value)}</dd>`)}</dl>`;
}

/**
 * Resources as rows, each headed by its link. `inline` shows one that has no page of its own, and
 * `buttons` what can be done with one that has.
 */
export function tableView(
  label: string,
  rel: string,
  nodes: readonly ResourceNode[],
  inline: (node: ResourceNode) => Part,
  buttons: (node: ResourceNode) => Markup[] = () => [],
): Markup {
  const dataOf = (node: ResourceNode): JsonObject => withMeta(node.data, node.meta);
  const hasPages = nodes.every((it) => hrefOf(it, 'self'));
  // What the heading or a link says already needs no column.
  const isSaid = (node: ResourceNode, key: string): boolean =>
    key === nameKeyOf(node) ||
    (hasPages &&
      (node.kind.ids.includes(key) || node.kind.relations.some((it) => it.property === key)));
  const keys = [
    ...new Set(
      nodes.flatMap((node) => Object.keys(dataOf(node)).filter((key) => !isSaid(node, key))),
    ),
  ].slice(0, hasPages ? MAX_COLUMNS : undefined);

  const related = nodes.map((node) => {
    if (!hrefOf(node, 'self')) return [node.links.map(linkView), inline(node)];
    const embedded = node.embedded.flatMap(({ relation, members }) =>
      members.map((it) =>
        isLink(it) ? linkView(it) : anchor(hrefOf(it, 'self'), labelOf(it), { rel: relation.name }),
      ),
    );
    return [...node.links.filter((it) => it.relation.target).map(linkView), ...embedded];
  });
  const hasRelated = related.some((it) => it.length > 0);
  const actions = nodes.map((node) => (hrefOf(node, 'self') ? buttons(node) : []));
  const hasActions = actions.some((it) => it.length > 0);
  const rows = nodes.map((node, i) => {
    const data = dataOf(node);
    const cells = keys.map(
      (key) =>
        h`<td class="${key}">${valueView(Object.hasOwn(data, key) ? data[key] : undefined)}</td>`,
    );
    const heading = anchor(hrefOf(node, 'self'), labelOf(node), { rel });
    return h`<tr class="${node.kind.slug}"><th scope="row">${heading}</th>${cells}${hasRelated && h`<td><div class="ui-row">${related[i]}</div></td>`}${hasActions && h`<td><div class="ui-row ui-buttons">${actions[i]}</div></td>`}</tr>`;
  });
  const [first] = nodes;
  return table(
    label,
    [
      first && kindName(first),
      ...keys.map((key) => titleCase(key) || key),
      ...(hasRelated ? ['Related'] : []),
      ...(hasActions ? ['Actions'] : []),
    ],
    rows,
  );
}
