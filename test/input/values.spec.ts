import { Body, Controller, Get, Patch, Post, Query, ValidationPipe } from '@nestjs/common';
import { Exclude, Transform, Type } from 'class-transformer';
import {
  IsBoolean,
  IsDate,
  IsDateString,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsString,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { allFormats, Field, Resource, Transition } from 'nestjs-hypermedia';
import { multipart } from '../support/files.js';
import { TYPES } from '../support/read.js';
import { inZone, ZONES } from '../support/round-trip.js';
import { onPlatforms, serve } from '../support/server.js';

const FORM = 'application/x-www-form-urlencoded';

class Address {
  @IsOptional() @IsString() city?: string;
  @IsOptional() @IsString() line2?: string;
}

class Line {
  @IsInt() count: number;
}

class Change {
  @IsOptional() @IsString() note?: string;
  @ValidateIf((_, value) => value !== null && value !== undefined) @IsString() nickname?: string;
  @ValidateIf((_, value) => value !== undefined) @IsInt() strict?: number;
  @IsOptional() @IsString() secretNote?: string;
  @IsOptional() @IsInt() count?: number;
  @IsOptional() @IsNumber() price?: number;
  @IsOptional() @IsBoolean() done?: boolean;
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @IsOptional() @IsIn(['a', 'b'], { each: true }) tags?: string[];
  @IsOptional()
  @Transform(({ value }) => [value].flat())
  @IsString({ each: true })
  words?: string[];
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Line) lines?: Line[];
  @IsOptional() @Type(() => Date) @IsDate() at?: Date;
  @Field({ type: 'date' }) @IsOptional() @Type(() => Date) @IsDate() day?: Date;
  @IsOptional() @Transform(({ value }) => new Date(value)) @IsDate() parsed?: Date;
  @IsOptional() @IsDateString() due?: string;
}

@Resource()
class Visit {
  @Exclude() secretNote;
}

let received;
let visit = { id: 1 };

@Resource(Visit)
@Controller('visits')
class Visits {
  @Get() @Transition() list(@Query() query: Change) {
    received = query;
    return [];
  }
  @Post('any') @Transition({ anyBody: true }) any(@Body() body) {
    received = body;
  }
  @Get(':id') @Transition() show() {
    return visit;
  }
  @Patch(':id') @Transition() edit(@Body() change: Change) {
    received = JSON.parse(JSON.stringify(change));
    return { id: 1 };
  }
}

inZone(ZONES[0]);

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    // Implicit conversion is what turns a doubtful text into a wrong value.
    const transformOptions = { enableImplicitConversion: true };
    server = await serve(platform, {
      controllers: [Visits],
      options: { formats: allFormats() },
      setup: (app) =>
        app.useGlobalPipes(
          new ValidationPipe({ transform: true, whitelist: true, transformOptions }),
        ),
    });
  });
  /** What the handler got, or the refusal. */
  async function patch(body, { accept = 'hal', type = 'application/json', ...rest } = {}) {
    received = undefined;
    const headers = { 'content-type': type };
    const request = { method: 'PATCH', accept, body, headers, ...rest };
    const { status, json } = await server.call('/visits/1', request);
    if (status < 400) return received;
    const fields = (json.errors ?? json.message)?.map?.((it) => it.field) ?? [];
    return `${status} ${fields.join() || (json.detail ?? json.message)}`;
  }
  const patchForm = (body, options?) => patch(body, { type: FORM, ...options });

  describe('JSON', () => {
    const said = { note: null, nickname: null, address: { line2: null }, ids: [], tags: [] };

    it.each(['hal', 'hal-forms', 'siren', 'han', 'ion', 'hydra', '*/*'])(
      'means what it says, for a caller of %s',
      async (accept) => {
        expect(await patch(said, { accept })).toEqual(said);
        expect(await patch({ note: '', address: {} }, { accept })).toEqual({
          note: '',
          address: {},
        });
      },
    );

    it('means what it says in each format’s own body', async () => {
      const data = [
        { name: 'note', value: '' },
        { name: 'address.line2', value: null },
      ];
      const values = { note: '', address: { line2: null } };
      for (const [format, body] of [
        ['json-api', { data: { type: 'visit', id: '1', attributes: values } }],
        ['collection-json', { template: { data } }],
        ['hydra', values],
      ])
        expect(await patch(body, { accept: format, type: TYPES[format] })).toEqual(values);
    });

    it('has a null that a rule refuses reach that rule', async () => {
      expect(await patch({ strict: null })).toBe('400 strict');
    });

    it('empties a hidden property, but not by the null that HAN lists it with', async () => {
      expect(await patch({ secretNote: null })).toEqual({ secretNote: null });
      expect(await patch({ secretNote: null }, { accept: 'han' })).toEqual({});
    });

    it('may hold a list as the form wrote it, also for a field with its own transform', async () => {
      expect(await patch({ words: '["a","b"]' }, { accept: 'hal-forms' })).toEqual({
        words: ['a', 'b'],
      });
    });
  });

  describe('a blank in an edit form', () => {
    it('empties the field, but not one that the form could not show', async () => {
      expect(await patchForm('note=&count=&tags=&at=&secretNote=')).toEqual({
        note: '',
        count: null,
        tags: [],
        at: null,
      });
    });

    it('is refused where the field cannot be empty', async () => {
      expect(await patchForm('strict=')).toBe('400 strict');
    });
  });

  describe('text with two readings', () => {
    it.each([
      ['count=1.000', 'count'],
      ['count=0x10', 'count'],
      ['count=+', 'count'],
      ['count=9007199254740993', 'count'],
      ['price=9007199254740993', 'price'],
      ['price=1,5', 'price'],
      ['price=Infinity', 'price'],
      ['ids=[9007199254740993]', 'ids'],
      ['ids=1&ids=2.000', 'ids'],
      ['lines=[{"count":1},{"count":"1.000"}]', 'lines.1.count'],
      ['words=["a","b"', 'words'],
      ['done=nein', 'done'],
      ['done=true&done=false', 'done'],
      ['at=01/02/2026', 'at'],
      ['at=1.2.2026', 'at'],
      ['at=2026-02-30', 'at'],
      ['at=2026-07-01T10:20:30+02:00', 'at'],
      ['at=2026', 'at'],
      ['address.city=Oslo&address[city]=Rome', 'address.city'],
      ['_hypermedia=nonsense', '_hypermedia'],
      ['count=1.000&done=maybe', 'count,done'],
    ])('%s is refused, naming %s', async (body, fields) => {
      expect(await patchForm(body)).toBe(`400 ${fields}`);
    });

    it('is refused in a plain caller’s form, in JSON, in multipart and in a query', async () => {
      expect([
        await patchForm('count=1.000', { accept: '*/*' }),
        await patch('{"count":9007199254740993}'),
        await patch({ done: 'no' }),
        await patch(undefined, await multipart({ count: '1.000' })),
        (await server.get('/visits?count=1.000', 'hal')).json.errors[0].parameter,
      ]).toEqual(['400 count', '400 count', '400 done', '400 count', 'count']);
    });

    it.each([
      ['count=2.0', { count: 2 }],
      ['count=+12+', { count: 12 }],
      ['price=1.234', { price: 1.234 }],
      ['price=1e%2B21', { price: 1e21 }],
      ['words=["9007199254740993"]', { words: ['9007199254740993'] }],
      ['words=[draft]', { words: ['[draft]'] }],
    ])('%s has one', async (body, values) => {
      expect(await patchForm(body)).toEqual(values);
    });
  });

  describe('a time without a zone', () => {
    it.each(['hal-forms', 'siren'])('is UTC as JSON and as a form (%s)', async (accept) => {
      const sent = { at: '2026-07-01T10:20', parsed: '2026-07-01T10:20', due: '2026-07-01T10:20' };
      const utc = '2026-07-01T10:20:00.000Z';
      const values = { at: utc, parsed: utc, due: '2026-07-01T10:20:00Z' };
      expect(await patch(sent, { accept })).toEqual(values);
      expect(await patchForm(String(new URLSearchParams(sent)), { accept })).toEqual(values);
    });

    it.each([
      ['2026-07-01 10:20', '2026-07-01T10:20:00.000Z'],
      ['2026-07-01t10:20:30,5z', '2026-07-01T10:20:30.500Z'],
      ['2026-07-01T10:20+02', '2026-07-01T08:20:00.000Z'],
      ['2026-07-01', '2026-07-01T00:00:00.000Z'],
      ['Wed, 01 Jul 2026 10:20:30 GMT', '2026-07-01T10:20:30.000Z'],
    ])('reads %s as %s', async (at, utc) => {
      expect(await patch({ at })).toEqual({ at: utc });
    });
  });

  it('prefills each date with a value that fits its control', async () => {
    visit = {
      id: 1,
      at: new Date('2026-07-01T10:20:30Z'),
      day: new Date('2026-07-01'),
      due: '2026-12-20',
    };
    const shown = (fields) =>
      fields
        .filter((it) => typeof it.value === 'string')
        .map((it) => `${it.name} ${it.type} ${it.value}`);
    const html = [
      'at datetime-local 2026-07-01T10:20:30',
      'day date 2026-07-01',
      'due date 2026-12-20',
    ];
    const form = async (format) => (await server.get('/visits/1', format)).json;
    expect(shown((await form('hal-forms'))._templates.edit.properties)).toEqual(html);
    expect(shown((await form('siren')).actions[0].fields)).toEqual(html);
    expect(shown((await form('ion')).edit.value)).toEqual([
      'at datetime 2026-07-01T10:20:30.000Z',
      ...html.slice(1),
    ]);
  });

  describe('a body is never taken for none', () => {
    it.each([
      ['text/plain', '{"note":"a"}', /^415 .*text\/plain/],
      ['application/xml', '<note>a</note>', /^400 .*must hold elements/],
      ['application/yaml', 'note: a', /^415/],
      ['multipart/mixed; boundary=b', '--b--', /^415/],
      ['application/json', '[{"note":"a"}]', /^400 .*must be an object/],
      [FORM, '{"note":"a"}', /^400 The body is JSON/],
    ])('%s, %s', async (type, body, refusal) => {
      expect(await patch(body, { type })).toMatch(refusal);
    });

    it('reads multipart for a form without files', async () => {
      expect(await patch(undefined, await multipart({ count: '2' }))).toEqual({ count: 2 });
    });

    it('refuses what nothing reads where the fields are not known', async () => {
      const request = {
        method: 'POST',
        accept: 'hal',
        body: 'a',
        headers: { 'content-type': 'text/csv' },
      };
      expect((await server.call('/visits/any', request)).status).toBe(415);
    });
  });
});
