import type { Format } from './format.js';

/**
 * How a built-in format's forms hold values, which decides how they are read when they come back.
 * A format without one has JSON values, as they are.
 * - `html`: text, in controls of HTML's types.
 * - `ion`: JSON values, which have to fit their types.
 * - `flat`: JSON values, but objects and lists are text.
 * - `params`: JSON values, with `null` for a field that has none.
 */
export type FormStyle = 'html' | 'ion' | 'flat' | 'params';

const STYLE = Symbol.for('nestjs-hypermedia:form-style');

/** Gives a format its style. A copy of the format keeps it. */
export function withStyle(style: FormStyle, format: Format): Format {
  return Object.assign(format, { [STYLE]: style });
}

/** A format's style, if it has one. */
export function styleOf(format: Format | undefined): FormStyle | undefined {
  return (format as { [STYLE]?: FormStyle } | undefined)?.[STYLE];
}

const LINKS_ONLY = Symbol.for('nestjs-hypermedia:links-only');

/** Notes that a format's `write` has no forms, and so no values that could be stale. */
export function withoutForms(write: Format['write']): Format['write'] {
  return Object.assign(write, { [LINKS_ONLY]: true });
}

/** Whether a format may write forms. */
export function hasForms(format: { readonly write: object } | undefined): boolean {
  return !format || !(LINKS_ONLY in format.write);
}
