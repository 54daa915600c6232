import { BadRequestException } from '@nestjs/common';
import type { Choice } from '../model/form.js';
import { quoted } from '../support/words.js';

/** Each link repeats a value, so a long one would multiply the response. */
const MAX_LENGTH = 1024;

/** A key of the `carry` option. */
export interface CarryKey {
  readonly name: string;
  readonly title: string;
  readonly options: readonly Choice[] | undefined;
}

/** What is wrong with a value for a key, if anything is. */
export function faultIn(value: string, { options }: CarryKey): string | undefined {
  if (value.length > MAX_LENGTH) return `must not be longer than ${MAX_LENGTH} characters`;
  const values = options?.map((it) => String(it.value));
  return values && !values.includes(value) ? `must be one of ${quoted(values)}` : undefined;
}

/** The carried values in a query, and the 400 for those that cannot be. A blank is no value. */
export function readCarried(
  search: string,
  keys: readonly CarryKey[],
): { values: Map<string, string>; refusal: Error | undefined } {
  const query = new URLSearchParams(search);
  const values = new Map<string, string>();
  const faults = keys.flatMap((key) => {
    const [value, other] = new Set(query.getAll(key.name).filter((it) => it !== ''));
    if (value === undefined) return [];
    const fault = other === undefined ? faultIn(value, key) : 'must be sent once';
    if (!fault) values.set(key.name, value);
    return fault ? { field: key.name, message: `${key.name} ${fault}` } : [];
  });
  return { values, refusal: faults.length > 0 ? new BadRequestException(faults) : undefined };
}
