import type { Action, Bag, Field } from './document.js';
import { HypermediaError } from './errors.js';
import { isBag, parseJson, texts } from './reading.js';

/** The hidden field in which this library's servers note what other fields started with. */
const INITIAL_VALUES = '_hypermedia';

/** Whether a caller can fill a field in. HAN has no hidden fields, so the library's own goes by its name. */
export const isOpen = ({ name, type, fixed }: Field): boolean =>
  !fixed && type !== 'hidden' && name !== INITIAL_VALUES;

/** Whether a value is an object of further values. */
export const isPlain = (value: unknown): value is Bag =>
  isBag(value) && !(value instanceof Blob) && typeof value.toJSON !== 'function';

/** Throws for a value that no encoding could send, and that would arrive as `null` or `{}`. */
export function checkValue(name: string, value: unknown): void {
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  const isInvalid = /Number|Date/.test(kind) && !Number.isFinite(Number(value));
  const isKnown = /^(?:Undefined|Null|String|Boolean|Number|Date|Array|Object)$/.test(kind);
  const hasJson = isBag(value) && !isPlain(value) && !ArrayBuffer.isView(value);
  if (isInvalid || !(isKnown || hasJson))
    throw new HypermediaError(
      `'${name}' cannot be sent: it is ${isInvalid ? String(value) : `of the type ${kind}`}. Pass JSON values, Dates and Blobs.`,
    );
  if (Array.isArray(value) || isPlain(value))
    for (const [key, member] of Object.entries(value)) checkValue(`${name}.${key}`, member);
}

/**
 * The form's values with the caller's over them, by field name. The caller's may be nested.
 *
 * @param data That of the resource which the form is on.
 */
export function merge(action: Action, given: Bag, data: Bag): Bag {
  const { fields, hard, method } = action;
  const flatten = (values: Bag, prefix: string): [string, unknown][] =>
    Object.entries(values).flatMap(([key, value]): [string, unknown][] => {
      const name = prefix + key;
      return isPlain(value) && fields.some((it) => it.name.startsWith(`${name}.`))
        ? flatten(value, `${name}.`)
        : [[name, value]];
    });
  const own = flatten(given, '').filter(([, value]) => value !== undefined);
  for (const [name, value] of own) {
    const field = fields.find((it) => it.name === name);
    if ((hard || field?.fixed) && JSON.stringify(field?.value) !== JSON.stringify(value)) {
      throw new HypermediaError(
        `'${action.name}' has to be sent as it is: '${name}' cannot be changed.`,
      );
    }
  }
  const names = own.map(([name]) => name);
  const sent = method === 'PATCH' && !hard ? neededIn(action, names, data) : fields;
  // An empty search field is no filter.
  const start = sent.filter(
    ({ name, value }) =>
      value !== undefined &&
      !(method === 'GET' && value === '') &&
      !(value === null && names.some((it) => it.startsWith(`${name}.`))),
  );
  return Object.fromEntries([...start.map((it): [string, unknown] => [it.name, it.value]), ...own]);
}

/**
 * The fields that a PATCH has beside those that were changed. Any other might undo someone else's edit.
 * A nested object may be replaced whole, so its members go together.
 */
function neededIn({ fields, extensions }: Action, changed: string[], data: Bag): Field[] {
  const shown = fields.filter((it) => it.name !== INITIAL_VALUES);
  const paths = shown.map((it) => it.name.split('.'));
  const [wrapper = ''] = paths[0] ?? [];
  // As in `{ article: { title } }`, where the object is the resource itself.
  const isWrapped =
    !(wrapper in data) &&
    paths.every(([key, inner]) => key === wrapper && inner) &&
    paths.some(([, inner = '']) => inner in data);
  const objectOf = (name: string): string => name.split('.', isWrapped ? 2 : 1).join('.');

  const always = shown.filter((it) => it.required || it.fixed || it.type === 'hidden');
  const objects = [...changed, ...texts(extensions.resend), ...always.map((it) => it.name)].map(
    objectOf,
  );
  const isSent = (name: unknown): boolean => objects.includes(objectOf(String(name)));
  return fields.flatMap((field) => {
    if (field.name !== INITIAL_VALUES) return isSent(field.name) ? field : [];
    const notes = [parseJson(String(field.value))].flat().filter(Array.isArray);
    const kept = notes.filter(([name]) => isSent(name));
    return kept.length > 0 ? { ...field, value: JSON.stringify(kept) } : [];
  });
}
