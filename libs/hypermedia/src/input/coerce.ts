import { BadRequestException } from '@nestjs/common';
import { INITIAL_VALUES } from '../forms/controls.js';
import type { Group } from '../forms/inputs.js';
import { isPlain, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { readField } from './field-value.js';
import { byInitialValue, takeInitialValues, type InitialValues } from './initial-values.js';
import { groupsOf, isVacant, remove, unfold } from './nesting.js';
import { Unreadable, type Reading, type RouteInput } from './reading.js';
import { placeRelations } from './related-ids.js';
import { parseJson } from './text-values.js';

/** A list can hold tens of thousands of bad entries. */
const MAX_FAULTS = 100;

/** Gives submitted values the shape and types of the DTO, in place. It throws a 400 for those that it cannot. */
export function coerce(values: Bag, inputs: readonly RouteInput[], reading: Reading): void {
  const faults: { field: string; message: string }[] = [];
  const attempt: Attempt = (field, read) => {
    try {
      return faults.length < MAX_FAULTS ? read() : undefined;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      faults.push({ field, message: `${field} ${error.message}` });
      return undefined;
    }
  };
  const mayHaveInitial = reading.isHypermedia && reading.encoding !== 'query';
  const initial = mayHaveInitial
    ? attempt(INITIAL_VALUES, () => takeInitialValues(values))
    : undefined;
  readFields(values, inputs, reading, attempt, initial);
  if (faults.length > 0) throw new BadRequestException(faults);
}

/** Runs one step, and notes its refusal under a field's name. */
type Attempt = <T>(field: string, read: () => T) => T | undefined;

function readFields(
  values: Bag,
  all: readonly RouteInput[],
  reading: Reading,
  attempt: Attempt,
  initial?: InitialValues,
): void {
  const { isHypermedia, encoding } = reading;
  // What nothing validates has always reached the handler as a plain caller sent it.
  const inputs = isHypermedia ? all : all.filter((it) => !it.isOnlyDescribed);
  const twice = unfold(values, inputs, encoding);
  if (encoding === 'verbatim') return;
  const groups = isHypermedia ? groupsOf(inputs) : [];
  if (isHypermedia) {
    for (const name of twice) attempt(name, refuseRepeat);
    placeRelations(values, inputs);
    for (const group of groups)
      attempt(group.path.join('.'), () => readGroup(values, group, inputs, reading, initial));
  }

  for (const input of inputs) {
    const { path, field } = input;
    const sent = valueAt(values, path);
    const readEntry = (entry: Bag, entries: readonly RouteInput[], index: number): void => {
      const inner: Attempt = (name, read) => attempt(`${field.name}.${index}.${name}`, read);
      // An entry replaces another whole, and no form has filled its fields.
      readFields(entry, entries, { ...reading, isEdit: false, style: undefined }, inner);
    };
    attempt(field.name, () => {
      const known = initial?.has(field.name)
        ? byInitialValue(sent, initial.get(field.name), input, reading)
        : undefined;
      const value = known ? known.value : readField(sent, input, reading, readEntry);
      if (value === sent) return;
      if (value === undefined) remove(values, path);
      else if (sent !== undefined || isVacant(values, path)) setAt(values, path, value);
    });
  }

  for (const { path, wantsJson } of groups.reverse()) {
    const value = valueAt(values, path);
    if (wantsJson && isPlain(value)) setAt(values, path, JSON.stringify(value));
  }
}

function refuseRepeat(): never {
  throw new Unreadable('must be sent once');
}

/** Reads what was sent for a nested object as a whole. */
function readGroup(
  values: Bag,
  group: Group,
  inputs: readonly RouteInput[],
  { style, encoding, isEdit, isPartial }: Reading,
  initial: InitialValues | undefined,
): void {
  const sent = valueAt(values, group.path);
  if (typeof sent === 'string' && /^\s*\{/.test(sent)) {
    const parsed = parseJson(sent);
    if (typeof parsed === 'string') throw new Unreadable('must be an object in JSON');
    return setAt(values, group.path, parsed);
  }
  const members = inputs.filter((it) => it.groups.includes(group));
  // HAN lists each param of an object that is not there. Where that could also empty one that is,
  // an edit form has `null` for the whole object instead.
  const isUnfilled =
    style === 'params' &&
    (sent === null
      ? !group.nullable
      : members.every((it) => valueAt(values, it.path) === null) &&
        !(isEdit && members.every((it) => it.nullable)));
  const isText = encoding !== 'json' && encoding !== 'xml';
  const isEach = (test: (value: unknown, name: string) => boolean): boolean =>
    members.every((it) => test(valueAt(values, it.path), it.field.name));
  const isUntouchedNull =
    initial?.get(group.path.join('.')) === null &&
    isEach((value) => value === undefined || (isText && value === ''));
  // Each member is blank, though the object cannot be without one of them and none started so.
  const isEmptied =
    isText &&
    members.some((it) => !it.nullable && !it.isUnseen && !initial?.has(it.field.name)) &&
    isEach((value, name) => value === '' && initial?.get(name) !== '');
  const isNone = isUntouchedNull || isEmptied || (isText && sent === '');
  const isNull =
    isEdit && group.nullable && (isNone || (isUnfilled && group.required && !isPartial));
  if (isNull) setAt(values, group.path, null);
  else if (isUnfilled || (isText && sent === '')) remove(values, group.path);
}
