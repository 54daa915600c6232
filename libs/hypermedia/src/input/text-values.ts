import { isDated } from '../forms/controls.js';
import type { Input } from '../forms/inputs.js';
import { parseTime, zonedText } from '../forms/times.js';
import { choiceOf } from '../model/form.js';
import { checkNesting } from './limits.js';
import { isPoisoned } from './poisoning.js';
import { Unreadable, type Reading } from './reading.js';

/*
 * Reads text as a field's type. What is plainly no such value stays text, for the app's validation to
 * name. What the app might convert to a wrong value is refused here.
 */

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** A thousand in much of Europe. */
const GROUPED = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;
const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((text) => [text, true] as const),
  ...['false', 'off', 'no', '0'].map((text) => [text, false] as const),
]);
/** As in HTTP and mail, which name the month and the zone. */
const MAIL_DATE = /^(?:\w{3}, )?\d\d? [a-z]{3} \d{4} [\d:]{5,8} (?:GMT|UTC|[+-]\d{4})$/i;

/** The refusal of a number that would silently become its neighbour. */
export const tooLargeNumber = (): Unreadable =>
  new Unreadable(`must not be beyond ±${Number.MAX_SAFE_INTEGER}, where digits are lost`);

/** The value that one text stands for in a field. */
export function fromText(text: string, input: Input, reading: Reading): unknown {
  const { field, selfParsed } = input;
  if (isDated(field)) return timeFrom(text, input, reading);
  // The app's own transform or pipe expects text.
  if (selfParsed && !(reading.isHypermedia && input.takes))
    return reading.isHypermedia && field.valueType === 'boolean' && text === 'on' ? 'true' : text;
  const choice = choiceOf(field, text);
  if (choice) return choice.value;
  if (field.valueType === 'boolean') return booleanFrom(text, input, reading);
  const isNumber = field.valueType === 'number' || field.valueType === 'integer';
  return isNumber ? numberFrom(text, input, reading) : text;
}

function booleanFrom(
  text: string,
  { selfParsed }: Input,
  { encoding, isHypermedia }: Reading,
): boolean | string {
  const value = BOOLEANS.get(text.trim().toLowerCase());
  // In JSON, only the very text that a form holds for a value counts as that value.
  if (value !== undefined && (encoding !== 'json' || String(value) === text)) return value;
  // To an implicit conversion, any text is true.
  if (isHypermedia && !selfParsed) throw new Unreadable('must be a boolean value');
  return text;
}

function numberFrom(text: string, input: Input, reading: Reading): number | string {
  const [trimmed, number] = [text.trim(), Number(text)];
  const isInteger = input.field.valueType === 'integer';
  if (!NUMBER.test(trimmed)) {
    // `Number` makes 16 of `0x10`, and 0 of a blank.
    const isRisky = input.isOnlyDescribed || !Number.isNaN(number);
    if (reading.isHypermedia && isRisky && !input.selfParsed)
      throw new Unreadable(`must be ${isInteger ? 'an integer' : 'a number, such as 1234.5'}`);
    return text;
  }
  if (isInteger && GROUPED.test(trimmed))
    throw new Unreadable('must be an integer without a point or separators');
  const isRough =
    !isInteger && Number.isFinite(number) && (/e/i.test(trimmed) || String(number) === trimmed);
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER && !isRough) throw tooLargeNumber();
  return reading.encoding !== 'json' || JSON.stringify(number) === text ? number : text;
}

function timeFrom(text: string, { field, time, selfParsed }: Input, reading: Reading): string {
  if (!reading.isHypermedia) return text;
  const parts = parseTime(time ? text.trim() : text);
  if (!parts) {
    // `Date` would guess at `01/02/2026`, in the server's time zone.
    if (time === 'date' && !selfParsed && !MAIL_DATE.test(text))
      throw new Unreadable('must be a date such as 2026-07-01, or a time such as 2026-07-01T10:20');
    return text;
  }
  if (parts.clock === undefined) return parts.date;
  if (time) return zonedText(parts);
  // Text that the app keeps gains a zone only if it is from a control, which has none.
  const isFromControl = ['form', 'query'].includes(reading.encoding) || reading.style === 'html';
  return isFromControl && field.type !== 'date' && !parts.zone ? zonedText(parts) : text;
}

/** Matches JSON's strings, so as to skip them, and captures its long whole numbers. */
const LONG_NUMBERS = /"(?:\\.|[^"\\])*"|(?<![\d.])(\d{16,})(?![\d.e])/gi;

/** JSON that a field holds as text; the text itself if it is none. */
export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return text;
  }
  checkNesting(value);
  if (/\d{16}/.test(text)) {
    for (const [, digits] of text.matchAll(LONG_NUMBERS))
      if (digits && !Number.isSafeInteger(Number(digits))) throw tooLargeNumber();
  }
  // The app's parser saw only text here, so its guard against prototype poisoning did not act.
  return isPoisoned(value) ? text : value;
}
