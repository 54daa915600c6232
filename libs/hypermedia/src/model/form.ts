import type { Json, JsonObject } from './json.js';
import type { Relation, RequestHeaders } from './link.js';

/** The control that suits a field, named as in HTML. */
export type FieldType =
  | 'text'
  | 'textarea'
  | 'hidden'
  | 'password'
  | 'search'
  | 'email'
  | 'url'
  | 'tel'
  | 'color'
  | 'date'
  | 'time'
  | 'month'
  | 'week'
  | 'datetime-local'
  | 'number'
  | 'range'
  | 'checkbox'
  | 'file';

/** One of the values that a field accepts. */
export interface Choice {
  readonly value: string | number | boolean;
  readonly title: string;
}

/** The limits on a field's value, named as in HTML. */
export interface Constraints {
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  /** A regular expression that the whole value must match. */
  readonly pattern?: string;
  readonly minItems?: number;
  readonly maxItems?: number;
}

/** What a file may be. */
export interface FileLimits {
  /** Media types, such as `image/png` or `image/*`. Default: any. */
  readonly accept?: readonly string[];
  /** Default: 10 MiB. */
  readonly maxBytes?: number;
}

/** One input of a form. */
export interface Field extends Constraints, FileLimits {
  /** Members of nested objects have dotted names, such as `address.city`. */
  readonly name: string;
  readonly title: string;
  readonly description?: string;
  readonly type: FieldType;
  /** The JSON type of the value, or of each value if `multiple`. */
  readonly valueType: 'string' | 'number' | 'integer' | 'boolean' | 'object' | 'unknown';
  readonly required: boolean;
  /** Whether the value is a list. */
  readonly multiple: boolean;
  /** Set if the value is a file's bytes as text. */
  readonly encoding?: 'base64';
  readonly placeholder?: string;
  readonly default?: Json;
  readonly options?: readonly Choice[];
  /** In place of `options`, under `maxInlineChoices`: the URL of the choices. */
  readonly optionsHref?: string;
  /** For a list of objects: the fields of each entry. */
  readonly fields?: readonly Field[];
}

/** All of an action but its target and current values. Shared, like a `Relation`. */
export interface Form {
  /** The transition's stable name. */
  readonly name: string;
  readonly title: string;
  readonly description?: string;
  readonly relation: Relation;
  /** In upper case. */
  readonly method: string;
  /** `hard`: send it as it is. `soft`: edit the values first. */
  readonly type: 'hard' | 'soft';
  /** How to encode the fields. Those of a GET go in the query string. */
  readonly contentType: string;
  readonly fields: readonly Field[];
  /** Set if the whole body is one file. */
  readonly upload?: FileLimits;
  /** Whether a request without `If-Match` is refused. Else a client may leave that header out. */
  readonly requiresIfMatch?: boolean;
}

/** A request that the caller may make now: any method but GET, or a GET with inputs. */
export interface Action {
  readonly form: Form;
  /** Like a link's `href`, and never a template. */
  readonly href: string;
  /** For a search whose URL has a query of its own, or that the user wrote: its URI template. */
  readonly template?: string;
  /** Current values by field name. A field without one has its `default`. */
  readonly values: JsonObject | undefined;
  readonly headers?: RequestHeaders;
  /** The URL of its form's JSON Schema, under the `reference` option. */
  readonly describedBy?: string;
}

/** Whether a field is a file, or a list of objects that hold one. */
export function takesFile({ type, fields = [] }: Field): boolean {
  return type === 'file' || fields.some(takesFile);
}

/** The choice of a field that a text stands for. */
export function choiceOf({ options }: Field, text: string): Choice | undefined {
  return options?.find(({ value }) => String(value) === text);
}
