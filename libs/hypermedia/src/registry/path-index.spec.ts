import fc from 'fast-check';
import { PathIndex } from './path-index.js';
import { parsePath, pathPattern } from './path-template.js';

const pathOf = (...segments) =>
  fc
    .array(fc.constantFrom('a', 'B', 'a.json', ...segments), { maxLength: 3 })
    .map((it) => `/${it.join('/')}`);
const routes = fc.array(pathOf(':id', ':name.json', '*rest', 'x*rest', 'a{/:id}'), {
  maxLength: 12,
});

it('finds what testing each template would', () => {
  let hits = 0;
  const same = (paths, target, end) => {
    const templates = paths.flatMap((it) => parsePath(it));
    const expected = templates.filter((it) => pathPattern(it).test(target + end));
    expect(new PathIndex(templates.map((it) => [it, it])).find(target + end)).toEqual(expected);
    hits += expected.length;
  };
  fc.assert(fc.property(routes, pathOf('A', 'b', '7', 'xy', ''), fc.constantFrom('', '/'), same), {
    seed: 1,
    numRuns: 2000,
  });
  expect(hits).toBeGreaterThan(500);
});
