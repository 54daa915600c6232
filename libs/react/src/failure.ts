import { HypermediaError, ResponseError } from '../../client/src/index.js';
import type { FormTexts } from './texts.js';

/** An error, divided between a form's controls and its head. */
export interface Failure {
  readonly summary: string | undefined;
  readonly errors: Map<string, string>;
}

/** Puts each message at the nearest of the controls' paths, and those that have none in the summary. */
export function failureOf(
  error: Error | null,
  fieldErrors: Readonly<Record<string, string | undefined>>,
  paths: readonly string[],
  texts: FormTexts,
): Failure {
  const errors = new Map<string, string>();
  if (!(error instanceof ResponseError))
    return {
      errors,
      summary:
        error instanceof HypermediaError ? error.message : error ? texts.unreachable : undefined,
    };
  if (error.status === 412) return { errors, summary: texts.changed };

  const rest = error.fields.filter((it) => !it.field).map((it) => it.message);
  for (const [name, message = ''] of Object.entries(fieldErrors)) {
    const path = paths.findLast((it) => `${name}.`.startsWith(`${it}.`));
    if (path === undefined) rest.push(`${name} ${message}`);
    else errors.set(path, [errors.get(path) ?? [], message].flat().join('; '));
  }
  const summary =
    errors.size > 0 ? [texts.invalid, ...rest].join(' ') : error.message.replace(/^\d+: /, '');
  return { errors, summary };
}
