import type { Action, Field } from '../../model/form.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { ResourceNode } from '../../model/representation.js';
import { InputError, type Submission } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';
import { setAt } from '../../support/objects.js';
import { hrefOf, linksWithEmbedded, withMeta } from '../model-helpers.js';
import { dataElements, nestedData } from '../xml/data.js';
import { element, isName, textElement, writable, type Attributes } from '../xml/text.js';
import { bareFields, checkElement, keyOf, valuesOf } from '../xml/values.js';
import { controlElements } from './controls.js';
import { ATOM, OWN, propertiesFor, type Members } from './members.js';

/*
 * An entry's content is the resource's data. A client edits an entry by sending all of it back, so the
 * content's root says which of its elements are not for writing, and which title and summary it came with.
 */

const TEXTS = ['title', 'summary'] as const;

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

/** Reads an entry: its content's elements, and its title, summary and text for the fields that stand for those. */
export function readEntry(
  root: XmlElement,
  { fields: all, kind, purpose }: Submission,
): JsonObject {
  if (root.name !== 'entry' || root.namespace !== ATOM)
    throw new InputError(400, `The body must be one entry, in the namespace ${ATOM}.`);
  const child = (name: string): XmlElement | undefined => {
    const [first, second] = root.children.filter((it) => it.name === name && it.namespace === ATOM);
    if (second) throw new InputError(400, `An entry has at most one ${name}.`);
    return first;
  };
  const content = child('content');
  if (content?.attributes.has('src'))
    throw new InputError(400, "The entry's content must be in it, and not at a `src`.");
  const isData = /[/+]xml$/i.test(content?.attributes.get('type') ?? '');
  const [data, second] = content && isData ? content.children : [];
  if (content && isData) checkElement(content, ['type'], true);
  if (second || (data?.children.length === 0 && data.text.trim() !== ''))
    throw new InputError(
      400,
      "The entry's content must be one element, with a child for each field.",
    );
  if (data) checkElement(data, ['readOnly', ...TEXTS], true);

  const fields = bareFields(all, data?.children.map(keyOf) ?? []);
  const isField = (key: string): boolean => fields.some((it) => it.name.split('.', 1)[0] === key);
  const readOnly = new Set(data?.attributes.get('readOnly')?.split(' '));
  const isKept = (it: XmlElement): boolean =>
    isField(keyOf(it)) ||
    !(
      readOnly.has(encodeURIComponent(keyOf(it))) ||
      (purpose === 'update' && kind.ids.includes(keyOf(it)))
    );
  const extensions = root.children.filter(
    (it) => ![ATOM, OWN].includes(it.namespace) && isField(it.name),
  );
  const values = { ...valuesOf([...(data?.children.filter(isKept) ?? []), ...extensions], fields) };

  for (const member of TEXTS) {
    const key = propertiesFor(member, kind).find(isField);
    const [sent, shown] = [key && textIn(child(member)), data?.attributes.get(member)];
    if (key === undefined || sent === undefined || sent === shown) continue;
    if (values[key] === undefined || (shown !== undefined && values[key] === shown))
      values[key] = sent;
  }
  const text = isData ? '' : (textIn(content) ?? '');
  if (text.trim() === '') return values;
  const key = ['content', 'body', 'text', 'description'].find(
    (it) => isField(it) && values[it] === undefined,
  );
  if (key === undefined)
    throw new InputError(
      400,
      'No field takes the text of the content. Send its elements, with type="application/xml".',
    );
  return { ...values, [key]: text };
}

function textIn(construct: XmlElement | undefined): string | undefined {
  if (!construct?.children.length) return construct?.text;
  throw new InputError(
    400,
    `The entry's ${construct.name} must be text. Escape any markup, or give content the type application/xml.`,
  );
}
