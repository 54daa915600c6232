import type { Failure } from '../../model/failure.js';
import type { Body } from '../../model/format.js';
import type { Json, JsonObject } from '../../model/json.js';
import { isArray } from '../../support/objects.js';
import { problemDetails } from '../problem.js';
import { DECLARATION, element, escaped, isName } from './text.js';

/** By RFC 9457's appendix B, in which the entries of a list are `<i>`. */
function contentOf(value: Json): string {
  if (isArray(value)) return value.map((it) => element('i', {}, contentOf(it))).join('');
  if (typeof value !== 'object' || value === null) return escaped(String(value ?? ''));
  return Object.entries(value)
    .map(([key, it]) =>
      isName(key)
        ? element(key, {}, contentOf(it))
        : element('property', { name: key }, contentOf(it)),
    )
    .join('');
}

/** An `application/problem+xml` body, with what can be done instead. */
export function writeXmlProblem(failure: Failure): Body {
  const instead = [
    ...failure.links.map(({ relation, href }) => ({ rel: relation.name, method: 'GET', href })),
    ...failure.actions.map(({ form, href }) => ({ rel: form.name, method: form.method, href })),
  ];
  const details = { ...problemDetails(failure), ...(instead.length > 0 && { instead }) };
  const content = contentOf(JSON.parse(JSON.stringify(details)) as JsonObject);
  return {
    mediaType: 'application/problem+xml',
    text: DECLARATION + element('problem', { xmlns: 'urn:ietf:rfc:7807' }, content),
  };
}
