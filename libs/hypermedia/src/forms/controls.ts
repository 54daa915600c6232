import type { Field, FieldType } from '../model/form.js';
import type { FormStyle } from '../model/form-style.js';
import type { Json } from '../model/json.js';
import { isObject } from '../support/objects.js';
import type { Input } from './inputs.js';
import { parseTime, zonedText } from './times.js';

/**
 * The hidden field that holds, as JSON, the values that an edit form started with and its controls
 * cannot tell apart or give back: `[[name, value], [name]]`, the latter for a field without one.
 */
export const INITIAL_VALUES = '_hypermedia';

/** A value as a control holds it. */
export interface Shown {
  readonly type: FieldType;
  readonly value: Json | undefined;
  /** Set if reading it back would give another value. */
  readonly isLossy?: boolean;
}

/** What a browser leaves alone in each kind of input. It changes or empties anything else. */
const KEPT: Partial<Record<FieldType, RegExp>> = {
  color: /^#[\da-f]{6}$/,
  time: /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,3})?)?$/,
  month: /^\d{4}-(?:0[1-9]|1[0-2])$/,
  week: /^\d{4}-W(?:0[1-9]|[1-4]\d|5[0-2])$/,
  number: /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/,
  email: /^[!-~]+$/,
  url: /^[a-z][a-z\d+.-]*:\S+$/i,
};

/** Whether a field has a control for a day or a moment. */
export function isDated({ type }: Field): boolean {
  return type === 'date' || type === 'datetime-local';
}

/** A value in the field's own control or, where that would lose it, in one that does not. */
export function shownIn(style: FormStyle, input: Input, value: Json | undefined): Shown {
  const { type, multiple } = input.field;
  // Else its members would pass for fields.
  if (style === 'params' && !multiple && isObject(value))
    return { type, value: JSON.stringify(value) };
  if (multiple || input.hasChoices || typeof value !== 'string' || value === '')
    return { type, value };
  if (isDated(input.field) && (style === 'html' || style === 'ion'))
    return shownTime(style, input, value);
  return { type: style === 'html' && KEPT[type]?.test(value) === false ? 'text' : type, value };
}

/** A `Date` is shown in UTC, as a control holds no zone. */
function shownTime(style: 'html' | 'ion', { field, time }: Input, value: string): Shown {
  const parts = parseTime(value);
  if (!parts) return { type: 'text', value };
  if (parts.clock === undefined) return { type: 'date', value };
  const utc = new Date(zonedText(parts)).toISOString();
  const isDate = time === 'date';
  if (field.type === 'date') {
    const day = isDate ? utc.slice(0, 10) : parts.date;
    return { type: 'date', value: day, isLossy: !isDate || !utc.endsWith('T00:00:00.000Z') };
  }
  const { type } = field;
  const isUsual = zonedText(parts) === value;
  if (style === 'ion') return { type: isUsual ? type : 'text', value };
  if (isDate) return { type, value: utc.replace(/(?:\.000)?Z$/, '') };
  // The app keeps the text, and a control holds no offset and nothing finer than milliseconds.
  const fits = (parts.seconds?.length ?? 0) <= ':00.000'.length;
  if (fits && isUsual && parts.zone === 'Z') return { type, value: value.slice(0, -1) };
  if (parts.zone !== undefined) return { type: 'text', value, isLossy: !isUsual && !!time };
  const local = `${parts.date}T${parts.clock}${parts.seconds ?? ''}`;
  return { type: fits ? type : 'text', value: fits ? local : value, isLossy: true };
}

/** Whether text that has come back is the text that was shown, but for what browsers do to it. */
export function isAsShown(sent: string, { type, value }: Shown): boolean {
  const shown = typeof value === 'string' ? value : JSON.stringify(value);
  const tidy = (text: string): string => {
    const time = type === 'datetime-local' ? parseTime(text) : undefined;
    return time
      ? new Date(zonedText(time)).toJSON()
      : text.replace(/\r\n?/g, '\n').replace(/\0|\p{Surrogate}/gu, '\uFFFD');
  };
  return tidy(sent) === tidy(shown);
}

/** Whether leaving a field out of a PATCH could change it: to its default, or with an object that is replaced whole. */
export function hasToBeSent({ field, groups }: Input): boolean {
  return field.required || field.default !== undefined || groups.length > 0;
}
