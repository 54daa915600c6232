import type { Input } from '../forms/inputs.js';
import type { Violation } from '../model/failure.js';
import { isArray, isObject, listOf, valueAt } from '../support/objects.js';

/** class-validator's `address.city must…`, its two other openings, and Standard Schema's `a.b: …`. */
const UNKNOWN_PROPERTY = /^(?:(\S+)\.)?property (.+) should not exist$/;
const OPENING = /^(?:(\S+)\.)?(?:each value in )?(?:nested property )?([^\s:]+)[\s:]/;

/** A request's form, and the body that it was sent with. */
export interface Sent {
  readonly inputs: readonly Input[];
  readonly body: unknown;
  /** What the app's own filter would show, though the exception's response lacks it. */
  readonly validatorErrors?: unknown;
}

const MAX_DEPTH = 16;

/** The errors that nestjs-i18n keeps on its exception, and not in the response. */
export function validatorErrorsOf(exception: unknown): unknown {
  const errors = valueAt(exception, ['errors']);
  return isArray(errors) ? errors.filter((it) => isObject(it) && 'property' in it) : undefined;
}

/** The messages in an object that has the form's own fields for keys. */
export function keyedViolations(errors: unknown, sent: Sent): Violation[] {
  if (isArray(errors)) return [];
  return violationsOf(errors, sent).filter(({ field = '' }) =>
    sent.inputs.some((it) => `${field}.`.startsWith(`${it.field.name}.`)),
  );
}

/**
 * Finds the fields in what Nest's validation pipes throw: a list of messages, messages grouped by
 * field, or the validators' own error objects. Of those only names and messages are read, since
 * they also hold the values that were sent.
 */
export function violationsOf(message: unknown, { inputs, body }: Sent): Violation[] {
  return collect(message, inputs, '').flatMap((it): Violation | [] => {
    if (!it.field) return it;
    const field = nameOnWire(it.field, inputs);
    // What repeats a field's value is no message about it, and may be a password.
    if (valueAt(body, field.split('.')) === it.message) return [];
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
  // The pipe of `@Body('key')` knows nothing of that key.
  for (const skipped of [0, 1]) {
    for (const { keys, groups, field } of inputs) {
      const own = keys.slice(groups[0]?.isWrapper ? skipped : 0).join('.');
      if (`${property}.`.startsWith(`${own}.`)) return field.name + property.slice(own.length);
    }
  }
  return property;
}

function collect(message: unknown, inputs: readonly Input[], prefix: string): Violation[] {
  if (isArray(message)) return message.flatMap((it) => fromEntry(it, inputs, prefix));
  if (!isObject(message) || prefix.split('.').length > MAX_DEPTH) return [];
  return Object.entries(message).flatMap(([key, said]) => {
    const field = prefix + key;
    const isOuter = inputs.some(
      ({ keys, entries }) =>
        keys.join('.').startsWith(`${field}.`) ||
        (entries && `${field}.`.startsWith(`${keys.join('.')}.`)),
    );
    return listOf(said).flatMap((it): Violation[] => {
      if (isOuter && isObject(it) && !isArray(it)) return collect(it, inputs, `${field}.`);
      // Of an object only the message is read, as it may hold the value too.
      const text = isObject(it) ? (it.message ?? it.msg) : it;
      if (typeof text !== 'string') return [];
      // Some apps join the field's name and the rule's.
      const named = fieldIn(text, inputs);
      return [
        {
          field:
            named && /^[a-z]+[A-Z]/.test(field.slice(named.length)) && field.startsWith(named)
              ? named
              : field,
          message: text,
        },
      ];
    });
  });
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
    ? Object.values(entry.constraints).map(withoutArguments)
    : [entry.message].flat();
  return [
    ...texts.flatMap((message) =>
      typeof message !== 'string' ? [] : field ? { field, message } : { message },
    ),
    ...collect(entry.children, inputs, `${field}.`),
  ];
}

/** Until its filter has run, a message of nestjs-i18n is `key|{"value":…}`. */
function withoutArguments(message: unknown): unknown {
  return typeof message === 'string' ? message.replace(/\|\{.*/s, '') : message;
}

/** The pipes drop the field's name and keep the message, so the message has to tell. */
function fieldIn(message: string, inputs: readonly Input[]): string | undefined {
  const unknown = UNKNOWN_PROPERTY.exec(message);
  if (unknown) return unknown.slice(1).filter(Boolean).join('.');

  const custom = inputs.filter(({ keys, groups, messages }) =>
    messages.some((it) =>
      [0, groups[0]?.isWrapper ? 1 : 0].some(
        (start) => message === [...keys.slice(start, -1), it].join('.'),
      ),
    ),
  );
  if (custom.length === 1) return custom[0]?.keys.join('.');
  const opening = OPENING.exec(message)?.slice(1).filter(Boolean).join('.');
  const root = opening?.split('.')[0];
  return inputs.some(
    ({ keys, groups }) => keys[0] === root || (groups[0]?.isWrapper && keys[1] === root),
  )
    ? opening
    : undefined;
}
