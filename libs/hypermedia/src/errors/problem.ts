import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import { withoutSecrets } from '../forms/secrets.js';
import type { Problem, Trace } from '../model/failure.js';
import type { JsonObject } from '../model/json.js';
import type { InputError } from '../model/submission.js';
import { Projector } from '../projection/projector.js';
import { isArray, isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { keyedViolations, validatorErrorsOf, violationsOf, type Sent } from './violations.js';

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
const projector = new Projector({});

/** The status and body that Nest would answer an exception with. */
function answerTo(exception: unknown): { status: number; body: Bag } {
  if (exception instanceof HttpException) {
    const response: unknown = exception.getResponse();
    const body = isObject(response) && !isArray(response) ? response : { message: response };
    const { errorCode } = exception as { errorCode?: unknown };
    return { status: exception.getStatus(), body: { errorCode, ...body } };
  }
  // Parsers and middleware throw `http-errors` or Fastify's errors. Another `statusCode`, such as
  // that of an HTTP client's error, is about some other request.
  if (isObject(exception) && typeof exception.statusCode === 'number') {
    const { statusCode: status, expose, code, message } = exception;
    const isMeant =
      typeof expose === 'boolean' || String(code).startsWith('FST_') || !('stack' in exception);
    if (isMeant && status >= 400 && status < 600)
      return { status, body: expose === false ? {} : { message } };
  }
  return { status: 500, body: {} };
}

/** Describes an exception for a caller. Unless `expose` is set, a 5xx says nothing but its status. */
export function problemOf(exception: unknown, sent: Sent, expose: boolean): Problem {
  const { status, body } = answerTo(exception);
  const title = STATUS_CODES[status] ?? 'Error';
  const trace = expose ? traceOf(exception, MAX_CAUSES) : undefined;
  if (status >= 500) {
    const detail = trace?.message ?? 'The server could not complete the request.';
    return { status, title, detail, violations: [], extensions: {}, trace };
  }

  const { cause } = exception as { cause?: unknown };
  if (cause instanceof Error && cause.name === 'InputError') {
    const { message, source } = cause as InputError;
    return {
      status,
      title,
      detail: message,
      violations: [{ message, source }],
      extensions: {},
      trace,
    };
  }

  const { message, detail, errors, error } = body;
  const isInvalid = status === 400 || status === 422;
  const { inputs } = sent;
  const listed = isArray(message) || isInvalid ? violationsOf(message, sent) : [];
  const further = isInvalid
    ? violationsOf(errors ?? validatorErrorsOf(exception), sent)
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
    extensions: withoutSecrets(projector.json(without(body, spent))) as JsonObject,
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
