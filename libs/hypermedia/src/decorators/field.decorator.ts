import { Transform } from 'class-transformer';
import type { Constraints, FieldType, FileLimits } from '../model/form.js';
import type { Awaitable, Class } from '../support/types.js';
import type { Callback } from './resource.decorator.js';
import type { TransitionContext } from './transition.decorator.js';

/** The values that a field accepts: an enum, or a list with or without titles. */
export type Choices =
  | Readonly<Record<string, string | number>>
  | readonly (string | number | boolean | { value: string | number | boolean; title?: string })[];

/** A provider that loads a field's choices. It is asked at most once for each response. */
export interface ChoicesProvider {
  choices(context: TransitionContext): Awaitable<Choices>;
}

/** Where choices that differ between requests come from. */
export type ChoicesSource =
  Class<ChoicesProvider> | Callback<[context: TransitionContext], Awaitable<Choices>>;

/** What `@Field` takes. Each option overrides what the validation rules say. */
export interface FieldOptions extends Constraints, FileLimits {
  /** For people. Default: the name in words. */
  title?: string;
  /** A help text. Default: that of Swagger's `@ApiProperty`, or of the schema. */
  description?: string;
  /** A `password` is never prefilled or echoed. */
  type?: FieldType;
  required?: boolean;
  placeholder?: string;
  default?: unknown;
  /** The choices, or a provider or function that loads them for each request. */
  options?: Choices | ChoicesSource;
}

const FIELD = Symbol.for('nestjs-hypermedia:field');

/**
 * Refines a form field of an input DTO. It describes the field and, but for a file's limits,
 * validates nothing.
 *
 * @example
 * class Review { @Field({ title: 'Your review', type: 'textarea' }) @IsString() text: string; }
 */
export function Field(options: FieldOptions = {}): PropertyDecorator {
  // `PartialType` and its kin copy class-transformer's rules and no other metadata. So the options
  // ride on a transform, in a group that is never asked for.
  const carrier = Object.assign(({ value }: { value: unknown }) => value, { [FIELD]: options });
  return Transform(carrier, { groups: ['nestjs-hypermedia:field'], toClassOnly: true });
}

/** The `@Field` options that a transform carries, if it is such a carrier. */
export function fieldOptionsOf(transform: object): FieldOptions | undefined {
  return (transform as { [FIELD]?: FieldOptions })[FIELD];
}
