import { bag, bags } from '../../../client/src/reading.js';
import {
  isEditForm,
  needsValue,
  type FieldOutline,
  type TransitionOutline,
} from '../../../client/src/outline.js';
import { schemaMembers, schemaType } from './schema-types.js';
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

/** Whether a field or a nested object takes `null`, by its dotted name. */
type TakesNull = (name: string) => boolean;

function fieldType(field: FieldOutline, takesNull: TakesNull): string {
  const { type, options, fields, multiple } = field;
  const isDated = type === 'date' || type === 'datetime-local';
  const each = fields
    ? objectType(membersOf(fields, false, (it) => takesNull(`${field.name}.${it}`)))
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
  takesNull: TakesNull,
): Member[] {
  const isNeeded = (it: FieldOutline): boolean => it.type !== 'hidden' && needsValue(it, isFilled);
  return fields.map((field) => {
    const [key = ''] = field.name.split('.');
    const orNull = takesNull(key) ? ' | null' : '';
    if (key === field.name) {
      const type = fieldType(field, takesNull) + orNull;
      return { key, type, isOptional: !isNeeded(field), description: field.description };
    }
    const inner = fields
      .filter((it) => it.name.startsWith(`${key}.`))
      .map((it) => ({ ...it, name: it.name.slice(key.length + 1) }));
    return {
      key,
      type: objectType(membersOf(inner, isFilled, (it) => takesNull(`${key}.${it}`))) + orNull,
      isOptional: !inner.some(isNeeded),
    };
  });
}

/** The values that a transition takes. An edit form starts with the resource's, so there few are needed. */
export function inputType(transition: TransitionOutline): string {
  const { fields, isUpload, method, body, nullable } = transition;
  if (isUpload) return 'Blob';
  const isEdit = isEditForm(transition);
  const takesNull: TakesNull = (name) =>
    method !== 'GET' &&
    (nullable?.includes(name) ?? fields.some((it) => it.name === name && it.nullable));
  const members = membersOf(fields, isEdit, takesNull);
  const use = isEdit ? 'edit' : 'input';
  if (bag(body).type === 'array') return schemaType(body, use);

  // The fields know files, defaults and the query. The body's schema knows the rest better.
  const isFile = (key: string): boolean =>
    fields.some((it) => it.name === key && it.type === 'file');
  const stated = (schema: unknown): Member[] =>
    schemaMembers(schema, use).map((it) => ({
      ...it,
      type: isFile(it.key) ? (members.find(({ key }) => key === it.key)?.type ?? it.type) : it.type,
    }));
  const branches = bags(bag(body).anyOf)
    .filter((it) => it.properties)
    .map(stated);
  if (branches.length === 0) {
    const exact = stated(body);
    const typed = members.map((it) => ({
      ...it,
      type: exact.find(({ key }) => key === it.key)?.type ?? it.type,
    }));
    return objectType(typed, NOTHING);
  }
  const others = members.filter((it) => !branches.flat().some(({ key }) => key === it.key));
  return branches.map((it) => objectType([...it, ...others])).join(' | ');
}
