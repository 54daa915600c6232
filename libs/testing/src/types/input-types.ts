import type { FieldOutline, TransitionOutline } from './outline.js';
import { literal, objectType, type Member } from './source-text.js';

/** What takes no input takes no member either. */
export const NOTHING = 'Record<string, never>';

const VALUE_TYPES = new Map([
  ['string', 'string'],
  ['number', 'number'],
  ['integer', 'number'],
  ['boolean', 'boolean'],
  ['object', 'Record<string, unknown>'],
]);

/** The type of one value of a property or a field. */
export const valueType = ({ valueType: type }: FieldOutline): string =>
  VALUE_TYPES.get(type) ?? 'unknown';

function fieldType(field: FieldOutline): string {
  const { type, options, fields, multiple } = field;
  const isDated = type === 'date' || type === 'datetime-local';
  const each = fields
    ? objectType(membersOf(fields, false, true))
    : type === 'file'
      ? 'Blob'
      : options?.length
        ? options.map(literal).join(' | ')
        : `${valueType(field)}${isDated ? ' | Date' : ''}`;
  return multiple ? `ReadonlyArray<${each}>` : each;
}

/** Dotted names become nested objects, which the client takes for any form. */
function membersOf(
  fields: readonly FieldOutline[],
  isFilled: boolean,
  mayBeNull: boolean,
): Member[] {
  const isNeeded = (it: FieldOutline): boolean =>
    it.required === true &&
    !it.hasDefault &&
    (!isFilled || it.type === 'password' || it.type === 'file');
  return fields.map((field) => {
    const [key = ''] = field.name.split('.');
    if (key === field.name) {
      const type = fieldType(field) + (mayBeNull && field.nullable ? ' | null' : '');
      return { key, type, isOptional: !isNeeded(field), description: field.description };
    }
    const inner = fields
      .filter((it) => it.name.startsWith(`${key}.`))
      .map((it) => ({ ...it, name: it.name.slice(key.length + 1) }));
    return {
      key,
      type: objectType(membersOf(inner, isFilled, mayBeNull)),
      isOptional: !inner.some(isNeeded),
    };
  });
}

/** The values that a transition takes. An edit form starts with the resource's, so there few are needed. */
export function inputType({ fields, isUpload, method, scope }: TransitionOutline): string {
  if (isUpload) return 'Blob';
  const isEdit = scope === 'item' && (method === 'PUT' || method === 'PATCH');
  return objectType(membersOf(fields, isEdit, method !== 'GET'), NOTHING);
}
