import type { Format } from './format.js';

const YIELDS = Symbol.for('nestjs-hypermedia:yields');

/** Marks a format of `allFormats()` that an app may have written for itself, and listed beside those. */
export function yielding(format: Format): Format {
  return Object.assign(format, { [YIELDS]: true });
}

/** Without each such format whose name or media type another has. */
export function withoutYielded(formats: readonly Format[]): Format[] {
  const clashes = (a: Format, b: Format): boolean =>
    a.name === b.name || a.mediaTypes.some((it) => b.mediaTypes.includes(it));
  return formats.filter(
    (it) => !(YIELDS in it && formats.some((other) => !(YIELDS in other) && clashes(it, other))),
  );
}
