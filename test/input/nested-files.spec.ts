import { Body, Controller, Get, Post, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { Allow, IsArray, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Field, Resource, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { onPlatforms, serve } from '../support/server.js';

class Cost {
  @IsOptional() @IsInt() cents?: number;
  @IsOptional() @Field({ type: 'file', maxBytes: 10 }) receipt?;
}
class Cover {
  @IsOptional() @IsString() alt?: string;
  @IsOptional() @Field({ type: 'file' }) image?;
}
class Attachments {
  @IsOptional() @Field({ type: 'file' }) photo?;
  @IsOptional() @Field({ type: 'file' }) scans?: object[];
  @IsOptional()
  @Field({ type: 'file', accept: ['text/csv', 'application/zip', 'image/jpeg'] })
  data?;
  @IsOptional() @ValidateNested() @Type(() => Cover) cover?: Cover;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Cost) costs?: Cost[];
  @IsOptional() @IsArray() grid?: unknown[];
  @Allow() extra?: unknown;
}

let received;
/** With each file as its text. */
const told = (body) =>
  JSON.parse(JSON.stringify(body, (_, it) => (it?.fieldname ? `<${it.buffer}>` : it)));

@Resource()
class Claim {}
@Resource(Claim)
@Controller('claims')
class Claims {
  @Get() @Transition() list() {
    return [];
  }
  @Post('parts') @Transition() parts(@Body() body: Attachments) {
    return ((received = body), { id: 1 });
  }
  @Post('json') @Transition({ contentType: 'application/json' }) json(@Body() body: Attachments) {
    return ((received = body), { id: 1 });
  }
  @Post('form') @Transition({ contentType: 'application/x-www-form-urlencoded' }) form(
    @Body() body: Attachments,
  ) {
    return ((received = body), { id: 1 });
  }
}

const file = (text, name = 'a.txt', type = '') => new File([text], name, { type });
const json = (value) => new Blob([JSON.stringify(value)], { type: 'application/json' });

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    const pipe = new ValidationPipe({
      transform: true,
      whitelist: true,
      forbidNonWhitelisted: true,
    });
    server = await serve(platform, {
      controllers: [Claims],
      setup: (app) => app.useGlobalPipes(pipe),
    });
  });

  describe.each(['application/hal+json', '*/*'])('a page’s FormData, accepting %s', (accept) => {
    async function post(...parts) {
      const body = new FormData();
      for (const [name, value] of parts) body.append(name, value);
      const response = await fetch(`${server.url}/claims/parts`, {
        method: 'POST',
        headers: { accept },
        body,
      });
      return response.ok ? told(received) : `${response.status} ${await response.text()}`;
    }

    it.each([
      [
        'no chosen file',
        [
          ['photo', null],
          ['scans', undefined],
        ],
        {},
      ],
      [
        '`scans[]`',
        [
          ['scans[]', file('a')],
          ['scans[]', file('b')],
        ],
        { scans: ['<a>', '<b>'] },
      ],
      [
        '`scans[0]`',
        [
          ['scans[0]', file('a')],
          ['scans[1]', file('b')],
        ],
        { scans: ['<a>', '<b>'] },
      ],
      [
        '`cover[image]`',
        [
          ['cover[image]', file('a')],
          ['cover[alt]', 'x'],
        ],
        { cover: { alt: 'x', image: '<a>' } },
      ],
      [
        'entries whose numbers have gaps',
        [
          ['costs[7][receipt]', file('b')],
          ['costs[2][cents]', '5'],
          ['costs.2.receipt', file('a')],
          ['costs[4][cents]', '6'],
        ],
        { costs: [{ cents: 5, receipt: '<a>' }, { cents: 6 }, { receipt: '<b>' }] },
      ],
      [
        'JSON parts',
        [
          ['costs', json([{ cents: 5 }, {}])],
          ['costs[1][receipt]', file('a')],
          ['cover', json({ alt: 'x' })],
        ],
        { costs: [{ cents: 5 }, { receipt: '<a>' }], cover: { alt: 'x' } },
      ],
      ['a JSON file', [['photo', json(1)]], { photo: '<1>' }],
    ])('is read with %s', async (_name, parts, expected) => {
      expect(await post(...parts)).toEqual(expected);
    });

    it.each([
      [[['photo', 'none']], /^400 .*photo must be base64 in a data: URL/],
      [[['costs[0][receipt]', 'test']], /^400 .*costs\.0\.receipt must be/],
      [[['costs', '[{"receipt":{"size":1}}]']], /^400 .*costs\.0\.receipt must be a file/],
      [[['costs[0][receipt]', file('more than ten')]], /^413 .*costs\.0\.receipt/],
      [
        [
          ['costs', '[]'],
          ['costs[0][receipt]', file('a')],
        ],
        /^400 .*an entry that the list does not have/,
      ],
      [[['costs[][receipt]', file('a')]], /^400 .*is no file field/],
      [[['costs[0][cents]', file('a')]], /^400 .*is no file field/],
      [[['photo[0]', file('a')]], /^400 .*is no file field/],
      [
        [
          ['cover', 'x'],
          ['cover.image', file('a')],
        ],
        /^400 .*sent as text/,
      ],
      [[['data', file('a', 'a.exe', 'application/vnd.ms-excel')]], /^415 /],
      [[['data', file('a', 'a.csv', 'text/html')]], /^415 /],
    ])('is refused where it is in doubt (%#)', async (parts, expected) => {
      expect(await post(...parts)).toMatch(expected);
    });

    it.each([
      ['a.CSV', 'application/vnd.ms-excel', 'text/csv'],
      ['a.csv', '', 'text/csv'],
      ['a.zip', 'application/x-zip-compressed', 'application/zip'],
      ['a', 'image/pjpeg', 'image/jpeg'],
    ])('takes %s from Windows, typed "%s"', async (name, type, expected) => {
      await post(['data', file('a', name, type)]);
      expect(received.data.mimetype).toBe(expected);
    });
  });

  describe.each(['han', 'siren', 'hal-forms'])('the client over %s', (accept) => {
    const submit = async (name, values) => {
      await (await new Client(`${server.url}/claims`, { accept }).get()).submit(name, values);
      return told(received);
    };

    it.each(['parts', 'json'])(
      'sends files wherever they are, and lists in lists (%s)',
      async (name) => {
        const costs = [{ cents: 1 }, { cents: 2, receipt: file('c') }];
        const values = { scans: [file('a')], cover: { image: file('b') }, costs, grid: [[1, 2]] };
        expect(await submit(name, values)).toEqual({
          scans: ['<a>'],
          cover: { image: '<b>' },
          costs: [{ cents: 1 }, { cents: 2, receipt: '<c>' }],
          grid: [[1, 2]],
        });
        expect(await submit(name, { grid: [1, null] })).toEqual({ grid: [1, null] });
      },
    );

    it.each([
      ['form', { costs: [{ receipt: file('a') }] }, /costs\[0\]\[receipt\].*takes no file/],
      ['json', { costs: [{ cents: Number.NaN }] }, /costs\.0\.cents.*NaN/],
      ['json', { extra: new Set([1]) }, /extra.*Set/],
      ['json', { extra: new Date('never') }, /extra.*Invalid Date/],
      ['parts', { photo: Buffer.from('a') }, /photo.*Uint8Array/],
      ['parts', new FormData(), /FormData/],
    ])('throws rather than lose a value (%#)', async (name, values, message) => {
      await expect(submit(name, values)).rejects.toThrow(message);
    });
  });
});
