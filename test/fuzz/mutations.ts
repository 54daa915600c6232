import fc from 'fast-check';

/** One of some words. */
export const word = (text) => fc.constantFrom(...text.split(' '));

/** Some parts with a separator between them. */
export const joined = (part, separator, maxLength = 4) =>
  fc.array(part, { minLength: 1, maxLength }).map((it) => it.join(separator));

/** The parts' texts in a row. A string stands for itself. */
export const row = (...parts) =>
  fc
    .tuple(...parts.map((it) => (typeof it === 'string' ? fc.constant(it) : it)))
    .map((it) => it.join(''));

/** The part, or nothing. */
export const maybe = (part) => fc.oneof(fc.constant(''), part);

/** Names that mean something to JavaScript. */
export const trap = word(
  '__proto__ constructor prototype toString valueOf toJSON then length hasOwnProperty 0 1 -1 4294967294',
);

const splinter = fc.oneof(
  fc.constantFrom(...'"\\,;=:/.[]{}%&+*?#@<>- \t\r\n\0é\ud800\uFEFF\uFFFD'),
  word('%00 %ff %2e %E0%A4%A %ED%A0%80 %0d%0a 1e999 NaN null $& ../'),
  trap,
);

const edit = fc.record({
  at: fc.nat(9999),
  cut: fc.nat(3),
  insert: maybe(splinter),
  times: fc.constantFrom(1, 1, 1, 1, 2, 300),
});

/** Texts of a grammar, half of them with a few pieces cut out, put in or repeated. */
export const mutated = (grammar) =>
  fc
    .tuple(grammar, fc.oneof(fc.constant([]), fc.array(edit, { minLength: 1, maxLength: 3 })))
    .map(([text, edits]) =>
      edits.reduce((it, { at, cut, insert, times }) => {
        const i = at % (it.length + 1);
        return it.slice(0, i) + (insert || it.slice(i, i + 8)).repeat(times) + it.slice(i + cut);
      }, text),
    );

/** JSON text with this many levels of arrays, or of objects with one key. */
export const nested = (levels, key?) =>
  key
    ? `${`{"${key}":`.repeat(levels)}1${'}'.repeat(levels)}`
    : '['.repeat(levels) + ']'.repeat(levels);

/** Any small JSON value, with the given names and texts among its own. */
export function jsonOf(names, texts) {
  const leaf = fc.oneof(
    fc.constantFrom(null, true, false, 0, 1, -1, 1.5, 2 ** 32 - 1, 1e308, '', [], {}),
    mutated(texts),
  );
  const around = (inner) =>
    fc.oneof(
      leaf,
      fc.array(inner, { maxLength: 3 }),
      fc.array(fc.tuple(fc.oneof(names, trap), inner), { maxLength: 3 }).map(Object.fromEntries),
    );
  return around(around(leaf));
}

const DEEP = /"<(\d+) levels of (\w*)>"/g;
const deep = row('<', word('100 129 5000'), ' levels of ', maybe(word('a value children')), '>');

/** The JSON text of documents in which a few members are replaced, added or deeply nested. */
export function mutatedJson(documents, names, values) {
  const change = fc.record({
    at: fc.nat(9999),
    name: fc.option(fc.oneof(names, trap), { freq: 2 }),
    value: fc.oneof({ arbitrary: values, weight: 8 }, { arbitrary: deep, weight: 1 }),
  });
  return fc.tuple(documents, fc.array(change, { maxLength: 3 })).map(([document, changes]) => {
    const root = { document: JSON.parse(JSON.stringify(document)) };
    const places = placesIn(root);
    for (const { at, name, value } of changes) {
      const [holder, key] = places[at % places.length];
      const isNew = name !== null && holder !== root && !Array.isArray(holder);
      Object.defineProperty(holder, isNew ? name : key, {
        value,
        enumerable: true,
        configurable: true,
      });
    }
    return JSON.stringify(root.document).replace(DEEP, (_, levels, key) => nested(+levels, key));
  });
}

const placesIn = (holder) =>
  typeof holder === 'object' && holder !== null
    ? Object.keys(holder).flatMap((key) => [[holder, key], ...placesIn(holder[key])])
    : [];
