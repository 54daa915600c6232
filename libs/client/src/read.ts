import type { Bag, Document } from './document.js';
import { DocumentError, ResponseError } from './errors.js';
import { readHal } from './read-hal.js';
import { readHan } from './read-han.js';
import { readSiren } from './read-siren.js';
import { bag, bags, isBag, parseJson, text, texts } from './reading.js';

/** Reads a document by its media type or, as HAN has none of its own, by its members. */
export function readDocument(body: unknown, base: string | undefined, type = ''): Document {
  if (!isBag(body)) throw new DocumentError('The document is not a JSON object.');
  const place = { base, depth: 0 };
  if (/siren/i.test(type)) return readSiren(body, place);
  if (/[/.]hal[+-]/i.test(type) || '_links' in body || '_embedded' in body)
    return readHal(body, place);
  if ('han_version' in body) return readHan(body, place);
  if (['class', 'links', 'entities', 'actions'].some((key) => Array.isArray(body[key])))
    return readSiren(body, place);
  throw new DocumentError(
    `The document${base ? ` at ${base}` : ''} is not HAN, Siren or HAL${type && `, but ${type}`}.`,
  );
}

/** Reads problem details, a Siren or HAN error, or Nest's own. */
export function readError(status: number, source: string): ResponseError {
  const body = parseJson(source);
  const { properties, ...outer } = bag(body);
  const all: Bag = { ...bag(outer.custom), ...outer, ...bag(properties) };
  const { detail, message, errors, violations, title, state, possible } = all;
  const faults = [
    ...bags(errors ?? violations),
    ...(Array.isArray(message) ? texts(message).map((it): Bag => ({ message: it })) : []),
  ].map((it) => ({
    // Spring Data REST and API Platform have their own words for it.
    field:
      text(it.field ?? it.property ?? it.propertyPath) ??
      text(it.pointer)?.replace(/^#?\//, '').replaceAll('/', '.'),
    message: text(it.detail) ?? text(it.message) ?? text(it.name) ?? '',
  }));
  const said =
    text(detail) ?? text(message) ?? (faults.map((it) => it.message).join('; ') || text(title));
  // HAN has one list for every kind of error.
  const fields =
    status === 400 || status === 422 ? faults : faults.filter((it) => it.field !== undefined);
  return new ResponseError(
    said ? `${status}: ${said}` : `The server answered ${status}.`,
    status,
    fields.map(({ field, message }) => ({ field, message: withoutName(message, field) })),
    body ?? source,
    text(state),
    texts(possible),
  );
}

/** A validator's `address.city must be…` as `must be…`, to stand beside its field. */
function withoutName(message: string, field = ''): string {
  const [opening = '', outer = '', each = '', name = ''] =
    /^(\S+\.)?(?:(each value )in )?(?:(?:nested )?property )?([^\s:]+):? (?=\S)/.exec(message) ??
    [];
  const isNamed = name !== '' && `.${field}`.endsWith(`.${outer}${name}`);
  return isNamed ? each + message.slice(opening.length) : message;
}
