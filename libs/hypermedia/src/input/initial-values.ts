import { hasToBeSent, INITIAL_VALUES, isAsShown, shownIn } from '../forms/controls.js';
import type { Json } from '../model/json.js';
import { isArray, isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { isChoiceList } from './field-value.js';
import { checkNesting } from './limits.js';
import { isPoisoned } from './poisoning.js';
import { Unreadable, type Reading, type RouteInput } from './reading.js';
import { parseJson } from './text-values.js';

/** What some fields of an edit form started with, by name. They are the caller's word, like all input. */
export type InitialValues = ReadonlyMap<unknown, Json | undefined>;

/** Takes the hidden field out of a form's values, and reads it. */
export function takeInitialValues(values: Bag): InitialValues | undefined {
  if (!Object.hasOwn(values, INITIAL_VALUES)) return undefined;
  const text = values[INITIAL_VALUES];
  delete values[INITIAL_VALUES];
  let entries: unknown;
  try {
    entries = JSON.parse(String(text));
  } catch {
    // It is refused below.
  }
  checkNesting(entries);
  if (!isArray(entries) || !entries.every(isArray) || isPoisoned(entries))
    throw new Unreadable('must be sent as the form has it');
  return new Map(entries.map(([name, value]) => [name, value as Json | undefined]));
}

/**
 * What a field stands for, where the value that it started with tells: that value, if it has come back
 * untouched. It is `undefined` where the field has to be read as any other.
 */
export function byInitialValue(
  sent: unknown,
  initial: Json | undefined,
  input: RouteInput,
  { encoding, isPartial, style = 'html' }: Reading,
): { value: unknown } | undefined {
  const { field } = input;
  const isText = encoding !== 'json';
  const isBlank =
    sent === undefined ||
    (sent === '' && (isText || initial === undefined)) ||
    // That is how HAN and HAL-FORMS spell a field without a value.
    (initial === undefined &&
      (style === 'params' ? sent === null : !isText && isArray(sent) && sent.length === 0)) ||
    (isChoiceList(sent, input) && !sent.some((it) => it.selected));
  const isList = field.multiple && input.hasChoices;
  const wasBlank = (initial ?? '') === '' || (isList && isArray(initial) && initial.length === 0);
  // A PATCH says nothing of a field that it need not send.
  if (isBlank && wasBlank) return { value: isPartial && !hasToBeSent(input) ? undefined : initial };
  // A form sends nothing for a list in which nothing is selected any more.
  if (isBlank) return isText && isList ? { value: [] } : undefined;
  if (wasBlank) return undefined;
  if (isList && isArray(initial)) {
    // Boxes come in the order of the choices.
    const texts = (list: unknown): string => JSON.stringify([list].flat().map(String).sort());
    return isText && (input.takes ?? 'value') === 'value' && texts(sent) === texts(initial)
      ? { value: initial }
      : undefined;
  }
  if (typeof sent !== 'string' || (input.takes ?? 'value') !== 'value') return undefined;
  if (isAsShown(sent, shownIn(style, input, initial))) return { value: initial };
  // A field of no known type keeps that of its value, if the new text is of it.
  const changed = field.valueType === 'unknown' && typeof initial !== 'string' && parseJson(sent);
  const isAlike =
    typeof changed === typeof initial && (isObject(changed) || sent === String(changed));
  return isAlike ? { value: changed } : undefined;
}
