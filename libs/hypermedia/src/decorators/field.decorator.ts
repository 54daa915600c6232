import type { Constraints, FieldType } from '../model/form.js';
import { Ledger } from './metadata.js';

/** The values that a field accepts: an enum, or a list with or without titles. */
export type ChoicesInput =
  | Readonly<Record<string, string | number>>
  | readonly (string | number | boolean | { value: string | number | boolean; title?: string })[];

/** What `@Field` takes. Each option overrides what the validation rules say. */
export interface FieldOptions extends Constraints {
  /** For people. Default: the name in words. */
  title?: string;
  /** A `password` is never prefilled or echoed. */
  type?: FieldType;
  required?: boolean;
  placeholder?: string;
  default?: unknown;
  options?: ChoicesInput;
}

/** The `@Field` properties of each class. */
export const fieldOptions = new Ledger<FieldOptions>('field');

/**
 * Refines a form field of an input DTO. It describes the field and validates nothing.
 *
 * @example
 * class Review { @Field({ title: 'Your review', type: 'textarea' }) @IsString() text: string; }
 */
export function Field(options: FieldOptions = {}): PropertyDecorator {
  return (prototype, key) => fieldOptions.record(prototype, key, options);
}
