import type { Action, Field, Choice } from '../model/form.js';
import type { Json, JsonObject } from '../model/json.js';
import type { Link, LinkTemplate, Relation } from '../model/link.js';
import type {
  CollectionNode,
  Controls,
  Invocation,
  ResourceNode,
} from '../model/representation.js';
import { isArray } from '../support/objects.js';
import { titleCase } from '../support/words.js';

/** Tells a collection from a resource. */
export function isCollection(node: ResourceNode | CollectionNode): node is CollectionNode {
  return 'items' in node;
}

/** Tells a link from an embedded resource. */
export function isLink(member: ResourceNode | Link): member is Link {
  return 'href' in member;
}

/** Data with custom data after it, for formats with no other place for that. Data wins a clash. */
export function withMeta(data: JsonObject, meta: JsonObject | undefined): JsonObject {
  return meta ? { ...data, ...meta, ...data } : data;
}

/** The value that a field starts with: the current one, else its default. */
export function valueOf(field: Field, values: JsonObject | undefined): Json | undefined {
  return values && Object.hasOwn(values, field.name) ? values[field.name] : field.default;
}

/** A value for a format whose field values are text. A list or object is JSON text. */
export function textOf(value: Json): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** The chosen values of a field with options, as text. */
export function selection(value: Json | undefined): string[] {
  if (value === undefined || value === null) return [];
  return isArray(value) ? value.map(textOf) : [textOf(value)];
}

/** A field's choices. A current value that is no longer among them is one too, or sending the form would change it. */
export function choicesOf(
  { options }: Field,
  value: Json | undefined,
): readonly Choice[] | undefined {
  if (!options || value === undefined || value === null || value === '') return options;
  const others = [...new Set(isArray(value) ? value : [value])].filter(
    (it): it is Choice['value'] =>
      typeof it !== 'object' && !options.some((choice) => String(choice.value) === String(it)),
  );
  return others.length === 0
    ? options
    : [...options, ...others.map((it) => ({ value: it, title: String(it) }))];
}

/**
 * Adds the headers that a request needs, and the URL of its schema, to the text that ends a link or
 * action, for formats that have no place of their own for them.
 */
export function withNeeds(
  tail: string,
  { headers, describedBy }: Pick<Action, 'headers' | 'describedBy'>,
): string {
  if (!headers && !describedBy) return tail;
  return `${tail.slice(0, -1)},${JSON.stringify({ headers, describedby: describedBy }).slice(1)}`;
}

/** The target of the first link with a rel. */
export function hrefOf({ links }: Pick<Controls, 'links'>, rel: string): string | undefined {
  for (const link of links) if (link.relation.name === rel) return link.href;
  return undefined;
}

/** Links by their rel, and the to-many rels that have none. */
export function byRelation(
  links: readonly Link[],
  toMany: readonly Relation[] = [],
): [Relation, Link[]][] {
  const groups = new Map<string, [Relation, Link[]]>();
  const groupOf = (relation: Relation): Link[] => {
    let group = groups.get(relation.name);
    if (!group) groups.set(relation.name, (group = [relation, []]));
    return group[1];
  };
  for (const link of links) groupOf(link.relation).push(link);
  toMany.forEach(groupOf);
  return [...groups.values()];
}

/** A name with as many leading underscores as make it none of an object's keys, and not reserved. */
export function freeName(name: string, taken: object, reserved: readonly string[] = []): string {
  let free = name;
  while (Object.hasOwn(taken, free) || reserved.includes(free)) free = `_${free}`;
  return free;
}

/** A templated link as added members, for formats that have no such links. */
export function templateMembers({ relation, template, variables }: LinkTemplate): object {
  const { title, type, deprecated } = relation;
  return { template, variables, title, type, deprecated };
}

/** What a file may be, and how it is sent, as added members. */
export function fileMembers({ accept, maxBytes, encoding }: Partial<Field> = {}): object {
  return { accept, maxBytes, encoding };
}

/** The control for a field. A file that is sent as base64 is text to a client. */
export function controlOf({ type, encoding }: Field): Field['type'] {
  return type === 'file' && encoding ? 'text' : type;
}

/** A boolean as choices, where a checkbox will not do. */
export const YES_OR_NO: readonly Choice[] = [
  { value: true, title: 'Yes' },
  { value: false, title: 'No' },
];

/** A resource's links, and one to each resource that it embeds. */
export function linksWithEmbedded({ links, embedded }: ResourceNode): Link[] {
  const related = embedded.flatMap(({ relation, members }) =>
    members.flatMap((it) => {
      const href = isLink(it) ? it.href : hrefOf(it, 'self');
      return href === undefined ||
        links.some((own) => own.href === href && own.relation.name === relation.name)
        ? []
        : { relation, href };
    }),
  );
  return [...links, ...related];
}

/** A URL as far as its path, which is what an action and its resource have in common. */
export const withoutQuery = (href: string): string => href.split('?', 1)[0] ?? href;

/** What to call a list: the last word of its path. */
export function listTitle({ href, title }: Invocation): string {
  return (
    titleCase(/\/([a-z][\w-]*)\/?$/i.exec(href.replace(/^.*?\/\/[^/]*/, ''))?.[1] ?? '') || title
  );
}

/** The headers of a request by name. Those that the caller has to supply have no value. */
export function headerEntries(
  headers: Action['headers'] = {},
  required: readonly string[] = [],
): [name: string, value?: string][] {
  return [...Object.entries(headers), ...required.map((name): [string] => [name])];
}
