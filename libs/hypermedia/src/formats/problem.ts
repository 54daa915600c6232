import type { Failure, Violation } from '../model/failure.js';
import type { Body } from '../model/format.js';
import { encodeValue } from '../support/url.js';
import { extensions, members, more } from './json-text.js';

const PROBLEM_MEMBERS = ['type', 'title', 'status', 'detail', 'instance', '_links', '_templates'];

/** A problem's members by RFC 9457, with `errors` as in that document's own example. */
export function problemDetails({ problem, request }: Failure): object {
  const { title, status, detail, violations, trace } = problem;
  return {
    type: 'about:blank',
    title,
    status,
    detail,
    instance: request.href,
    ...extensions(problem.extensions, PROBLEM_MEMBERS),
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
      pointer: source.pointer === undefined ? undefined : `#${source.pointer}`,
    };
  const segment = (name: string): string =>
    encodeValue(name.replace(/~/g, '~0').replace(/\//g, '~1'));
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
