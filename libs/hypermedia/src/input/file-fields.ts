import { randomUUID } from 'node:crypto';
import { BadRequestException } from '@nestjs/common';
import type { Input } from '../forms/inputs.js';
import { takesFile, type Field } from '../model/form.js';
import { MULTIPART_TYPE } from '../platform/request-body.js';
import { isArray, isObject, isPlain, listOf, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { decodeInline, type Upload } from './files.js';
import { groupsOf, segmentsOf, unfold } from './nesting.js';
import { Unreadable } from './reading.js';
import { parseJson } from './text-values.js';

/* Where a form's files belong in its values: in a field, a nested object, or an entry of a list. */

/** The 400 that names a field. */
export function refusal(field: string, problem: string): BadRequestException {
  return new BadRequestException([{ field, message: `${field} ${problem}` }]);
}

/** Refuses more files than a field takes. */
export function checkCount(name: string, { maxItems: most = 1 }: Field, count: number): void {
  if (count > most) throw refusal(name, `must not be more than ${most} file${most > 1 ? 's' : ''}`);
}

/** The input that a part's name leads to or into, and the rest of that name. */
function inputAt(name: string[], inputs: readonly Input[]): [Input, string[]] | [] {
  const pathOf = (it: Input): string[] => segmentsOf(it.field.name);
  const input = inputs.find((it) => pathOf(it).every((key, i) => key === name[i]));
  return input ? [input, name.slice(pathOf(input).length)] : [];
}

/** Whether a part is for a nested object, or for a field that is no file. */
export function isValuePart(name: string, inputs: readonly Input[]): boolean {
  const [input, rest = []] = inputAt(segmentsOf(name), inputs);
  if (!input) return inputs.some(({ field }) => field.name.startsWith(`${name}.`));
  return input.field.type !== 'file' && rest.length <= 1;
}

function parsed(text: string, name: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    throw error instanceof Unreadable ? refusal(name, error.message) : error;
  }
}

/** The object or list under a key, which may have come as JSON text. It is made if it is missing. */
function holderAt(outer: Bag, key: string, name: string): Bag {
  const sent = valueAt(outer, [key]) ?? {};
  const holder = typeof sent === 'string' ? parsed(sent, key) : sent;
  if (!isObject(holder)) throw refusal(name, 'is in something that was sent as text');
  setAt(outer, [key], holder);
  return holder;
}

/** Reads the parts that hold a nested object as JSON, unless the app's own pipe does. */
export function readJsonParts(values: Bag, inputs: readonly Input[]): void {
  for (const {
    path: [key = '', inner],
    wantsJson,
  } of groupsOf(inputs)) {
    const sent = valueAt(values, [key]);
    if (!inner && !wantsJson && typeof sent === 'string' && /^\s*\{/.test(sent))
      values[key] = parsed(sent, key);
  }
}

/**
 * Puts a stand-in for each file among a form's text, and returns the files by their stand-ins. So a file
 * stays with its entry while the text is read, and lists are numbered anew.
 */
export function standIn(
  files: readonly Upload[],
  values: Bag,
  inputs: readonly Input[],
): Map<unknown, Upload> {
  const place = (file: Upload, name: string[], within: Bag, own: readonly Input[]): string => {
    const { fieldname } = file;
    const [input, [index, ...rest] = []] = inputAt(name, own);
    const isIndexed = /^\d{1,4}$/.test(index ?? '');
    const isFile =
      input?.field.type === 'file' &&
      (index === undefined || (isIndexed && input.field.multiple && rest.length === 0));
    if (!input || !(isFile || (input.entries && isIndexed)))
      throw refusal(fieldname, 'is no file field of this form');
    unfold(within, own, 'form');
    const holder = input.path
      .slice(0, -1)
      .reduce((it, key) => holderAt(it, key, fieldname), within);
    const key = input.path.at(-1) ?? '';
    if (!isFile) {
      const list = holderAt(holder, key, fieldname);
      if (isArray(list) && Number(index) >= list.length)
        throw refusal(fieldname, 'is for an entry that the list does not have');
      return place(file, rest, holderAt(list, index ?? '', fieldname), input.entries ?? []);
    }
    const [id, others] = [randomUUID(), listOf(valueAt(holder, [key]) ?? undefined)];
    setAt(holder, [key], others.length > 0 ? [...others, id] : id);
    return id;
  };
  return new Map(files.map((it) => [place(it, segmentsOf(it.fieldname), values, inputs), it]));
}

/** A field that takes files or base64, in one object of a form's values. */
export interface Slot {
  readonly input: Input;
  /** With the index of each entry that it is in, as in `costs.0.receipt`. */
  readonly name: string;
  readonly holder: Bag;
}

/** The slots of a form, with those of each entry that was sent. */
export function slotsOf(holder: Bag, inputs: readonly Input[], prefix = ''): Slot[] {
  return inputs.flatMap((input): Slot | Slot[] => {
    const { field, path, entries } = input;
    const name = prefix + field.name;
    if (!entries)
      return takesFile(field) || field.accept || field.maxBytes ? { input, name, holder } : [];
    // A list that nothing has read yet may still be an object with numbers for keys.
    const list = takesFile(field) ? valueAt(holder, path) : undefined;
    return Object.entries(isObject(list) ? list : {}).flatMap(([index, entry]) =>
      isPlain(entry) ? slotsOf(entry, entries, `${name}.${index}.`) : [],
    );
  });
}

/**
 * A slot's files. Text is one only if the form asks for base64 or it is a `data:` URL, as many words are
 * valid base64. `null` and `undefined` are what a page appends for a file that was not chosen.
 */
export function filesIn(
  { input: { field, path }, name, holder }: Slot,
  parts: ReadonlyMap<unknown, Upload>,
  asksForBase64: boolean,
): Upload[] {
  const sent = listOf(valueAt(holder, path) ?? undefined).filter(
    (it) => it !== '' && it !== 'null' && it !== 'undefined',
  );
  if (field.type === 'file') checkCount(name, field, sent.length);
  return sent.map((it) => {
    const part = parts.get(it);
    if (part) return { ...part, fieldname: name };
    // Anything else could pass itself off as a checked upload.
    if (typeof it !== 'string') throw refusal(name, 'must be a file, or base64');
    if (field.type === 'file' && !asksForBase64 && !/^data:/i.test(it))
      throw refusal(name, `must be base64 in a data: URL, or a file in a ${MULTIPART_TYPE} body`);
    return decodeInline(name, it);
  });
}

/** The most bytes that the files of some fields may have together. A list of objects counts as 10 at most. */
export function roomFor(fields: readonly Field[]): number {
  const each = ({ type, maxBytes = 0, maxItems, fields: inner }: Field): number =>
    inner
      ? roomFor(inner) * Math.min(maxItems ?? 10, 10)
      : type === 'file'
        ? maxBytes * (maxItems ?? 1)
        : 0;
  return fields.reduce((sum, it) => sum + each(it), 0);
}
