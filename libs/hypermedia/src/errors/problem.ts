import { STATUS_CODES } from 'node:http';
import { withoutSecrets } from '../forms/secrets.js';
import type { Problem, Trace } from '../model/failure.js';
import type { JsonObject } from '../model/json.js';
import { INPUT_SOURCE, type InputError } from '../model/submission.js';
import { isArray, isObject, isRecord } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { Answer } from './answer.js';
import { keyedViolations, violationsOf, type Sent } from './violations.js';

const MAX_CAUSES = 5;
/** A small body can break a rule tens of thousands of times. The detail counts the rest. */
const MAX_VIOLATIONS = 1000;
/** What an error's body says of itself, though a field may have the same name. */
const OWN_MEMBERS = [
  'message',
  'detail',
  'error',
  'errorCode',
  'code',
  'title',
  'type',
  'status',
  'name',
  'instance',
];

/**
 * Describes an exception for a caller, by what plain JSON says of it. Unless `expose` is set, a 5xx says
 * nothing but its status.
 */
export function problemOf(
  exception: unknown,
  answer: Answer,
  sent: Sent,
  expose: boolean,
): Problem {
  const { status } = answer;
  const body = isRecord(answer.body) ? answer.body : { message: answer.body };
  const title = STATUS_CODES[status] ?? 'Error';
  const trace = expose ? traceOf(exception, MAX_CAUSES) : undefined;
  if (status >= 500) {
    const detail = trace?.message ?? 'The server could not complete the request.';
    return { status, title, detail, violations: [], extensions: {}, trace };
  }

  const { message, detail, errors, error } = body;
  const { [INPUT_SOURCE]: source } = exception as { [INPUT_SOURCE]?: InputError['source'] };
  if (source && typeof message === 'string') {
    const violations = [{ message, source }];
    return { status, title, detail: message, violations, extensions: {}, trace };
  }

  const isInvalid = status === 400 || status === 422;
  const { inputs } = sent;
  const listed = isArray(message) || isInvalid ? violationsOf(message, sent) : [];
  const further = isInvalid
    ? violationsOf(errors ?? sent.validatorErrors, sent)
    : keyedViolations(errors, sent);
  const bare =
    isInvalid && listed.length + further.length === 0
      ? keyedViolations(without(body, OWN_MEMBERS), sent)
      : [];
  const violations = [listed, further].find((it) => it.length > 0) ?? bare;
  // An exception that was given no message has its status for one.
  const own = violations.length > 0 && message === title ? undefined : message;
  const said = [own, detail, summary(violations), error].find(
    (it) => typeof it === 'string' && it !== '',
  );
  // What the problem's own members say already, and the route's passwords.
  const spent = [
    'statusCode',
    said === detail && 'detail',
    (typeof message === 'string' || listed.length > 0) && 'message',
    typeof error === 'string' && error.toLowerCase() === title.toLowerCase() && 'error',
    violations.length > 0 && 'errors',
    ...inputs.map(({ field }) => field.type === 'password' && field.name),
  ];
  return {
    status,
    title,
    detail: withoutExcerpt((said as string | undefined) ?? title),
    violations: violations.slice(0, MAX_VIOLATIONS),
    extensions: withoutSecrets(without(body, spent)) as JsonObject,
    trace,
  };
}

function without(body: Bag, keys: readonly unknown[]): Bag {
  return Object.fromEntries(Object.entries(body).filter(([key]) => !keys.includes(key)));
}

function summary(violations: Problem['violations']): string {
  const more = violations.length > 3 ? ` (and ${violations.length - 3} more)` : '';
  return (
    violations
      .slice(0, 3)
      .map((it) => it.message)
      .join('; ') + more
  );
}

/** `JSON.parse` quotes the text around a fault, which may be a password. */
function withoutExcerpt(detail: string): string {
  return detail.endsWith(' is not valid JSON') ? 'The request body is not valid JSON.' : detail;
}

function traceOf(error: unknown, levels: number): Trace {
  if (!isObject(error)) return { name: 'Error', message: String(error), stack: [] };
  const text = (value: unknown): string => (typeof value === 'string' ? value : '');
  const lines = text(error.stack)
    .split('\n')
    .map((line) => line.trim());
  const cause =
    error.cause !== undefined && levels > 0 ? { cause: traceOf(error.cause, levels - 1) } : {};
  const stack = lines.filter((line) => line.startsWith('at '));
  return { name: text(error.name) || 'Error', message: text(error.message), stack, ...cause };
}
