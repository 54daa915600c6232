import type { Bag } from '../../client/src/document.js';
import type { Action, Field } from '../../client/src/index.js';
import {
  isEditForm,
  needsValue,
  type FieldOutline,
  type TransitionOutline,
} from '../../client/src/outline.js';
import { bag, takesRawFile } from '../../client/src/reading.js';
import { isOpen } from '../../client/src/values.js';

/** One input, whether a response or the outline has told of it. */
interface Input {
  readonly name: string;
  readonly isRequired: boolean;
  readonly schema: Bag;
}

const FORMATS: Record<string, string | undefined> = {
  email: 'email',
  url: 'uri',
  date: 'date',
  'datetime-local': 'date-time',
};

const FILE = {
  type: 'string',
  description: 'A file as a data: URL, such as data:image/png;base64,…',
};

const RAW_FILE = { type: 'object', properties: { file: FILE }, required: ['file'] };

/** Dotted names become nested objects. */
function objectOf(inputs: readonly Input[]): Bag {
  const keyOf = ({ name }: Input): string => name.split('.')[0] ?? '';
  const schemaAt = (key: string): Bag =>
    inputs.find((it) => it.name === key)?.schema ??
    objectOf(
      inputs
        .filter((it) => keyOf(it) === key)
        .map((it) => ({ ...it, name: it.name.slice(key.length + 1) })),
    );
  const required = [...new Set(inputs.filter((it) => it.isRequired).map(keyOf))];
  return {
    type: 'object',
    properties: Object.fromEntries([...new Set(inputs.map(keyOf))].map((it) => [it, schemaAt(it)])),
    required: required.length > 0 ? required : undefined,
  };
}

function declared(field: FieldOutline, isEdit: boolean): Input {
  const { name, description, type = '', valueType, multiple, options, fields } = field;
  const each = fields
    ? objectOf(fields.map((it) => declared(it, false)))
    : type === 'file'
      ? FILE
      : {
          type: valueType === 'unknown' ? undefined : valueType,
          format: FORMATS[type],
          enum: options,
        };
  const title = titleIfNew(field);
  return {
    name,
    isRequired: needsValue(field, isEdit),
    schema: {
      ...(multiple ? { type: 'array', items: each } : each),
      ...(title && { title }),
      ...(description && { description }),
    },
  };
}

/** A transition's input for any resource. It holds only what the API's developers wrote. */
export function declaredInput(transition: TransitionOutline): Bag {
  const { fields, isUpload, body } = transition;
  if (isUpload) return RAW_FILE;
  if (bag(body).type === 'array') return bag(body);
  const isEdit = isEditForm(transition);
  return objectOf(fields.filter((it) => it.type !== 'hidden').map((it) => declared(it, isEdit)));
}

function offered(field: Field, known: FieldOutline | undefined, hasValues: boolean): Input {
  const { name, type, options, fields, min, max, minItems, maxItems, maxLength, pattern } = field;
  const isList = known?.multiple ?? field.multiple;
  const byControl = /^(?:number|range)$/.test(type)
    ? 'number'
    : type === 'checkbox' && !options
      ? 'boolean'
      : 'string';
  const valueType = known?.valueType ?? ((options ?? isList) ? 'unknown' : byControl);
  // Formats write some choices as text.
  const typed = (it: unknown): unknown =>
    typeof it === 'string' &&
    /^(?:number|integer|boolean)$/.test(valueType) &&
    /^(?:true|false|-?\d+(?:\.\d+)?)$/.test(it)
      ? JSON.parse(it)
      : it;
  const entryOf = (it: Field): Input =>
    offered(
      it,
      known?.fields?.find((own) => own.name === it.name),
      false,
    );
  const each = fields
    ? objectOf(fields.map(entryOf))
    : type === 'file' || field.encoding
      ? FILE
      : {
          type: valueType === 'unknown' ? undefined : valueType,
          format: FORMATS[type],
          ...(options
            ? choicesOf(options, typed)
            : { enum: known?.options, minimum: min, maximum: max }),
          minLength: field.minLength || undefined,
          maxLength,
          pattern,
        };
  const value = field.value === '' ? undefined : field.value;
  return {
    name,
    isRequired: field.required && value === undefined,
    schema: {
      title: titleIfNew(field),
      description: known?.description,
      ...(isList ? { type: 'array', items: each, minItems, maxItems } : each),
      default: hasValues ? typed(value) : undefined,
    },
  };
}

const plain = (it: unknown): string =>
  String(it)
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');

/** A title that says more than the name, such as "Price in cents". */
function titleIfNew({ name, title }: { name: string; title?: string }): string | undefined {
  return title === undefined || plain(name).includes(plain(title)) ? undefined : title;
}

/** Titles cost tokens, and are kept only where they say more than the values. */
function choicesOf(options: NonNullable<Field['options']>, typed: (it: unknown) => unknown): Bag {
  const isTitled = options.some(
    ({ value, title }) =>
      title !== undefined && plain(title) !== plain(value) && typeof typed(value) !== 'boolean',
  );
  return isTitled
    ? { oneOf: options.map(({ value, title }) => ({ const: typed(value), title })) }
    : { enum: options.map((it) => typed(it.value)) };
}

/**
 * An action's input as it is offered now, with its choices. What it starts with are the defaults.
 *
 * @param hasValues Whether to state those. A form that several resources share has none.
 */
export function offeredInput(
  action: Action,
  known: TransitionOutline | undefined,
  hasValues: boolean,
): Bag {
  if (known?.isUpload ?? takesRawFile(action)) return RAW_FILE;
  if (bag(known?.body).type === 'array') return bag(known?.body);
  // HAN has no hidden fields, and so the outline has to tell.
  const own = (name: string): FieldOutline | undefined =>
    known?.fields.find((it) => it.name === name);
  const open = action.fields.filter((it) => isOpen(it) && own(it.name)?.type !== 'hidden');
  return objectOf(open.map((it) => offered(it, own(it.name), hasValues)));
}
