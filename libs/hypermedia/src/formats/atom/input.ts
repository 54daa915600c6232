import type { Json, JsonObject } from '../../model/json.js';
import { InputError, type Submission } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';
import { withLinkedValues } from '../xml/linked-values.js';
import { bareFields, checkElement, keyOf, valuesOf } from '../xml/values.js';
import { ATOM, OWN, propertiesFor } from './members.js';

const TEXTS = ['title', 'summary'] as const;
/** The elements of an entry that say what the entry is, whatever fields the form has. */
const MEMBERS = [...TEXTS, 'id', 'updated', 'author', 'link', 'content'];
const OPTIONAL_MEMBERS = ['category', 'contributor', 'published', 'rights', 'source'];

const refusal = (message: string): InputError => new InputError(400, message);

function memberOf(entry: XmlElement, name: string): XmlElement | undefined {
  const [first, second] = entry.children.filter((it) => it.name === name && it.namespace === ATOM);
  if (second) throw refusal(`An entry has at most one ${name}.`);
  return first;
}

/** An entry's content: the one element that holds the fields, or text. */
function contentOf(entry: XmlElement): { data?: XmlElement; text?: string } {
  const content = memberOf(entry, 'content');
  if (!content) return {};
  if (content.attributes.has('src'))
    throw refusal("The entry's content must be in it, and not at a `src`.");
  const type = content.attributes.get('type') ?? 'text';
  if (/^(?:text|x?html)$|^text\/(?!xml\b)/i.test(type)) return { text: textIn(content) };
  if (!/[/+]xml\s*(?:;|$)/i.test(type))
    throw refusal("The entry's content must be text, HTML or XML.");
  checkElement(content, ['type'], true);
  const [data, second] = content.children;
  if (second || (data?.children.length === 0 && data.text.trim() !== ''))
    throw refusal("The entry's content must be one element, with a child for each field.");
  if (data?.attributes.has('partial'))
    throw refusal('This entry was read with `fields`, and lacks data. Get it whole to edit it.');
  if (data) checkElement(data, ['readOnly', ...TEXTS], true);
  return { data };
}

function textIn(construct: XmlElement): string {
  if (construct.children.length === 0) return construct.text;
  throw refusal(
    `The entry's ${construct.name} must be text. Escape any markup, or give content the type application/xml.`,
  );
}

/** HTML in a title would be stored as if it were plain text. */
function plainTextIn(construct: XmlElement): string {
  const text = textIn(construct);
  if (construct.attributes.get('type') === 'html' && /[<&]/.test(text))
    throw refusal(`The entry's ${construct.name} must have type="text".`);
  return text;
}

/** Reads an entry: its content's elements, and what else it has for the fields that those leave open. */
export function readEntry(entry: XmlElement, submission: Submission): JsonObject {
  if (entry.name !== 'entry' || entry.namespace !== ATOM)
    throw refusal(`The body must be one entry, in the namespace ${ATOM}.`);
  const { kind, purpose } = submission;
  const { data, text = '' } = contentOf(entry);
  const fields = bareFields(submission.fields, data?.children.map(keyOf) ?? []);
  const isField = (key: string): boolean => fields.some((it) => it.name.split('.', 1)[0] === key);
  const readOnly = new Set(data?.attributes.get('readOnly')?.split(' '));
  const isKept = (it: XmlElement): boolean =>
    isField(keyOf(it)) ||
    !(
      readOnly.has(encodeURIComponent(keyOf(it))) ||
      (purpose === 'update' && kind.ids.includes(keyOf(it)))
    );
  // An element that is added by hand is in Atom's namespace by default.
  const isValue = ({ name, namespace }: XmlElement): boolean =>
    namespace === ATOM && !OPTIONAL_MEMBERS.includes(name)
      ? !MEMBERS.includes(name)
      : namespace !== OWN && isField(name);
  const values: Record<string, Json> = {
    ...valuesOf(
      [...(data?.children.filter(isKept) ?? []), ...entry.children.filter(isValue)],
      fields,
    ),
  };

  for (const member of TEXTS) {
    const key = propertiesFor(member, kind).find(isField);
    const construct = key === undefined ? undefined : memberOf(entry, member);
    if (key === undefined || !construct) continue;
    const [sent, shown] = [plainTextIn(construct), data?.attributes.get(member)];
    if (sent !== shown && (values[key] === undefined || values[key] === shown)) values[key] = sent;
  }
  if (text.trim() !== '') {
    const key = ['content', 'body', 'text', 'description'].find(
      (it) => isField(it) && values[it] === undefined,
    );
    if (key === undefined)
      throw refusal(
        'No field takes the text of the content. Send its elements, with type="application/xml".',
      );
    values[key] = text;
  }
  // An entry from this API has each relation in its content, so one that is missing there was taken out.
  if (data?.attributes.has('title')) return values;
  return withLinkedValues(
    values,
    entry.children.filter((it) => it.name === 'link'),
    submission,
  );
}
