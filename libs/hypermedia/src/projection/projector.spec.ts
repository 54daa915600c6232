import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { isoDate } from './iso-date.js';
import { Projector } from './projector.js';

const KEYS = ['a', 'b', 'c', '_d', 'e'];
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const groups = fc.subarray(['x', 'y']);
const version = maybe(fc.integer({ min: 1, max: 3 }));
const direction = fc.constantFrom({}, {}, { toPlainOnly: true }, { toClassOnly: true });
const gate = fc.record({ groups: maybe(groups), since: version, until: version });

const member = fc.record({
  kind: fc.constantFrom('field', 'field', 'getter', 'method'),
  exclude: fc.oneof(fc.constant(undefined), fc.constant(undefined), direction),
  expose: maybe(fc.record({ renamed: fc.boolean(), gate, direction })),
  transforms: fc.array(fc.record({ gate: maybe(gate), direction }), { maxLength: 2 }),
  type: fc.constantFrom(undefined, undefined, 'nested', String, Number, Boolean),
});
const description = fc.record({
  strategy: fc.constantFrom(undefined, undefined, Exclude, Expose),
  members: fc.dictionary(fc.constantFrom(...KEYS), member),
});
const options = fc.record(
  {
    groups,
    version: fc.integer({ min: 1, max: 3 }),
    strategy: fc.constantFrom('excludeAll', 'exposeAll'),
    excludeExtraneousValues: fc.boolean(),
    excludePrefixes: fc.constant(['_']),
  },
  { requiredKeys: [] },
);
const scalar = fc.oneof(fc.string(), fc.integer(), fc.boolean(), fc.constantFrom(null, undefined));
const values = (inner) =>
  fc.dictionary(fc.constantFrom(...KEYS, 'other'), inner, { noNullPrototype: true });

/** Makes the class that a description stands for. */
function define({ strategy, members }, Parent, Nested) {
  class Defined extends Parent {}
  strategy?.()(Defined);
  for (const [key, { kind, exclude, expose, transforms, type }] of Object.entries(members)) {
    const decorate = (decorator) => decorator(Defined.prototype, key);
    const compute = function () {
      return `${key} of ${typeof this.other}`;
    };
    if (kind !== 'field')
      Object.defineProperty(
        Defined.prototype,
        key,
        kind === 'getter' ? { get: compute } : { value: compute },
      );
    if (exclude) decorate(Exclude(exclude));
    if (expose)
      decorate(
        Expose({
          name: expose.renamed ? `${key}_name` : undefined,
          ...expose.gate,
          ...expose.direction,
        }),
      );
    transforms.forEach((it, i) => {
      const change = ({ value, obj }) =>
        typeof value === 'string' ? `${value}+${i}${typeof obj.a}` : value;
      decorate(Transform(change, { ...it.gate, ...it.direction }));
    });
    if (type === 'nested' && Nested) decorate(Type(() => Nested));
    if (typeof type === 'function') decorate(Type(() => type));
  }
  return Defined;
}

const instance = (type, own) => Object.setPrototypeOf({ ...own }, type.prototype);

it('projects as instanceToPlain does', () => {
  const nested = fc.record({
    own: values(scalar),
    as: fc.constantFrom('instance', 'plain', 'list', 'set'),
  });
  const own = values(fc.oneof(scalar, fc.date({ noInvalidDate: true }), nested));
  let shown = 0;
  const property = fc.property(
    description,
    description,
    description,
    own,
    options,
    (inner, base, top, given, chosen) => {
      const Nested = define(inner, class {}, undefined);
      const Top = define(top, define(base, class {}, Nested), Nested);
      const build = (it) => {
        if (!it?.as) return it;
        const made = instance(Nested, it.own);
        return { instance: made, plain: it.own, list: [made, null], set: new Set([made]) }[it.as];
      };
      const value = instance(
        Top,
        Object.fromEntries(Object.entries(given).map(([key, it]) => [key, build(it)])),
      );
      const expected = JSON.stringify(instanceToPlain(value, chosen));
      expect(JSON.stringify(new Projector(chosen).json(value))).toBe(expected);
      if (expected !== '{}') shown++;
    },
  );
  const numRuns = globalThis.IS_LONG ? 5000 : 1000;
  fc.assert(property, { seed: 20_261_220, numRuns });
  expect(shown).toBeGreaterThan(numRuns / 2);
});

it('writes the discriminator, and hides by the subtype in a row too', () => {
  class Cat {
    @Exclude() secret = 1;
    lives = 9;
  }
  class Home {
    @Type(() => Object, {
      discriminator: { property: 'kind', subTypes: [{ name: 'cat', value: Cat }] },
    })
    pets = [new Cat(), { kind: 'cat', secret: 1 }];
  }
  expect(new Projector({}).json(new Home())).toEqual({
    pets: [{ lives: 9, kind: 'cat' }, { kind: 'cat' }],
  });
});

it('hides what instanceToPlain lets slip: in a Map, and in a subclass under @Type', () => {
  class Base {}
  class Sub extends Base {
    @Exclude() secret = 1;
  }
  class Holder {
    map = new Map([['a', new Sub()]]);
    @Type(() => Base) sub = new Sub();
  }
  expect(new Projector({}).json(new Holder())).toEqual({ map: { a: {} }, sub: {} });
});

it('writes a date as toJSON does', () => {
  const usual = fc.date({ min: new Date(0), max: new Date('9999-12-31T23:59:59.999Z') });
  const edges = ['2000-02-29', '2100-02-28T23:59:59.999Z', '2100-03-01', '2400-12-31'].map((it) => [
    new Date(it),
  ]);
  const property = fc.property(
    fc.oneof(usual, fc.date()),
    (date) => isoDate(date) === date.toJSON(),
  );
  fc.assert(property, { seed: 20_261_220, numRuns: 20_000, examples: edges });
});
