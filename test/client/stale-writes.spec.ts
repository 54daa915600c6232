import { Body, Controller, Get, Patch, Post, Put, ValidationPipe } from '@nestjs/common';
import { Exclude, Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import fc from 'fast-check';
import { allFormats, Current, Embed, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { TYPES } from '../support/read.js';
import { runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';

const numRuns = runs(3, 15);
const seed = Number(process.env.PROPERTY_SEED ?? 20_261_224);
const KEYS = ['a', 'b', 'c'];

class Values {
  @IsOptional() @IsInt() a?: number;
  @IsOptional() @IsInt() b?: number;
  @IsOptional() @IsInt() c?: number;
}

function sheets({ version, isHidden = false, requireIfMatch = false }) {
  const store = { sheet: { id: 1, a: 0, b: 0, c: 0, version: 1 } };
  const write = (values) => {
    const given = Object.entries(values).filter(([, it]) => it !== undefined);
    const { sheet } = store;
    return (store.sheet = { ...sheet, ...Object.fromEntries(given), version: sheet.version + 1 });
  };
  @Resource({ version })
  class Sheet {}
  if (isHidden) Exclude()(Sheet.prototype, 'version');
  @Resource()
  class Folder {
    @Embed(() => Sheet) sheet;
  }
  @Resource(Sheet)
  @Controller('sheets')
  class Sheets {
    @Loader() load() {
      return store.sheet;
    }
    @Get() @Transition() list() {
      return [store.sheet];
    }
    @Get(':id') @Transition() show(@Current() sheet) {
      return sheet;
    }
    @Patch(':id') @Transition({ requireIfMatch }) change(@Body() values: Values) {
      return write(values);
    }
    @Put(':id') @Transition() replace(@Body() values: Values) {
      return write(values);
    }
    @Post(':id/set') @Transition() set(@Body() values: Values) {
      return write(values);
    }
  }
  @Resource(Folder)
  @Controller('folders')
  class Folders {
    @Get(':id') @Transition() show() {
      return { id: 1, sheet: store.sheet };
    }
  }
  return { store, app: { controllers: [Sheets, Folders], options: { formats: allFormats() } } };
}

const PLACES = {
  page: (client) => client.get({ url: '/sheets/1' }),
  list: async (client) => (await client.get({ url: '/sheets' })).embedded.item[0],
  embed: async (client) => (await client.get({ url: '/folders/1' })).follow('sheet'),
};

/** Each step has one of two clients read the resource, or write with what it has last read. */
const stepsWith = (actions) =>
  fc.array(
    fc.record({
      who: fc.nat(1),
      place: fc.option(fc.constantFrom(...Object.keys(PLACES)), { freq: 2 }),
      action: fc.constantFrom(...actions),
      key: fc.constantFrom(...KEYS),
    }),
    { minLength: 6, maxLength: 12 },
  );

onPlatforms((platform) => {
  describe.each(['han', 'siren', 'hal-forms'])('two clients over %s', (accept) => {
    it.each([
      ['a version', { version: 'version' }, ['change', 'replace', 'set'], [200, 412]],
      ['a hidden version', { version: 'version', isHidden: true }, ['replace'], [200, 412]],
      ['no version', {}, ['change'], [200]],
    ])('never undo a write that has succeeded, with %s', async (_name, kind, actions, statuses) => {
      const { store, app } = sheets(kind);
      const client = new Client((await serve(platform, app)).url, { accept });
      const seen = new Set();
      let counter = 0;
      const holds = async (first, steps) => {
        const read = [await PLACES[first](client), await PLACES[first](client)];
        const versions = [store.sheet.version, store.sheet.version];
        for (const { who, place, action, key } of steps) {
          if (place)
            [read[who], versions[who]] = [await PLACES[place](client), store.sheet.version];
          const before = store.sheet;
          const status = await read[who].submit(action, { [key]: ++counter }).then(
            () => 200,
            (error) => error.status,
          );
          const isStale = kind.version && versions[who] !== before.version;
          const written = { ...before, [key]: counter, version: before.version + 1 };
          expect([status, store.sheet]).toEqual(isStale ? [412, before] : [200, written]);
          seen.add(status);
        }
      };
      const places = fc.constantFrom(...Object.keys(PLACES));
      await fc.assert(fc.asyncProperty(places, stepsWith(actions), holds), { seed, numRuns });
      expect([...seen].sort()).toEqual(statuses);
    });
  });

  it.each(Object.keys(TYPES).filter((it) => it !== 'hal' && it !== 'hal-xml'))(
    'the forms of a list’s members have an If-Match in %s that holds for one write',
    async (accept) => {
      const { get, call } = await serve(platform, sheets({ version: 'version' }).app);
      const { text } = await get('/sheets', accept);
      const tags = [...text.matchAll(/If-Match.*?(?:\\"|&quot;)(\w+)/g)].map(([, it]) => `"${it}"`);
      const write = async () =>
        (await call('/sheets/1', { method: 'PUT', body: {}, headers: { 'if-match': tags[0] } }))
          .status;
      expect([tags.length, await write(), await write()]).toEqual([3, 200, 412]);
    },
  );

  it('`ifMatch: false` writes over a change, also where the header is required', async () => {
    const { url } = await serve(platform, sheets({ version: 'version', requireIfMatch: true }).app);
    const row = await PLACES.list(new Client(url));
    await row.submit('change', { a: 1 });
    expect((await row.submit('change', { b: 2 }, { ifMatch: false })).data).toMatchObject({
      a: 1,
      b: 2,
    });
  });

  describe.each(['han', 'siren', 'hal-forms'])('a PATCH over %s', (accept) => {
    class Address {
      @IsOptional() @IsString() city?: string;
      @IsOptional() @IsString() zip?: string;
    }
    class Edit {
      @IsString() reason: string;
      @IsOptional() @IsString() role = 'user';
      @IsOptional() @IsString() note?: string;
      @IsOptional() @IsString({ each: true }) tags?: string[];
      @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
    }
    const ALWAYS = { reason: 'r', role: 'admin' };
    let received;
    @Resource()
    class Member {}
    @Resource(Member)
    @Controller('members')
    class Members {
      @Get(':id') @Transition() show() {
        return { id: 1, ...ALWAYS, note: 'n', tags: [], address: { city: 'Oslo', zip: null } };
      }
      @Patch(':id') @Transition() json(@Body() edit: Edit) {
        received = edit;
      }
      @Patch(':id/form')
      @Transition({ contentType: 'application/x-www-form-urlencoded' })
      form(@Body() edit: Edit) {
        received = edit;
      }
      @Patch(':id/wrapped') @Transition() wrapped(@Body('member') edit: Edit) {
        received = edit;
      }
    }

    it.each([
      [{ note: 'm' }, { note: 'm' }],
      [{ address: { city: 'Bergen' } }, { address: { city: 'Bergen', zip: null } }],
    ])('with %j has that, and what would be refused or reset', async (values, expected) => {
      const setup = (app) => app.useGlobalPipes(new ValidationPipe({ transform: true }));
      const { url } = await serve(platform, { controllers: [Members], setup });
      const member = await new Client(`${url}/members/1`, { accept }).get();
      for (const name of ['json', 'form', 'wrapped']) {
        await member.submit(name, name === 'wrapped' ? { member: values } : values);
        expect([name, JSON.parse(JSON.stringify(received))]).toEqual([
          name,
          { ...ALWAYS, ...expected },
        ]);
      }
    });
  });
});
