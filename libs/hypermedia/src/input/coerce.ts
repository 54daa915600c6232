import type { Input } from '../forms/inputs.js';
import { isRepeatable } from '../forms/secrets.js';
import type { Field } from '../model/form.js';
import { isArray, isObject, isPlain, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { checkNesting } from './limits.js';
import { isPoisoned, leadsToPrototype } from './poisoning.js';

/**
 * How a value arrived, which decides how freely its text is read:
 * - `form`: form-encoded, where everything is text.
 * - `query`: the same, but a missing checkbox means nothing.
 * - `json`: JSON from a hypermedia client, which may send a form's values back as they were written.
 * - `verbatim`: JSON from any other client. Only dotted names are unfolded.
 */
export type Encoding = 'form' | 'query' | 'json' | 'verbatim';

/** How to read one body or query. */
export interface Reading {
  readonly encoding: Encoding;
  /** Whether the caller has seen the form, and so may have sent it as a browser would. */
  readonly isHypermedia: boolean;
  /** Whether a field that is left out is to stay as it is, as in a PATCH. */
  readonly isPartial: boolean;
}

const MAX_SEGMENTS = 16;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const LOCAL_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(?:\.\d+)?)?$/;
const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((text) => [text, true] as const),
  ...['false', 'off', 'no', '0'].map((text) => [text, false] as const),
]);

/**
 * Gives submitted values the shape and types of the DTO, in place. What does not fit is left as it
 * came, for the app's validation to name.
 */
export function coerce(values: Bag, inputs: readonly Input[], reading: Reading): void {
  unfold(values, inputs, reading.encoding);
  if (reading.encoding === 'verbatim') return;
  for (const [key] of inputs.flatMap(({ path }) => (path.length > 1 ? [path] : []))) {
    if (key !== undefined && isUnfilled(values[key], MAX_SEGMENTS)) delete values[key];
  }
  for (const input of inputs) {
    const sent = valueAt(values, input.path);
    const value = read(sent, input, reading);
    if (value === sent) continue;
    if (value === undefined) remove(values, input.path);
    else if (sent !== undefined || isVacant(values, input.path)) setAt(values, input.path, value);
  }
}

/** Whether an object of HAN's params has come back with nothing filled in. */
function isUnfilled(value: unknown, levels: number): boolean {
  const members = isPlain(value) && levels > 0 ? Object.values(value) : [];
  return members.length > 0 && members.every((it) => it === null || isUnfilled(it, levels - 1));
}

/** Turns the keys `address.city`, `address[city]`, `tags[]` and `items[0][sku]` into nesting. */
function unfold(values: Bag, inputs: readonly Input[], encoding: Encoding): void {
  const isText = encoding === 'form' || encoding === 'query';
  for (const key of Object.keys(values)) {
    if (!key.includes('.') && !key.includes('[')) continue;
    const named = inputs.find(({ field }) => field.name === key);
    const path = named?.path ?? (isText ? key.split(/[.[\]]+/, MAX_SEGMENTS).filter(Boolean) : []);
    const isOurs = named ? path.length > 1 : inputs.some((it) => isWithin(path, it));
    if (!isOurs || leadsToPrototype(path) || !isVacant(values, path)) continue;
    setAt(values, path, values[key]);
    delete values[key];
  }
}

function isWithin(path: readonly string[], { path: own, field }: Input): boolean {
  const isOpen = field.multiple || field.valueType === 'object';
  return (isOpen || path.length === own.length) && own.every((key, i) => key === path[i]);
}

/** Whether a value can be set at a path without overwriting anything that was sent. */
function isVacant(values: Bag, path: readonly string[]): boolean {
  return path.every((_, i) => {
    const value = valueAt(values, path.slice(0, i + 1));
    return value === undefined || (i < path.length - 1 && isPlain(value) && !isArray(value));
  });
}

/** Removes a value, and the objects around it that it leaves empty. */
function remove(values: Bag, [key = '', ...rest]: readonly string[]): void {
  const inner = values[key];
  if (rest.length > 0 && isObject(inner)) remove(inner, rest);
  if (rest.length === 0 || (isObject(inner) && Object.keys(inner).length === 0)) delete values[key];
}

function read(sent: unknown, input: Input, reading: Reading): unknown {
  const { field, nullable, selfParsed } = input;
  const isText = reading.encoding !== 'json';
  // HAN lists a param without a value as `null`.
  if (sent === null) return nullable && isRepeatable(field) ? null : undefined;
  if (sent === '' && isText) {
    const isWords =
      !field.options && !field.multiple && ['string', 'unknown'].includes(field.valueType);
    if (isWords && (field.required || (reading.isPartial && !reading.isHypermedia))) return sent;
    if (field.required && nullable) return null;
    sent = undefined;
  }
  if (sent === undefined) {
    // A form sends nothing for boxes that are not ticked.
    if (reading.encoding !== 'form' || reading.isPartial || !field.required) return undefined;
    return field.multiple ? [] : field.valueType === 'boolean' ? false : undefined;
  }
  if (field.type === 'file') return sent;
  if (selfParsed && typeof sent === 'string') {
    // The app's own transform or pipe expects text.
    return reading.isHypermedia && field.valueType === 'boolean' && sent === 'on' ? 'true' : sent;
  }

  const value = isChoiceList(sent, input)
    ? sent.filter((it) => it.selected).map((it) => it.value)
    : sent;
  if (field.multiple) {
    const list = listFrom(value, isText || input.hasChoices);
    return isArray(list) ? list.map((item) => readOne(item, input, reading)) : list;
  }
  if (isArray(value) && (input.hasChoices || field.valueType === 'boolean')) {
    // A hidden `false` before a checkbox is the usual way to send an unticked box.
    const isPair = isText && field.valueType === 'boolean';
    if (value.length <= 1 || isPair) return readOne(value.at(-1), input, reading);
  }
  return readOne(value, input, reading);
}

/** Some Siren clients send a field's list of choices back as it is. */
function isChoiceList(
  sent: unknown,
  input: Input,
): sent is { value: unknown; selected?: boolean }[] {
  return input.hasChoices && isArray(sent) && sent.every((it) => isPlain(it) && 'value' in it);
}

function listFrom(value: unknown, wrapsSingle: boolean): unknown {
  const parsed = typeof value === 'string' && value.startsWith('[') ? parseJson(value) : value;
  if (isArray(parsed)) return parsed;
  if (isPlain(parsed) && Object.keys(parsed).every((key) => /^\d+$/.test(key))) {
    return wrapsSingle ? Object.values(parsed) : parsed;
  }
  return wrapsSingle ? [parsed] : parsed;
}

function readOne(value: unknown, { field, entries, selfParsed }: Input, reading: Reading): unknown {
  if (field.valueType === 'object') {
    const isJson = typeof value === 'string' && value.startsWith('{');
    const parsed = isJson ? parseJson(value) : value;
    if (entries && isPlain(parsed)) coerce(parsed, entries, reading);
    return parsed;
  }
  if (typeof value !== 'string' || selfParsed) return value;
  // A `datetime-local` control has no time zone, which most validators insist on. It is UTC.
  const local =
    reading.isHypermedia &&
    field.type === 'datetime-local' &&
    reading.encoding !== 'json' &&
    LOCAL_TIME.exec(value);
  if (local) return `${value}${local[1] ? '' : ':00'}Z`;
  const choice = field.options?.find((it) => String(it.value) === value);
  return choice ? choice.value : fromText(value, field, reading.encoding !== 'json');
}

/** In JSON, only the very text that a form holds for a value counts as that value. */
function fromText(text: string, { valueType }: Field, isLenient: boolean): unknown {
  let value: unknown;
  if (valueType === 'boolean') value = BOOLEANS.get(text.trim().toLowerCase());
  if ((valueType === 'number' || valueType === 'integer') && NUMBER.test(text.trim())) {
    const number = Number(text);
    // An integer too large to hold would silently become another.
    if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) value = number;
  }
  return value !== undefined && (isLenient || JSON.stringify(value) === text) ? value : text;
}

/** The app's parser saw only text here, so its guard against prototype poisoning did not act. */
function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return text;
  }
  checkNesting(value);
  return isPoisoned(value) ? text : value;
}
