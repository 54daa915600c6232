import type { Failure, Violation } from '../model/failure.js';
import type { Body } from '../model/format.js';
import { encodeUnsafe, encodeValue, pointerStep } from '../support/url.js';
import { extensions, members, more } from './json-text.js';

const PROBLEM_MEMBERS = ['type', 'title', 'status', 'detail', 'instance', '_links', '_templates'];

/** An absolute URI or a full path, as RFC 9457 recommends. A bare word means something else. */
const isUri = (value: unknown): value is string =>
  typeof value === 'string' && /^(?:[a-z][a-z\d+.-]*:|\/)\S+$/i.test(value);

/**
 * A problem's members by RFC 9457, with `errors` as in that document's own example. An exception
 * that names its own `type` keeps it, and its `title`.
 */
export function problemDetails({ problem, request }: Failure): object {
  const { title, status, detail, violations, trace } = problem;
  const own = problem.extensions;
  return {
    type: isUri(own.type) ? own.type : 'about:blank',
    title: isUri(own.type) && typeof own.title === 'string' ? own.title : title,
    status,
    detail,
    instance: isUri(own.instance) ? own.instance : request.href,
    ...extensions(own, PROBLEM_MEMBERS),
    ...(violations.length > 0 && { errors: violations.map(error) }),
    ...(trace && { trace }),
  };
}

function error({ field, message, source }: Violation): object {
  if (source)
    return {
      detail: message,
      field,
      ...source,
      pointer: source.pointer === undefined ? undefined : `#${encodeUnsafe(source.pointer)}`,
    };
  const segment = (name: string): string => encodeValue(pointerStep(name));
  return {
    detail: message,
    field,
    pointer: field && `#/${field.split('.').map(segment).join('/')}`,
  };
}

/** An `application/problem+json` body. `added` holds further members. */
export function writeProblem(failure: Failure, added = ''): Body {
  return {
    mediaType: 'application/problem+json',
    text: `{${members(problemDetails(failure))}${more(added)}}`,
  };
}
