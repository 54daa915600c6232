import { BadRequestException, PayloadTooLargeException } from '@nestjs/common';
import { isArray, isPlain } from '../support/objects.js';

/** Validators and serializers recurse, and run out of stack at some thousand levels. */
export const MAX_NESTING = 128;
/** class-transformer's time grows with the square of an object's members. */
const MAX_FIELDS = 10_000;
const MAX_NAME_LENGTH = 1024;

/** Refuses input with too many levels of objects and arrays. */
export function checkNesting(value: unknown): void {
  walk(value, MAX_NESTING, undefined);
}

/** The same, and also refuses an object with too many fields or too long a name. */
export function checkLimits(value: unknown): void {
  walk(value, MAX_NESTING, checkNames);
}

function walk(value: unknown, levels: number, check: typeof checkNames | undefined): void {
  if (!isArray(value) && !isPlain(value)) return;
  if (levels === 0)
    throw new BadRequestException(`The input is nested more than ${MAX_NESTING} levels deep.`);
  if (!isArray(value)) check?.(Object.keys(value));
  for (const member of isArray(value) ? value : Object.values(value))
    walk(member, levels - 1, check);
}

function checkNames(names: readonly string[]): void {
  if (names.length > MAX_FIELDS)
    throw new PayloadTooLargeException(`A form or object has more than ${MAX_FIELDS} fields.`);
  if (names.some((it) => it.length > MAX_NAME_LENGTH))
    throw new BadRequestException(`A field's name is longer than ${MAX_NAME_LENGTH} characters.`);
}
