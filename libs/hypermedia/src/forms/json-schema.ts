import type { Choice } from '../model/form.js';

/** The keywords of JSON Schema that a form can use. */
export interface JsonSchema {
  $ref?: string;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  type?: string | string[];
  format?: string;
  contentEncoding?: string;
  contentMediaType?: string;
  writeOnly?: boolean;
  title?: string;
  description?: string;
  default?: unknown;
  const?: Choice['value'] | null;
  enum?: (Choice['value'] | null)[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  items?: JsonSchema;
  prefixItems?: JsonSchema[];
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: unknown;
  required?: string[];
  /** OpenAPI 3.0's way to allow `null`. */
  nullable?: boolean;
  /** No keyword of JSON Schema: the library makes a `Date` of the text. */
  isDate?: boolean;
}
