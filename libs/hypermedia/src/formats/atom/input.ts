import type { Field } from '../../model/form.js';
import type { Json, JsonObject } from '../../model/json.js';
import { InputError, type Submission } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';
import { withLinkedValues } from '../xml/linked-values.js';
import { writable } from '../xml/text.js';
import { bareFields, checkElement, keyOf, valuesOf } from '../xml/values.js';
import { pathText } from './entry.js';
import { ATOM, OWN, propertiesFor, proseOf } from './members.js';
import { proseIn } from './prose.js';

const TEXTS = ['title', 'summary'] as const;
/** The elements of an entry that say what the entry is, whatever fields the form has. */
const MEMBERS = [...TEXTS, 'id', 'updated', 'author', 'link', 'content'];
/** Atom's other elements. A field may have such a name too. */
const OPTIONAL_MEMBERS =
  'category contributor published rights source generator icon logo subtitle'.split(' ');

const refusal = (message: string): InputError => new InputError(400, message);

function memberOf(entry: XmlElement, name: string): XmlElement | undefined {
  const [first, second] = entry.children.filter((it) => it.name === name && it.namespace === ATOM);
  if (second) throw refusal(`An entry has at most one ${name}.`);
  return first;
}

/** An entry's prose, and the one element that holds its fields. It may have either, or both. */
function contentOf(entry: XmlElement): { data?: XmlElement; prose?: XmlElement } {
  const content = memberOf(entry, 'content');
  if (content?.attributes.has('src'))
    throw refusal("The entry's content must be in it, and not at a `src`.");
  const type = content?.attributes.get('type') ?? 'text';
  const isProse = /^(?:text|x?html)$|^text\/(?!xml\b)/i.test(type);
  if (!isProse && !/[/+]xml\s*(?:;|$)/i.test(type))
    throw refusal("The entry's content must be text, HTML or XML.");
  const prose = isProse ? content : undefined;
  const holder = isProse
    ? entry.children.find((it) => it.name === 'data' && it.namespace === OWN)
    : content;
  if (!holder) return { prose };
  checkElement(holder, ['type'], true);
  const [data, second] = holder.children;
  if (second || (data?.children.length === 0 && data.text.trim() !== ''))
    throw refusal("The entry's content must be one element, with a child for each field.");
  if (data?.attributes.has('partial'))
    throw refusal('This entry was read with `fields`, and lacks data. Get it whole to edit it.');
  if (data) checkElement(data, ['readOnly', ...TEXTS], true);
  return { data, prose };
}

/** An element without those below it that `isDropped` names. */
function without(
  element: XmlElement,
  isDropped: (path: readonly string[]) => boolean,
  path: readonly string[] = [],
): XmlElement {
  const isList = element.attributes.get('type') === 'array';
  const children = element.children.flatMap((it) => {
    const own = isList ? path : [...path, keyOf(it)];
    return !isList && isDropped(own) ? [] : without(it, isDropped, own);
  });
  return { ...element, children };
}

/**
 * Whether a child of the entry itself is a field's value. One that is added by hand is in Atom's
 * namespace by default. Foreign markup changes nothing (RFC 4287, 6.3), nor does Atom's own.
 */
function isValue(element: XmlElement, fields: readonly Field[]): boolean {
  const { name, namespace, attributes, children, text } = element;
  if ((namespace !== ATOM && namespace !== '') || MEMBERS.includes(name)) return false;
  const field = fields.find((it) => it.name.split('.', 1)[0] === keyOf(element));
  if (namespace === '') return field !== undefined;
  // Any other name is a field's, or a mistake for validation to name.
  if (!OPTIONAL_MEMBERS.includes(name)) return true;
  const isTime = /^\s*\d{4}-\d\d-\d\dT/.test(text);
  const isAtoms = attributes.has('term') || children.length > 0;
  return (
    field !== undefined && !isAtoms && (!isTime || ['string', 'unknown'].includes(field.valueType))
  );
}

/** Reads an entry: its content's elements, and what else it has for the fields that those leave open. */
export function readEntry(entry: XmlElement, submission: Submission): JsonObject {
  if (entry.name !== 'entry' || entry.namespace !== ATOM)
    throw refusal(`The body must be one entry, in the namespace ${ATOM}.`);
  const { kind, purpose } = submission;
  const { data, prose } = contentOf(entry);
  const fields = bareFields(submission.fields, data?.children.map(keyOf) ?? []);
  const isField = (name: string): boolean =>
    fields.some((it) => `${it.name}.`.startsWith(`${name}.`));
  const readOnly = new Set([
    ...(data?.attributes.get('readOnly')?.split(' ') ?? []),
    ...(purpose === 'update' ? kind.ids.map((it) => pathText([it])) : []),
  ]);
  const kept = data && without(data, (it) => readOnly.has(pathText(it)) && !isField(it.join('.')));
  // An entry from this API has each value in its data, so one that is missing there was taken out.
  const isOurs = data?.attributes.has('title') === true;
  const added = entry.children.filter(
    (it) => isValue(it, fields) && !(isOurs && it.name === 'published'),
  );
  const values: Record<string, Json> = {
    ...valuesOf([...(kept?.children ?? []), ...added], fields),
  };

  for (const member of TEXTS) {
    const key = propertiesFor(member, kind).find(isField);
    const construct = key === undefined ? undefined : memberOf(entry, member);
    if (key === undefined || !construct) continue;
    const [sent, shown] = [proseIn(construct, 'text'), data?.attributes.get(member)];
    if (sent !== shown && (values[key] === undefined || values[key] === shown)) values[key] = sent;
  }
  if (prose) {
    const option = proseOf(kind);
    const told = propertiesFor(option, kind).find(isField);
    const text = proseIn(
      prose,
      told === undefined ? undefined : option === 'html' ? 'html' : 'text',
    );
    const usual = isOurs ? [] : ['content', 'body', 'text', 'description'];
    const key = told ?? usual.find((it) => isField(it) && values[it] === undefined);
    if (key === undefined && !isOurs && text.trim() !== '')
      throw refusal(
        'No field takes the text of the content. Send its elements, with type="application/xml".',
      );
    const own = key === undefined ? undefined : values[key];
    const isAsShown = typeof own === 'string' && writable(own) === text;
    if (key !== undefined && !isAsShown && (isOurs || text.trim() !== '')) values[key] = text;
  }
  if (isOurs) return values;

  const atoms = (name: string): XmlElement[] =>
    entry.children.filter((it) => it.name === name && it.namespace === ATOM);
  const terms = atoms('category').flatMap((it) => it.attributes.get('term') ?? []);
  for (const [member, sent] of [
    ['published', memberOf(entry, 'published')?.text.trim()],
    ['categories', terms.length > 1 ? terms : terms[0]],
  ] as const) {
    const key = propertiesFor(member, kind).find(isField);
    if (key !== undefined && sent !== undefined) values[key] ??= sent;
  }
  return withLinkedValues(values, entry, atoms('link'), submission);
}
