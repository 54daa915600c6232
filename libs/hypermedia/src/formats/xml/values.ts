import type { Field } from '../../model/form.js';
import type { Json, JsonObject } from '../../model/json.js';
import { InputError, type Submission } from '../../model/submission.js';
import type { XmlElement } from '../../model/xml.js';
import { writable } from './text.js';

/*
 * Elements as a form's values. XML cannot tell a list of one from a value, so the form's fields do. Their
 * text is read as the field's type later, like that of any form.
 */

const XSI = '{http://www.w3.org/2001/XMLSchema-instance}';
const XML = '{http://www.w3.org/XML/1998/namespace}';
const NUMBER_TYPES = ['number', 'integer', 'float', 'decimal'];
const TYPES = [...NUMBER_TYPES, 'boolean', 'string', 'date', 'datetime', 'array', 'object'];
const OWN_ATTRIBUTES = ['type', 'nil', 'json'];

const isBlank = (text: string): boolean => /^[ \t\r\n]*$/.test(text);
const refusal = (name: string, problem: string): InputError =>
  new InputError(400, `The element '${name.slice(0, 100)}' ${problem}.`);

/** The key that an element stands for. */
export const keyOf = ({ name, attributes }: XmlElement): string =>
  (name === 'property' ? attributes.get('name') : undefined) ?? name;

/** The fields within an object, by their names in it. */
function fieldsIn(key: string, fields: readonly Field[]): Field[] {
  const inner = fields.filter((it) => it.name.startsWith(`${key}.`));
  return inner.map((it) => ({ ...it, name: it.name.slice(key.length + 1) }));
}

/** A form's fields as a bare resource has them: without the one key that the handler may read them under. */
export function bareFields(fields: readonly Field[], keys: readonly string[]): readonly Field[] {
  const [wrapper = ''] = fields[0]?.name.split('.') ?? [];
  const inner = fieldsIn(wrapper, fields);
  return inner.length === fields.length && !keys.includes(wrapper) ? inner : fields;
}

/** Refuses what would else be lost without a word: text beside elements, and attributes other than these. */
export function checkElement(
  element: XmlElement,
  known: readonly string[],
  isObject: boolean,
): void {
  const { name, attributes, text } = element;
  if (isObject && !isBlank(text)) throw refusal(name, 'must hold elements, and no text');
  const other = [...attributes.keys()].find(
    (it) => !it.startsWith(XSI) && !it.startsWith(XML) && !known.includes(it),
  );
  if (other !== undefined)
    throw refusal(
      name,
      `has the attribute '${other.slice(0, 100)}'. Send each value as an element`,
    );
}

/** The values of some elements, by key. */
export function valuesOf(elements: readonly XmlElement[], fields: readonly Field[]): JsonObject {
  const byKey = new Map<string, XmlElement[]>();
  for (const it of elements) {
    const same = byKey.get(keyOf(it));
    if (same) same.push(it);
    else byKey.set(keyOf(it), [it]);
  }
  const entries = [...byKey].map(([key, same]): [string, Json] => {
    const field = fields.find((it) => it.name === key);
    const inner = field?.fields ?? fieldsIn(key, fields);
    const [only, second] = same as [XmlElement, XmlElement?];
    const isTyped = field ? !['unknown', 'object'].includes(field.valueType) : inner.length > 0;
    if (second && isTyped && !field?.multiple) throw refusal(key, 'must be sent once');
    const one = (it: XmlElement): Json => valueOf(it, field, inner);
    if (second) return [key, same.map(one)];
    if (!field?.multiple || isNil(only) || typeOf(only) === 'array') return [key, one(only)];
    if (!isWrapper(only, field)) return [key, [one(only)]];
    checkElement(only, OWN_ATTRIBUTES, true);
    return [key, only.children.map(one)];
  });
  return Object.fromEntries(entries);
}

function isNil({ name, attributes }: XmlElement): boolean {
  const nil = (attributes.get(`${XSI}nil`) ?? attributes.get('nil') ?? 'false').trim();
  if (!/^(?:true|false|0|1)$/i.test(nil)) throw refusal(name, 'must have nil="true" or no nil');
  return /^[t1]/i.test(nil);
}

/** Any other type may be a value, as in `<phone type="mobile">`, or an encoding. */
function typeOf({ name, attributes }: XmlElement): string | undefined {
  const type = attributes.get('type')?.toLowerCase();
  if (type === undefined || TYPES.includes(type)) return type;
  throw refusal(name, `may have only these types: ${TYPES.join(', ')}`);
}

/** Whether a list's one element holds its entries, as `<tags><tag>a</tag></tags>` does, and is not its one entry. */
function isWrapper({ children, text }: XmlElement, { fields = [], valueType }: Field): boolean {
  const [first] = children;
  if (!first) return isBlank(text);
  const isMember = fields.some((it) => it.name.split('.', 1)[0] === keyOf(first));
  const isEntry = (it: XmlElement): boolean =>
    valueType !== 'object' || fields.length > 0 || isBlank(it.text);
  return !isMember && children.every((it) => it.name === first.name && isEntry(it));
}

function valueOf(element: XmlElement, field: Field | undefined, inner: readonly Field[]): Json {
  const { name, children, text } = element;
  const type = typeOf(element);
  const isObject = children.length > 0 || type === 'object' || type === 'array' || isNil(element);
  checkElement(
    element,
    name === 'property' ? [...OWN_ATTRIBUTES, 'name'] : OWN_ATTRIBUTES,
    isObject,
  );
  if (isNil(element)) {
    if (children.length > 0) throw refusal(name, 'is nil, and so must be empty');
    return null;
  }
  if (type === 'array') return children.map((it) => valueOf(it, field, inner));
  if (children.length > 0 && field?.valueType === 'string')
    throw refusal(name, 'must hold text. Escape any markup in it, or put that in CDATA');
  if (isObject || (inner.length > 0 && isBlank(text))) return valuesOf(children, inner);
  const isOpen = !field || field.valueType === 'unknown' || field.valueType === 'object';
  if (isOpen && (type === 'boolean' || NUMBER_TYPES.includes(type ?? '')))
    return literalOf(element, type === 'boolean');
  // Only in free text does the space around a value belong to it.
  const isFree =
    isOpen || (field.valueType === 'string' && !field.options && !/^date|^file/.test(field.type));
  return isFree ? exactText(element) : text.trim();
}

function literalOf({ name, text }: XmlElement, isBoolean: boolean): Json {
  const trimmed = text.trim();
  const value = isBoolean ? trimmed === 'true' : Number(trimmed);
  const isExact =
    String(value) === trimmed || (/^-?\d{1,12}\.\d{1,3}$/.test(trimmed) && !isBoolean);
  if (!isExact || (!isBoolean && !Number.isFinite(value)))
    throw refusal(name, isBoolean ? 'must be true or false' : 'must be a number, such as 1234.5');
  return value;
}

/** Text that XML cannot hold is also in `json`, which counts as long as the text is untouched. */
function exactText({ attributes, text }: XmlElement): string {
  try {
    const exact: unknown = JSON.parse(attributes.get('json') ?? 'null');
    return typeof exact === 'string' && writable(exact) === text ? exact : text;
  } catch {
    return text;
  }
}

/** Reads an `application/xml` body: any root element, with a child for each field. */
export function readXmlForm(root: XmlElement, { fields }: Submission): JsonObject {
  checkElement(root, [], true);
  return valuesOf(root.children, bareFields(fields, root.children.map(keyOf)));
}
