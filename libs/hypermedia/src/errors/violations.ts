import type { Input } from '../forms/inputs.js';
import type { Violation } from '../model/failure.js';
import { isArray, isObject } from '../support/objects.js';

/** class-validator's `address.city must…`, its two other openings, and Standard Schema's `a.b: …`. */
const UNKNOWN_PROPERTY = /^(?:(\S+)\.)?property (.+) should not exist$/;
const OPENING = /^(?:(\S+)\.)?(?:each value in )?(?:nested property )?([^\s:]+)[\s:]/;

/**
 * Finds the fields in what Nest's validation pipes throw: a list of messages, messages grouped by
 * field, or the validators' own error objects. Of those only names and messages are read, since
 * they also hold the values that were sent.
 */
export function violationsOf(message: unknown, inputs: readonly Input[]): Violation[] {
  return collect(message, inputs, '').map((it) => {
    if (!it.field) return it;
    const field = nameOnWire(it.field, inputs);
    const isQuery = inputs.some(
      (input) => input.location === 'query' && input.field.name === field,
    );
    return isQuery ? { ...it, field, source: { parameter: field } } : { ...it, field };
  });
}

/** Marks the violations whose field is a query parameter that no form declares. */
export function withParameters(
  violations: readonly Violation[],
  isParameter: (name: string) => boolean,
): Violation[] {
  return violations.map((it) =>
    !it.source && it.field && isParameter(it.field)
      ? { ...it, source: { parameter: it.field } }
      : it,
  );
}

/** Validators know a field by its property, which `@Expose` may have renamed. */
function nameOnWire(property: string, inputs: readonly Input[]): string {
  const input = inputs.find(({ keys }) => `${property}.`.startsWith(`${keys.join('.')}.`));
  return input ? input.field.name + property.slice(input.keys.join('.').length) : property;
}

function collect(message: unknown, inputs: readonly Input[], prefix: string): Violation[] {
  if (isArray(message)) return message.flatMap((it) => fromEntry(it, inputs, prefix));
  if (!isObject(message)) return [];
  return Object.entries(message).flatMap(([field, texts]) =>
    (isArray(texts) ? texts : []).flatMap((text) =>
      typeof text === 'string' ? { field, message: text } : [],
    ),
  );
}

function fromEntry(entry: unknown, inputs: readonly Input[], prefix: string): Violation[] {
  if (typeof entry === 'string') {
    const field = fieldIn(entry, inputs);
    return [field === undefined ? { message: entry } : { field, message: entry }];
  }
  if (!isObject(entry)) return [];
  const name =
    entry.property ?? entry.field ?? (isArray(entry.path) ? entry.path.join('.') : entry.path);
  const field = typeof name === 'string' && name !== '' ? prefix + name : undefined;
  const texts = isObject(entry.constraints)
    ? Object.values(entry.constraints)
    : [entry.message].flat();
  return [
    ...texts.flatMap((message) =>
      typeof message !== 'string' ? [] : field ? { field, message } : { message },
    ),
    ...collect(entry.children, inputs, `${field}.`),
  ];
}

/** The pipes drop the field's name and keep the message, so the message has to tell. */
function fieldIn(message: string, inputs: readonly Input[]): string | undefined {
  const unknown = UNKNOWN_PROPERTY.exec(message);
  if (unknown) return unknown.slice(1).filter(Boolean).join('.');

  const custom = inputs.filter(({ keys, messages }) =>
    messages.some((it) => message === [...keys.slice(0, -1), it].join('.')),
  );
  if (custom.length === 1) return custom[0]?.keys.join('.');
  const opening = OPENING.exec(message)?.slice(1).filter(Boolean).join('.');
  const root = opening?.split('.')[0];
  return inputs.some(({ keys }) => keys[0] === root) ? opening : undefined;
}
