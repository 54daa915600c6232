import { Controller, Get } from '@nestjs/common';
import {
  Embed,
  hal,
  halForms,
  han,
  Loader,
  Page,
  represent,
  Resource,
  siren,
  Transition,
} from 'nestjs-hypermedia';
import { FORMATS } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Row {}

@Resource()
class Branch extends Row {
  @Embed(() => Row) child;
}

let length, padding;
const rows = (make: (id: number) => object = () => ({})) =>
  Array.from({ length }, (_, i) => ({ id: i + 1, padding, ...make(i + 1) }));

/** This position or, in a list too short for it, one after the first batch. */
const late = (position) => (position < length ? position : 35);

const RESULTS = {
  'ASCII text': () => rows(),
  'other text from the middle on': () => rows((id) => ({ text: id > late(100) ? 'é€😀"\n' : 'a' })),
  'members that grow': () => rows((id) => ({ text: 'a'.repeat(id > late(300) ? 20_000 : 0) })),
  'a rule that turns asynchronous': () => rows((id) => ({ isSlow: id > late(100) })),
  'an embed from the middle on': () => {
    const all = rows();
    all[late(150)] = Object.assign(new Branch(), { id: late(150) + 1, child: all[3] });
    return all;
  },
  'a page with a long head': () =>
    represent(Page.of(rows(), { page: 1, size: 333, total: 999 }), {
      meta: { note: 'é'.repeat(3000) },
    }),
  'values that are no resources': () => rows().map(({ id }) => (id % 2 ? id : null)),
};

let result;
let listChecks = 0;

@Resource(Row)
@Controller('rows')
class Rows {
  @Loader() load() {}
  @Get() @Transition({ allow: () => ++listChecks > 0 }) list() {
    return result;
  }
  @Get(':id')
  @Transition({ allow: ({ id, isSlow }) => (isSlow ? Promise.resolve(id % 3 > 0) : id % 3 > 0) })
  show() {}
}

onPlatforms((platform) => {
  let fast, plain;
  beforeAll(async () => {
    const start = (formats) =>
      serve(platform, {
        controllers: [Rows],
        options: { formats, etag: true, baseUrl: 'http://a.test' },
      });
    const formats = [han(), siren(), hal(), halForms()];
    fast = await start(formats);
    // A format with a `write` of its own gets the whole model.
    plain = await start(formats.map((it) => ({ ...it, write: (whole) => it.write(whole) })));
  });

  // A small body stays a text, and a large one goes into a buffer.
  const SIZES = [
    [40, 0],
    [40, 4000],
    [333, 0],
    [333, 500],
  ];

  it.each(SIZES.flatMap((size) => Object.keys(RESULTS).map((name) => [...size, name])))(
    'a list of %i members, padded by %i, with %s has the bytes and tag of the plain path',
    async (count, pad, name) => {
      [length, padding] = [count, 'a'.repeat(pad)];
      result = RESULTS[name]();
      for (const format of FORMATS) {
        const [actual, expected] = [
          await fast.get('/rows', format),
          await plain.get('/rows', format),
        ];
        expect([actual.status, actual.type, actual.headers.etag, actual.text]).toEqual([
          200,
          expected.type,
          expected.headers.etag,
          expected.text,
        ]);
      }
      expect(fast.logs.warn).toEqual([]);
    },
  );

  it('asks the list’s own rule once for the request, and once for all members’ links to it', async () => {
    length = 333;
    [result, listChecks] = [rows(), 0];
    const { items } = await fast.read('hal', '/rows');
    expect([items[332].href('collection'), listChecks]).toEqual(['http://a.test/rows', 2]);
  });
});
