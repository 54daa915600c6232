import type { Action, Field } from '../../model/form.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { ResourceNode } from '../../model/representation.js';
import { setAt } from '../../support/objects.js';
import { hrefOf, linksWithEmbedded, withMeta } from '../model-helpers.js';
import { dataElements, nestedData } from '../xml/data.js';
import { element, isName, textElement, writable, type Attributes } from '../xml/text.js';
import { bareFields } from '../xml/values.js';
import { controlElements } from './controls.js';
import type { Members } from './members.js';

/*
 * An entry's content is the resource's data. A client edits an entry by sending all of it back, so the
 * content's root says which of its elements are not for writing, and which title and summary it came with.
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
  return element(
    'entry',
    own,
    textElement('id', members.id) +
      textElement('title', members.title) +
      textElement('updated', members.updated) +
      element('author', {}, textElement('name', members.author)) +
      textElement('summary', members.summary) +
      (writes.length > 0 ? element('link', { rel: 'edit', href: self }) : '') +
      controlElements({ ...node, links }) +
      element('content', { type: 'application/xml' }, content(node, members, edit, meta)),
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
  const readOnly = Object.keys(data).filter(
    (key) => !fields.some((it) => it.name.split('.', 1)[0] === key),
  );
  const needsType = (path: readonly string[]): boolean =>
    !readOnly.includes(path[0] ?? '') && !isTyped(path, fields);
  const own = {
    xmlns: '',
    readOnly: readOnly.map((it) => encodeURIComponent(writable(it))).join(' '),
    title: members.title,
    summary: members.summary,
  };
  return element(name, own, dataElements(data, { needsType }));
}

/** Whether the form tells the type of the value at a path. */
function isTyped(path: readonly string[], fields: readonly Field[]): boolean {
  return path.some((_, i) => {
    const field = fields.find((it) => it.name === path.slice(0, i + 1).join('.'));
    if (field?.fields) return isTyped(path.slice(i + 1), field.fields);
    return field !== undefined && field.valueType !== 'unknown' && field.valueType !== 'object';
  });
}
