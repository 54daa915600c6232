import type { Choices, ChoicesSource } from '../decorators/field.decorator.js';
import type { Choice, Field } from '../model/form.js';
import { isArray, isObject } from '../support/objects.js';
import type { Class, Draft } from '../support/types.js';
import { titleCase } from '../support/words.js';

/** What is known of one input, whichever library described it. */
export interface Shape extends Partial<Draft<Omit<Field, 'name' | 'fields' | 'default'>>> {
  default?: unknown;
  /** The members of an object, or of each object in a list. */
  members?: Map<string, Shape>;
  /** Says `false` of a value that validation is sure to refuse. `null` is for `nullable` to tell. */
  accepts?: (value: unknown) => boolean;
  /** Whether the object that holds it refuses the members that it does not know. */
  isStrict?: boolean;
  /** Whether `null` passes validation. */
  nullable?: boolean;
  /** Whether the app parses the value itself, and so expects the text that was sent. */
  selfParsed?: boolean;
  /** What the app's own parsing takes, if that is known: the value itself, or its text in some spelling. */
  takes?: 'value' | 'text' | 'json' | 'commas';
  /** For a time: whether the app makes a `Date` of it, or keeps text that has to name its zone. */
  time?: 'date' | 'zoned';
  /** Whether it is known only from documentation or a file interceptor, and nothing validates it. */
  isOnlyDescribed?: boolean;
  /** Whether it is the key in `@Body('key')`, which may hold the whole resource. */
  isWrapper?: boolean;
  /** The resource that `@LinkTo` on it names. */
  target?: Class;
  /** Whether validation expects a web `File`. */
  wantsFile?: boolean;
  choicesSource?: ChoicesSource;
  /** Its property, if that has another name than the field. */
  key?: string;
  /** The messages that its validators were given. */
  messages?: readonly string[];
}

const BUILT_IN = new Map<unknown, Shape>([
  [String, { valueType: 'string' }],
  [Number, { valueType: 'number' }],
  [Boolean, { valueType: 'boolean' }],
  [Date, { valueType: 'string', type: 'datetime-local', time: 'date' }],
  [Array, { multiple: true }],
  [Set, { multiple: true }],
  [Map, { valueType: 'object' }],
  [Object, {}],
  // What the TypeScript compiler writes for a class that came by `import type`.
  [Function, {}],
  [undefined, {}],
]);

/** What a TypeScript type says; `undefined` for a class of the app's. */
export function builtInShape(type: Class | undefined): Shape | undefined {
  return BUILT_IN.get(type);
}

/** An enum's members, without the reverse entries that TypeScript adds for numbers. */
export function enumEntries<T>(values: Readonly<Record<string, T>>): [string, T][] {
  return Object.entries(values).filter(([key, value]) => {
    const forward = typeof value === 'string' ? values[value] : undefined;
    return !(typeof forward === 'number' && String(forward) === key);
  });
}

/** Gives each choice a title: its own, a numeric enum's key, or the value in words. */
export function toChoices(input: Choices): Choice[] {
  const titled = (value: Choice['value'], title?: string): Choice => ({
    value,
    title: title ?? (typeof value === 'string' ? titleCase(value) || value : String(value)),
  });
  if (isArray(input)) {
    return input.map((it) => (isObject(it) ? titled(it.value, it.title) : titled(it)));
  }
  return enumEntries(input).map(([key, value]) =>
    titled(value, typeof value === 'number' ? titleCase(key) : undefined),
  );
}

/**
 * Turns a regular expression that may match anywhere into one for the whole value, as HTML and
 * HAL-FORMS read it. Flags cannot be carried, so one that has them gives no pattern rather than a
 * stricter one.
 */
export function toPattern(source: string, flags = ''): string | undefined {
  if (/[ims]/.test(flags)) return undefined;
  try {
    // Clients compile it without flags.
    new RegExp(source);
  } catch {
    return undefined;
  }
  if (/\\[pP]\{|\\u\{/.test(source)) return undefined;
  return isAnchored(source) ? source : `[\\s\\S]*(?:${source})[\\s\\S]*`;
}

function isAnchored(source: string): boolean {
  let outer = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, 'x');
  while (/\([^()]*\)/.test(outer)) outer = outer.replace(/\([^()]*\)/g, 'x');
  return outer.split('|').every((branch) => branch.startsWith('^') && branch.endsWith('$'));
}

/** A value as a number's validation gets it: text that spells one may well be converted first. */
export function asNumber(value: unknown): unknown {
  return typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value) ? Number(value) : value;
}
