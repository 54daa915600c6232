import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const sources = readdirSync('libs', { recursive: true })
  .map((file) => join('libs', file))
  .filter((file) => /(?<!\.spec|\.d)\.tsx?$/.test(file));

/** Each file's own imports, those of types too. */
const graph = new Map(
  sources.map((file) => [
    file,
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import |import\([^']*)'(\.[^']*)\.js'/g)].map(
      ([, path]) => sources.find((it) => it.replace(/\.tsx?$/, '') === join(dirname(file), path)),
    ),
  ]),
);

function cyclesIn(imports) {
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) return [[...path.slice(path.indexOf(file)), file].join(' → ')];
    if (done.has(file)) return [];
    done.add(file);
    return imports.get(file).flatMap((next) => visit(next, [...path, file]));
  };
  return [...imports.keys()].flatMap((file) => visit(file, []));
}

it('has no import cycles', () => {
  expect(cyclesIn(new Map(Object.entries({ a: ['b'], b: ['a'] })))).toEqual(['a → b → a']);
  expect(cyclesIn(graph)).toEqual([]);
});

it('has no file that nothing imports, but the entry points', () => {
  const imported = new Set([...graph.values()].flat());
  expect(
    sources.filter((file) => !imported.has(file) && !/(index|swagger|cli)\.ts$/.test(file)),
  ).toEqual([]);
});
