import { isDated } from '../forms/controls.js';
import { isArray, isObject, isPlain, listOf } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { Unreadable, type Reading, type RouteInput } from './reading.js';
import { idFrom } from './related-ids.js';
import { fromText, parseJson, tooLargeNumber } from './text-values.js';

/** Reads the fields of one entry of a list, in place. */
export type EntryReader = (entry: Bag, inputs: readonly RouteInput[], index: number) => void;

/** What the handler is to get for one field; `undefined` for nothing. */
export function readField(
  given: unknown,
  input: RouteInput,
  reading: Reading,
  readEntry: EntryReader,
): unknown {
  const { field } = input;
  const isText = reading.encoding !== 'json';
  const sent = isText && reading.style === 'html' ? withoutUnselected(given, input) : given;
  if (sent === null) return isPlaceholder(input, reading) ? undefined : null;
  if (sent === undefined) return whenMissing(input, reading);
  if (sent === '' && isText) return whenBlank(input, reading);
  if (field.type === 'file') return sent;
  if (typeof sent === 'string' && isForOwnParser(sent, input, reading)) return sent;
  const value = isChoiceList(sent, input)
    ? sent.filter((it) => it.selected).map((it) => it.value)
    : sent;
  const one = (item: unknown, index = 0): unknown =>
    readOne(item, input, reading, (entry, inputs) => readEntry(entry, inputs, index));
  const read = field.multiple
    ? readList(value, input, reading, one)
    : isArray(value)
      ? readSeveral(value, input, reading, one)
      : one(value);
  return reading.isHypermedia && read !== undefined && read !== null ? asTaken(read, input) : read;
}

/** @siren-js/client form-encodes each choice that is not selected as the word `undefined`. */
function withoutUnselected(sent: unknown, { field, hasChoices }: RouteInput): unknown {
  if (!hasChoices || !listOf(sent).includes('undefined')) return sent;
  if (field.options?.some((it) => it.value === 'undefined')) return sent;
  const selected = listOf(sent).filter((it) => it !== 'undefined');
  return selected.length > 0 ? selected : '';
}

/** Whether text is already what the app's own transform or pipe makes a list or an object of. */
function isForOwnParser(text: string, input: RouteInput, { isHypermedia }: Reading): boolean {
  const { field, takes, selfParsed, location } = input;
  const isJsonList = /^\s*\[/.test(text);
  if (takes === 'json') return !isHypermedia || !field.multiple || isJsonList;
  // It cannot know that a form writes a list as JSON.
  const isOurs = isHypermedia && isJsonList && (takes !== undefined || location === 'body');
  return selfParsed && field.multiple && !isOurs;
}

/** A value in the spelling that the app's own transform or pipe takes. */
function asTaken(value: unknown, { takes }: RouteInput): unknown {
  if (typeof value === 'string' || takes === undefined || takes === 'value') return value;
  if (takes !== 'commas')
    return takes === 'json' || !isObject(value) ? JSON.stringify(value) : value;
  if (!isArray(value)) return value;
  if (value.some((it) => String(it).includes(',')))
    throw new Unreadable('must not have a comma in any of its values');
  return value.join(',');
}

/** Whether a `null` only says that a field was left unset: HAN lists each such param with it. */
function isPlaceholder({ nullable, isUnseen }: RouteInput, reading: Reading): boolean {
  return reading.encoding === 'query' || (reading.style === 'params' && (isUnseen || !nullable));
}

/** A form sends nothing for boxes that are not ticked. */
function whenMissing({ field }: RouteInput, { encoding, isPartial }: Reading): unknown {
  if (encoding !== 'form' || isPartial || !field.required || field.type === 'file')
    return undefined;
  return field.multiple ? [] : field.valueType === 'boolean' ? false : undefined;
}

function whenBlank(input: RouteInput, reading: Reading): unknown {
  const { field, nullable } = input;
  const isWords =
    !field.options &&
    !field.multiple &&
    field.type !== 'file' &&
    ['string', 'unknown'].includes(field.valueType);
  if (
    reading.encoding === 'xml' &&
    isWords &&
    !isDated(field) &&
    !input.relation &&
    !input.isUnseen
  )
    return '';
  if (reading.isEdit && reading.isHypermedia && !input.isUnseen) {
    if (field.multiple) return [];
    const isFree =
      isWords &&
      ['text', 'textarea', 'search', 'hidden'].includes(field.type) &&
      !(input.hasChoices || input.relation || field.minLength || field.pattern);
    if (!isFree && nullable) return null;
    if (isWords && !isDated(field)) return '';
    // A PUT empties what it leaves out.
    if (reading.isPartial) throw new Unreadable('should not be empty');
    return undefined;
  }
  if (isWords && (field.required || (reading.isPartial && !reading.isHypermedia))) return '';
  if (field.required && nullable && !input.isOnlyDescribed) return null;
  return whenMissing(input, reading);
}

/** Some Siren clients send a field's list of choices back as it is. */
export function isChoiceList(
  sent: unknown,
  input: RouteInput,
): sent is { value: unknown; selected?: boolean }[] {
  return (
    input.hasChoices &&
    isArray(sent) &&
    sent.length > 0 &&
    sent.every((it) => isPlain(it) && 'value' in it)
  );
}

type One = (item: unknown, index?: number) => unknown;

function readList(value: unknown, input: RouteInput, reading: Reading, one: One): unknown {
  const isText = reading.encoding !== 'json';
  const isJson = typeof value === 'string' && /^\s*\[/.test(value);
  const parsed = isJson ? parseJson(value) : value;
  if (typeof parsed === 'string' && reading.isHypermedia && /^\s*\[\s*["'\u201c{]/.test(parsed))
    throw new Unreadable('must be a list in JSON, such as ["a", "b"]');

  const wrapsSingle = isText || (input.hasChoices && parsed !== '');
  if (!isArray(parsed) && !wrapsSingle) return parsed;
  const isIndexed = isPlain(parsed) && Object.keys(parsed).every((key) => /^\d+$/.test(key));
  const list = isArray(parsed) ? parsed : isIndexed ? Object.values(parsed) : [parsed];
  // A hidden blank before a list of boxes is the usual way to send that none is ticked.
  return (isText && input.hasChoices ? list.filter((it) => it !== '') : list).map(one);
}

/** Reads a list that was sent for one value. */
function readSeveral(
  values: readonly unknown[],
  input: RouteInput,
  reading: Reading,
  one: One,
): unknown {
  const { field } = input;
  const isText = reading.encoding !== 'json';
  const isChoice = input.hasChoices || field.valueType === 'boolean';
  if (isChoice && values.length === 1) return one(values[0]);
  // Its `options` have come back with none selected.
  if (isChoice && values.length === 0 && reading.style === 'html')
    return whenBlank(input, { ...reading, encoding: 'json' });
  if (isText && field.valueType === 'boolean') {
    // A hidden `false` before a checkbox is the usual way to send an unticked box.
    const read = values.map(one);
    if (String(read[0]) === 'false' || read.every((it) => it === read[0])) return read.at(-1);
    throw new Unreadable('must be sent once');
  }
  const isRisky = isText && input.isOnlyDescribed && field.valueType !== 'unknown';
  if (isRisky) throw new Unreadable('must be sent once');
  return values;
}

function readOne(
  sent: unknown,
  input: RouteInput,
  reading: Reading,
  readEntry: (entry: Bag, inputs: readonly RouteInput[]) => void,
): unknown {
  const { field, entries, selfParsed } = input;
  const id = idFrom(sent, input, reading);
  if (id !== undefined) return id;
  if (field.valueType === 'object') {
    const isJson = typeof sent === 'string' && /^\s*\{/.test(sent) && (!selfParsed || entries);
    const parsed = isJson ? parseJson(sent) : sent;
    if (entries && isPlain(parsed)) readEntry(parsed, entries);
    return parsed;
  }
  if (typeof sent === 'string')
    return sent === '' && reading.encoding === 'json' ? sent : fromText(sent, input, reading);
  const isRounded = typeof sent === 'number' && Math.abs(sent) > Number.MAX_SAFE_INTEGER;
  if (isRounded && field.valueType === 'integer') throw tooLargeNumber();
  return sent;
}
