import type { Action, Field } from '../../model/form.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { ResourceNode } from '../../model/representation.js';
import { isRecord, listOf, setAt, valueAt } from '../../support/objects.js';
import { hrefOf, linksWithEmbedded, withMeta } from '../model-helpers.js';
import { dataElements, nestedData } from '../xml/data.js';
import { element, escaped, isName, textElement, writable, type Attributes } from '../xml/text.js';
import { bareFields } from '../xml/values.js';
import { controlElements } from './controls.js';
import { NEVER, propertiesFor, proseOf, type Members } from './members.js';

/*
 * An entry's content is the resource's data, which moves to `<h:data>` if the content is prose. A client
 * edits an entry by sending all of it back, so the data's root says which of its elements are not for writing, and which title and summary it came with.
 */

/** A resource as an entry. */
export function entryElement(
  node: ResourceNode,
  members: Members,
  own: Attributes = {},
  meta?: JsonObject,
): string {
  const self = hrefOf(node, 'self');
  const writes = node.actions.filter(
    (it) => it.href === self && it.form.method !== 'GET' && it.form.method !== 'POST',
  );
  const edit = ['PUT', 'PATCH'].flatMap((method) =>
    writes.filter((it) => it.form.method === method),
  )[0];
  const links = linksWithEmbedded(node).filter(
    (it) => writes.length === 0 || it.relation.uri !== 'edit',
  );
  const { content: prose, updated } = members;
  const data = content(node, members, edit, meta);
  return element(
    'entry',
    own,
    textElement('id', members.id) +
      textElement('title', members.title) +
      textElement('updated', updated) +
      textElement('published', members.published) +
      textElement('app:edited', updated === NEVER ? undefined : updated) +
      element('author', {}, textElement('name', members.author)) +
      textElement('summary', members.summary) +
      members.categories.map((term) => element('category', { term })).join('') +
      (writes.length > 0 ? element('link', { rel: 'edit', href: self }) : '') +
      controlElements({ ...node, links }) +
      (prose
        ? element('content', { type: prose.type }, escaped(prose.text)) +
          element('h:data', {}, data)
        : element('content', { type: 'application/xml' }, data)),
  );
}

function content(
  node: ResourceNode,
  members: Members,
  edit: Action | undefined,
  meta: JsonObject | undefined,
): string {
  const name = isName(node.kind.slug) ? node.kind.slug : 'resource';
  const data: Record<string, Json> = {
    ...withMeta(
      nestedData(node, () => true),
      meta,
    ),
  };
  // The prose is written once, unless XML cannot hold it as it is.
  const [prose = ''] = propertiesFor(proseOf(node.kind), node.kind);
  if (members.content && data[prose] === writable(members.content.text)) delete data[prose];
  if (node.whole) return element(name, { xmlns: '', partial: true }, dataElements(data));
  if (!edit) return element(name, { xmlns: '' }, dataElements(data));

  // What the data lacks, such as the ids of what is embedded, would be lost in a PUT.
  const fields = bareFields(edit.form.fields, Object.keys(node.data));
  const filled: Record<string, Json> = {};
  fields.forEach((field, i) => {
    const value = edit.values?.[edit.form.fields[i]?.name ?? ''];
    const path = field.name.split('.');
    if (value !== undefined && !Object.hasOwn(node.data, path[0] ?? '')) setAt(filled, path, value);
  });
  Object.assign(data, filled);
  const readOnly = readOnlyIn(data, fields, (i) => edit.values?.[edit.form.fields[i]?.name ?? '']);
  const needsType = (path: readonly string[]): boolean =>
    !readOnly.some((own) => own.every((key, i) => key === path[i])) && !isTyped(path, fields);
  const own = {
    xmlns: '',
    readOnly: [...new Set(readOnly.map((it) => pathText(it.map(writable))))].join(' '),
    title: members.title,
    summary: members.summary,
  };
  return element(name, own, dataElements(data, { needsType }));
}

/** A path as the `readOnly` attribute has it. It has no step for the entries of a list. */
export const pathText = (path: readonly string[]): string => path.map(encodeURIComponent).join('/');

/** The paths of the data that a form does not send back: what no field takes, and what a list's entries start without. */
function readOnlyIn(
  data: JsonObject,
  fields: readonly Field[],
  valueOf: (index: number) => Json | undefined,
  outer: readonly string[] = [],
): string[][] {
  return Object.entries(data).flatMap(([key, value]) => {
    const path = [...outer, key];
    const name = path.join('.');
    const index = fields.findIndex((it) => it.name === name);
    if (index < 0 && !fields.some((it) => it.name.startsWith(`${name}.`))) return [path];
    if (index < 0) return isRecord(value) ? readOnlyIn(value, fields, valueOf, path) : [];
    const [entries, kept] = [fields[index]?.fields, listOf(valueOf(index))];
    const isKept = (member: string): boolean =>
      entries?.some((it) => it.name.split('.', 1)[0] === member) !== false ||
      kept.some((it) => valueAt(it, [member]) !== undefined);
    const members = listOf<unknown>(value).filter(isRecord).flatMap(Object.keys);
    return [...new Set(members)].filter((it) => !isKept(it)).map((it) => [...path, it]);
  });
}

/** Whether the form tells the type of the value at a path. */
function isTyped(path: readonly string[], fields: readonly Field[]): boolean {
  return path.some((_, i) => {
    const field = fields.find((it) => it.name === path.slice(0, i + 1).join('.'));
    if (field?.fields) return isTyped(path.slice(i + 1), field.fields);
    return field !== undefined && field.valueType !== 'unknown' && field.valueType !== 'object';
  });
}
