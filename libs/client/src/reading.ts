import { StdUriTemplate } from '@std-uritemplate/std-uritemplate';
import type { Action, Bag, Control, Field, Link } from './document.js';
import { DocumentError, HypermediaError } from './errors.js';

/* The readers are lenient: what they do not understand is kept as an extension, or passed over. */

const MAX_DEPTH = 100;

/** Where in a response a reader is. */
export interface Place {
  /** The URL that relative ones start from. */
  readonly base: string | undefined;
  readonly depth: number;
}

/** The place one level further in. */
export function within({ base, depth }: Place): Place {
  if (depth >= MAX_DEPTH)
    throw new DocumentError(`The document is more than ${MAX_DEPTH} levels deep.`);
  return { base, depth: depth + 1 };
}

/** Whether a value is an object, and no array. */
export const isBag = (value: unknown): value is Bag =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The value if it is an object, else an empty one. */
export const bag = (value: unknown): Bag => (isBag(value) ? value : {});

/** The objects among one value or several. */
export const bags = (value: unknown): Bag[] => [value].flat().filter(isBag);

/** The value if it is a string. */
export const text = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : undefined;

/** The strings among one value or several. */
export const texts = (value: unknown): string[] =>
  [value].flat().filter((it) => typeof it === 'string');

/** `Update User` as `update-user`. */
export const slug = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1-$2')
    .trim()
    .replace(/\s+/g, '-')
    .toLowerCase();

/** What follows the prefix of a CURIE, or ends a URI. */
export const shortName = (rel: string): string =>
  (rel.includes(':') && rel.split(/[:/#]/).findLast(Boolean)) || rel;

/** A URL made absolute, if it can be. */
export function resolve(href: string, base: string | undefined): string {
  try {
    return new URL(href, base).href;
  } catch {
    return href;
  }
}

/** Where a link leads, with these values for its variables if it is a template (RFC 6570). */
export function targetOf(
  { href, templated }: Link,
  base: string | undefined,
  values: object = {},
): string {
  if (!templated) return href;
  try {
    return resolve(StdUriTemplate.expand(href, { ...values }), base);
  } catch (error) {
    if (Object.keys(values).length === 0) return href;
    throw new HypermediaError(`${href} cannot be expanded: ${(error as Error).message}`);
  }
}

/** Reads what links and actions have in common. A template is resolved once it is expanded. */
export function control(
  { href, title, class: classes, headers, ...extensions }: Bag,
  { base }: Place,
  isTemplate = false,
): Control {
  const given = Object.entries(bag(headers)).filter(
    (it): it is [string, string] => typeof it[1] === 'string',
  );
  const url = text(href) ?? '';
  return {
    href: isTemplate ? url : resolve(url, base),
    title: text(title),
    classes: texts(classes),
    headers: Object.fromEntries(given),
    ...('requiredHeaders' in extensions && { requiredHeaders: texts(extensions.requiredHeaders) }),
    extensions,
  };
}

/** Reads a link object; none if it has no target. */
export function link({ type, templated, ...rest }: Bag, rels: string[], place: Place): Link[] {
  if (typeof rest.href !== 'string') return [];
  return [
    {
      ...control(rest, place, templated === true),
      rel: shortName(rels[0] ?? ''),
      rels,
      templated: templated === true,
      type: text(type),
    },
  ];
}

/** A field of which only the name and perhaps the value are known. */
export const bareField = (name: string, value?: unknown, fixed = false): Field => ({
  name,
  type: 'text',
  value,
  required: false,
  fixed,
  extensions: {},
});

const NUMBERS = 'min max step minLength maxLength minItems maxItems maxBytes'.split(' ');

/** A field's limits, and what else describes its control. */
export function traitsIn(given: Bag, entries: Field[] = []): Partial<Field> {
  const numbers = NUMBERS.filter((it) => typeof given[it] === 'number');
  const traits = Object.entries({
    pattern: text(given.pattern ?? given.regex),
    placeholder: text(given.placeholder),
    accept: given.accept === undefined ? undefined : texts(given.accept),
    encoding: given.encoding === 'base64' ? given.encoding : undefined,
    multiple: given.multiple === true || undefined,
    fields: entries.length > 0 ? entries : undefined,
  }).filter(([, it]) => it !== undefined);
  return Object.fromEntries([...numbers.map((it) => [it, given[it]] as const), ...traits]);
}

/** Whether an action's whole body is one file. */
export const takesRawFile = ({ contentType, fields }: Action): boolean =>
  fields.length === 0 && !/json|urlencoded|multipart/i.test(contentType);

/** Gives a value that a format could only write as text its type again. */
export function typed(value: unknown, type: string, isList: unknown): unknown {
  if (typeof value !== 'string') return value ?? undefined;
  if (value === '' && type !== 'text' && type !== 'textarea') return undefined;
  if (!isList && !['number', 'range', 'checkbox'].includes(type)) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

/** A list of choices as HAL-FORMS has them, which may be told the names of their members. */
export function choicesIn(
  list: unknown[],
  { valueField, promptField }: Bag,
): NonNullable<Field['options']> {
  return list.map((it) =>
    isBag(it)
      ? { value: it[text(valueField) ?? 'value'], title: text(it[text(promptField) ?? 'prompt']) }
      : { value: it },
  );
}

/** A text's JSON; `undefined` if it is none. */
export function parseJson(source: string): unknown {
  try {
    return JSON.parse(source.replace(/^\uFEFF/, ''));
  } catch {
    return undefined;
  }
}
