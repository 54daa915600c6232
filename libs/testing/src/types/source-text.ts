/* Text from the API as parts of a TypeScript file, in which it stays text. */

const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A string, a number or a boolean as a literal type. */
export function literal(value: unknown): string {
  if (typeof value === 'boolean' || (typeof value === 'number' && Number.isFinite(value)))
    return String(value);
  return JSON.stringify(String(value)).replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    escape,
  );
}

/** A comment on one line, with its line break. An `@` could start a directive for the compiler. */
export function comment(text: unknown): string {
  if (typeof text !== 'string' || text.trim() === '') return '';
  const safe = text
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
    .replaceAll('*/', '*\\/')
    .replaceAll('@', '\\@');
  return `/** ${safe.trim()} */\n`;
}

/** One member of an object type. */
export interface Member {
  readonly key: string;
  readonly type: string;
  readonly isOptional?: boolean;
  readonly description?: string;
}

/** An object type. Of two members with one key, the first counts. */
export function objectType(members: readonly Member[], empty = 'Record<never, never>'): string {
  const lines = members
    .filter((it, i) => members.findIndex(({ key }) => key === it.key) === i)
    .map(({ key, type, isOptional, description }) => {
      const name = /^[a-z_$][\w$]*$/i.test(key) ? key : literal(String(key));
      return `${comment(description)}${name}${isOptional ? '?' : ''}: ${type};`;
    });
  return lines.length === 0 ? empty : `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`;
}

/** Hands out the names of types, each once. */
export class TypeNames {
  readonly #taken: Set<string>;

  constructor(reserved: readonly string[]) {
    this.#taken = new Set(reserved);
  }

  /** A name in PascalCase, so that it is no keyword. */
  take(text: string): string {
    const words = String(text).match(/[a-z\d]+/gi) ?? [];
    const stem = words
      .map((it) => it.charAt(0).toUpperCase() + it.slice(1))
      .join('')
      .replace(/^(?![A-Z])/, 'Resource');
    let name = stem;
    for (let i = 2; this.#taken.has(name); i++) name = `${stem}${i}`;
    this.#taken.add(name);
    return name;
  }
}
