import { inspect } from 'node:util';
import {
  ClassSerializerInterceptor,
  Controller,
  ForbiddenException,
  Get,
  SerializeOptions,
} from '@nestjs/common';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { Embed, LinkTo, Page, Resource, Transition } from 'nestjs-hypermedia';
import { FORMATS, make } from '../support/read.js';
import { mapping, serializer } from '../support/serializers.js';
import { runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';

const RUNS = runs(8, 30);
const SEED = Number(process.env.PROPERTY_SEED ?? 20_261_220);

const MEMBERS = {
  plain: [],
  hidden: [Exclude()],
  exposed: [Expose()],
  gated: [Expose({ groups: ['admin'] })],
  renamed: [(prototype, key) => Expose({ name: `${key}_name` })(prototype, key)],
  masked: [Expose(), Transform(({ value }) => value && `*${typeof value}`)],
  converted: [Expose(), Type(() => String)],
  informed: [
    Expose(),
    Transform(({ key, type, options }) => JSON.stringify([key, type, options.groups])),
  ],
  refusing: [
    Expose(),
    Transform(({ obj }) => {
      if (obj.odd === null) throw new ForbiddenException();
    }),
  ],
  derived: [Expose(), Transform(({ obj }) => obj.other?.a ?? null)],
};

const members = fc.constantFrom(...Object.keys(MEMBERS));
const classRules = fc.record({
  isClosed: fc.constantFrom(false, false, false, true),
  a: members,
  b: members,
});
const app = fc.record({
  outer: classRules,
  inner: classRules,
  other: classRules,
  relation: fc.constantFrom('none', 'embed', 'embed', 'link'),
  typed: fc.constantFrom(undefined, undefined, 'Inner', 'Other'),
  options: fc.constantFrom(
    {},
    {},
    {},
    { groups: ['admin'] },
    { strategy: 'excludeAll' },
    { excludePrefixes: ['b'] },
    { excludeExtraneousValues: true },
  ),
});
const usual = (...kinds) => fc.constantFrom('own', 'own', 'own', 'row', ...kinds);
const result = fc.record({
  outer: usual('Other', 'toJSON'),
  inner: usual('Other', 'toJSON'),
  odd: fc.constantFrom(
    1,
    1,
    1,
    1,
    null,
    undefined,
    Object.assign([], { 1: { deep: new Date(0) } }),
    new Date(0),
    [1],
    new Map([['k', 1]]),
    new Set([1]),
    Buffer.from('a'),
    () => 1,
  ),
  shape: fc.constantFrom('one', 'list', 'page', 'envelope', 'one', 'list', 'nested', 'inside'),
});

function define(type, { isClosed, ...keys }) {
  if (isClosed) Exclude()(type);
  for (const key of ['id', 'other', 'odd']) Expose()(type.prototype, key);
  for (const [key, kind] of Object.entries(keys))
    for (const it of MEMBERS[kind]) it(type.prototype, key);
}

function build({ outer, inner, other, relation, typed, options }) {
  @Resource()
  class Outer {}
  @Resource()
  class Inner {}
  class Other {}
  define(Outer, outer);
  define(Inner, inner);
  define(Other, other);
  if (relation !== 'none')
    (relation === 'embed' ? Embed : LinkTo)(() => Inner)(Outer.prototype, 'other');
  if (typed) Type(() => ({ Inner, Other })[typed])(Outer.prototype, 'other');

  const objectOf = (kind, type, values) => {
    const made =
      kind === 'Other'
        ? Other
        : kind === 'toJSON'
          ? class extends type {
              toJSON() {
                return { id: this.id };
              }
            }
          : type;
    return kind === 'row' ? values : Object.assign(new made(), values);
  };
  const state = { result: undefined };
  @Resource(Outer)
  @Controller()
  @SerializeOptions(options)
  class Things {
    @Get('things/:id') @Transition() show() {
      const { odd, shape, ...kinds } = state.result;
      const other = objectOf(kinds.inner, Inner, { id: 2, a: 'inner a', b: 'inner b' });
      const it = objectOf(kinds.outer, Outer, { id: 1, a: 'a', b: 'b', odd, other });
      const page = Page.of([it], { page: 1, size: 1, total: 2 });
      const envelope = { data: [it], n: 1 };
      return { one: it, list: [it], page, envelope, nested: [[it], [other]], inside: it }[shape];
    }
    @Get('things/:id/other')
    @Transition({ result: 'other', returns: () => Inner, name: 'inside' })
    inside() {
      return this.show();
    }
    @Get('inner/:id') @Transition({ on: () => Inner, returns: () => Inner }) inner() {}
  }
  return { controllers: [Things], state };
}

/** A value as text that tells all that an interceptor could: classes, key order, holes and `undefined`. */
const described = (value) => inspect(value, { depth: null, sorted: false });

afterEach(() => jest.restoreAllMocks());

onPlatforms((platform) => {
  it('gives the document, and shows other interceptors the value, that Nest’s serializer does', async () => {
    const serialize = jest.spyOn(ClassSerializerInterceptor.prototype, 'serialize');
    const counts = { skipped: 0, compiled: 0, serialized: 0 };
    let seen;
    const logger = mapping((it) => ((seen = described(it)), it));
    const holds = async (description, results) => {
      const { controllers, state } = build(description);
      const start = (...interceptors) =>
        serve(platform, {
          controllers,
          options: { baseUrl: 'http://a.test' },
          setup: (app) => app.useGlobalInterceptors(...interceptors),
        });
      // One with a method of its own is left as it is.
      const untouched = () => Object.assign(serializer(), { serialize });
      const chains = [(it) => [it], (it) => [logger, it], (it) => [it, logger]];
      const pairs = [];
      for (const chain of chains)
        pairs.push([await start(...chain(untouched())), await start(...chain(serializer()))]);
      const outcome = async (server) => {
        seen = undefined;
        serialize.mockClear();
        const { status, json } = await server.get(
          state.result.shape === 'inside' ? '/things/1/other' : '/things/1',
          'siren',
        );
        return [state.result, status, json, seen];
      };
      for (state.result of results) {
        for (const [plain, fast] of pairs) {
          const expected = await outcome(plain);
          expect(await outcome(fast)).toEqual(expected);
          const [call] = serialize.mock.calls;
          counts[!call ? 'compiled' : call[0] === null ? 'skipped' : 'serialized']++;
        }
      }
      await Promise.all(pairs.flat().map(({ app }) => app.close()));
    };
    const results = fc.array(result, { minLength: 12, maxLength: 12 });
    const seed = SEED + Number(platform === 'express');
    await fc.assert(fc.asyncProperty(app, results, holds), {
      seed,
      numRuns: RUNS,
      endOnFailure: true,
    });
    expect(Math.min(...Object.values(counts))).toBeGreaterThan(RUNS);
  }, 600_000);
});

onPlatforms((platform) => {
  it.each([undefined, null, 0, '', 'text', false])(
    'leaves the result %j to Nest’s serializer, on any route',
    async (value) => {
      @Resource()
      class Thing {}
      @Resource(Thing)
      @Controller()
      class Things {
        @Get('things/:id') @Transition() show() {
          return { id: 1 };
        }
        @Get('things/:id/value') @Transition() value() {
          return value;
        }
        @Get('other') other() {
          return value;
        }
      }
      const answers = async (options) => {
        const { get } = await serve(platform, {
          controllers: [Things],
          options,
          setup: (app) =>
            app.useGlobalInterceptors(
              mapping((it) => it),
              serializer(),
            ),
        });
        await get('/things/1', 'hal');
        const [own, other] = [await get('/things/1/value'), await get('/other')];
        const { status } = await get('/things/1/value', 'hal');
        return [own.status, own.text, other.status, other.text, status];
      };
      expect(await answers({})).toEqual(await answers(null));
    },
  );
});

onPlatforms((platform) => {
  describe('under Nest’s serializer alone, no format has more than plain JSON', () => {
    @Resource()
    class Doc {
      @Transform(({ value }) => value / 100) price;
    }
    @Resource()
    class Writer {
      @Transform(() => '***') phone;
    }
    @Resource()
    class Folder {
      @Transform(({ value }) => value.filter((it) => !it.draft)) docs;
    }
    @Resource()
    class Locked {
      @Transform(() => {
        throw new ForbiddenException();
      })
      body;
    }
    class Uncounted extends Page {}
    Exclude()(Uncounted.prototype, 'total');
    const doc = (more?) => make(Doc, { id: 1, price: 1000, ...more });

    @Resource(Doc)
    @Controller('docs')
    class Docs {
      @Get('folder') @Transition({ result: { items: 'docs' } }) folder() {
        return make(Folder, { id: 1, docs: [doc(), doc({ draft: 'SECRET' })] });
      }
      @Get('both') @Transition() both() {
        return [[doc()], [make(Writer, { id: 7, phone: 'SECRET' })]];
      }
      @Get('page') @Transition() page() {
        return new Uncounted([doc()], { page: 1, size: 1, total: 777_777 });
      }
      @Get('locked') @Transition() locked() {
        return make(Locked, { id: 1, text: 'SECRET', body: 'b' });
      }
    }
    let server;
    beforeAll(async () => {
      server = await serve(platform, {
        controllers: [Docs],
        setup: (app) => app.useGlobalInterceptors(serializer()),
      });
    });

    it.each([
      ['a `result` inside an instance', 'folder', 200, '"price":10'],
      ['lists in a list', 'both', 200, '"price":10'],
      ['a subclass of Page', 'page', 200, '"price":10'],
      ['a transform that refuses', 'locked', 403, 'Forbidden'],
    ])('of %s', async (_, path, expected, shown) => {
      for (const format of FORMATS) {
        const { status, text } = await server.get(`/docs/${path}`, format);
        expect([status, text, /SECRET|777777|"price":(?!10\b)/.test(text)]).toEqual([
          expected,
          expect.stringContaining(shown),
          false,
        ]);
      }
    });
  });
});
