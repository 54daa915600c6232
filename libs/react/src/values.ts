import type { Bag } from '../../client/src/document.js';
import type { Field } from '../../client/src/index.js';
import { bag } from '../../client/src/reading.js';
import { isOpen } from '../../client/src/values.js';

/** Where empty text is a value. */
const PROSE = ['text', 'textarea', 'search'];

/** Whether a field is a choice, be the choices here or linked. */
export const hasChoices = ({ options, optionsHref }: Field): boolean =>
  (options ?? optionsHref) !== undefined;

/** Whether a field takes a file. */
export const isFile = ({ type, encoding }: Field): boolean =>
  type === 'file' || encoding !== undefined;

/** Whether a field is a list whose entries are added and removed one by one. */
export const hasRows = (field: Field): boolean =>
  field.multiple === true && !hasChoices(field) && !isFile(field);

/** A value as a list. */
export const listOf = (value: unknown): unknown[] => (value === '' ? [] : [value ?? []].flat());

/** A value as a control shows it. */
export function textOf(value: unknown): string {
  return typeof value === 'string'
    ? value
    : value === undefined || value === null
      ? ''
      : JSON.stringify(value);
}

/** The member of a row at a dotted name. */
export function valueAt(row: unknown, name: string): unknown {
  return name
    .split('.')
    .reduce((it, key) => (Object.hasOwn(bag(it), key) ? bag(it)[key] : undefined), row);
}

/** A copy of a row with another value at a dotted name. */
export function withValue(row: unknown, name: string, value: unknown): Bag {
  const [key = '', ...rest] = name.split('.');
  return {
    ...bag(row),
    [key]: rest.length > 0 ? withValue(valueAt(row, key), rest.join('.'), value) : value,
  };
}

/** What a list's new row starts with. */
export function newRow({ fields }: Field): unknown {
  return fields
    ? fields.reduce(
        (row, it) => (it.value === undefined ? row : withValue(row, it.name, it.value)),
        {},
      )
    : '';
}

/**
 * What is sent for a control's value; `undefined` for nothing.
 *
 * @param before What the field started with.
 */
export function toSend(field: Field, value: unknown, before: unknown): unknown {
  const { type, fields, required } = field;
  if (hasRows(field) && Array.isArray(value)) {
    const single = { ...field, multiple: false };
    if (!fields) return value.map((it: unknown) => toSend(single, it, undefined) ?? it);
    return value.map((row: unknown) =>
      fields.reduce((sent, it) => {
        const own = valueAt(row, it.name);
        const next = toSend(it, own, PROSE.includes(it.type) && !hasChoices(it) ? own : undefined);
        return next === own ? sent : withValue(sent, it.name, next);
      }, row),
    );
  }
  // A box that was never ticked says no.
  if (value === undefined)
    return type === 'checkbox' && required && !field.multiple ? false : undefined;
  if (value === '') {
    if (before === undefined || type === 'password') return undefined;
    return PROSE.includes(type) && !hasChoices(field) ? '' : null;
  }
  // Digits that a number would lose stay text, for the server to refuse.
  const isNumber =
    (type === 'number' || type === 'range') &&
    typeof value === 'string' &&
    Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER;
  return isNumber ? Number(value) : value;
}

/** The paths of the controls that some fields have for these values, such as `lines` and `lines.0.count`. */
export function pathsOf(
  fields: readonly Field[],
  valueOf: (field: Field) => unknown,
  prefix = '',
): string[] {
  return fields.flatMap((field) => {
    const path = prefix + field.name;
    const rows = hasRows(field) ? listOf(valueOf(field)) : [];
    const inner = rows.flatMap((row, i) =>
      field.fields
        ? pathsOf(field.fields.filter(isOpen), (it) => valueAt(row, it.name), `${path}.${i}.`)
        : `${path}.${i}`,
    );
    return [path, ...inner];
  });
}
