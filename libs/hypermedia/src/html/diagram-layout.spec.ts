import fc from 'fast-check';
import { layoutOf } from './diagram-layout.js';

const STATES = [...'abcdefghijk'];
const state = fc.constantFrom(...STATES);
const steps = fc.array(
  fc.record({ from: fc.uniqueArray(state, { minLength: 1, maxLength: 5 }), to: state }),
  { maxLength: 14 },
);

function layOut(first, all) {
  const named = all.map((it, i) => ({ ...it, name: `s${i}`, title: `s${i}` }));
  const layout = layoutOf({ first, states: STATES, steps: named });
  return { ...layout, yOf: (name) => layout.boxes.find((it) => it.lines[0] === name).y };
}

it('draws the first state above all others, and each arrow from its source to its target', () => {
  const holds = (first, all) => {
    const { boxes, arrows, yOf } = layOut(first, all);
    expect(boxes.filter((it) => it.y <= yOf(first)).map((it) => it.lines[0])).toEqual([first]);
    for (const { from, to, points } of arrows)
      expect(Math.sign(points.at(-1).y - points[0].y)).toBe(Math.sign(to.y - from.y));
  };
  fc.assert(fc.property(state, steps, holds), { seed: 20_261_224, numRuns: 100 });
});

it('draws an end below the states that lead to it', () => {
  const chain = ['ab', 'bc', 'cd', 'ca'].map(([from, to]) => ({ from: [from], to }));
  const { yOf } = layOut('a', [{ from: ['a', 'b', 'd'], to: 'e' }, ...chain]);
  expect([...'edcba'].sort((x, y) => yOf(x) - yOf(y)).join('')).toBe('abcde');
});
