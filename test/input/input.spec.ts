import {
  Body,
  Controller,
  Delete,
  Get,
  Headers,
  HttpCode,
  Patch,
  Post,
  Put,
  Query,
  Req,
  ValidationPipe,
} from '@nestjs/common';
import { Exclude, Transform, Type } from 'class-transformer';
import { IsBoolean, IsEnum, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Client } from 'ketting';
import { Resource, Transition } from 'nestjs-hypermedia';
import { z } from 'zod';
import { describeOnNest12, schemaPipes } from '../support/nest-version.js';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

const FORM = 'application/x-www-form-urlencoded';

enum Speed {
  Slow,
  Fast,
}

class Address {
  @IsString() city: string;
  @IsOptional() @IsInt() floor?: number;
}

class Line {
  @IsInt() count: number;
}

class Parcel {
  @IsString() name: string;
  @IsInt() weight: number;
  @IsBoolean() fragile: boolean;
  @IsBoolean() gift: boolean;
  @IsEnum(Speed) speed: Speed;
  @IsInt({ each: true }) sizes: number[];
  @IsString({ each: true }) tags: string[];
  @ValidateNested() @Type(() => Address) address: Address;
  @IsOptional() @ValidateNested() @Type(() => Address) sender?: Address;
  @ValidateNested({ each: true }) @Type(() => Line) lines: Line[];
  @IsOptional() @IsInt() value?: number;
  @IsOptional() @IsString() note?: string;
}

const address = z.object({ city: z.string(), floor: z.int().optional() });
const schema = z.strictObject({
  name: z.string(),
  weight: z.int(),
  fragile: z.boolean(),
  gift: z.boolean(),
  speed: z.enum(Speed),
  sizes: z.array(z.int()),
  tags: z.array(z.string()),
  address,
  sender: address.optional(),
  lines: z.array(z.object({ count: z.int() })),
  value: z.int().optional(),
  note: z.string().optional(),
});

class Label {
  @IsString() text: string;
  @IsOptional() @Transform(({ value }) => value === 'true') urgent?: boolean;
}

class Search {
  @IsOptional() @IsInt() weight?: number;
  @IsOptional() @IsBoolean() gift?: boolean;
}

const PARCEL = {
  name: 'Zoë 007',
  weight: 2,
  fragile: true,
  gift: false,
  speed: Speed.Fast,
  sizes: [1, 2],
  tags: ['12'],
  address: { city: 'Oslo', floor: 0 },
  lines: [{ count: 3 }],
};
const SIMPLE = 'name=Zo%C3%AB+007&weight=2&fragile=on&speed=1&value=&note=&sender.city=';

@Resource()
class Shipment {
  @Exclude() note;
}

let received;

@Resource(Shipment)
@Controller('parcels')
class Parcels {
  @Get() @Transition() list(@Query() query: Search) {
    received = query;
    return [];
  }
  @Post() @Transition() byClass(@Body() body: Parcel) {
    received = body;
  }
  @Post('zod') @Transition() bySchema(@Body({ schema }) body) {
    received = body;
  }
  @Post('label') @Transition() label(
    @Body() body: Label,
    @Query('copies') copies: number,
    @Req() request,
    @Headers('content-type') type,
  ) {
    received = { ...body, copies };
    return { raw: request.rawBody?.toString(), type };
  }
  @Post('untouched') untouched(@Body() body) {
    return { body };
  }
  @Get(':id') @Transition() show() {
    return { id: 1, ...PARCEL, note: 'Hidden' };
  }
  @Put(':id') @Transition() replace(@Body() body: Parcel) {
    received = body;
    return { id: 1 };
  }
  @Delete(':id') @HttpCode(204) @Transition() remove() {}
  @Delete(':id/label') @HttpCode(204) @Transition() unlabel(@Body() body: Line) {
    received = body;
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [Parcels],
      appOptions: { rawBody: true },
      adapterOptions: { bodyLimit: 2000 },
      setup(app) {
        if (platform !== 'fastify') app.useBodyParser('json', { limit: 2000 });
        app.useGlobalPipes(
          new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
          ...schemaPipes(),
        );
      },
    });
  });
  const post = (path, type, body, accept?) => {
    received = undefined;
    return server.call(path, { method: 'POST', accept, body, headers: { 'content-type': type } });
  };
  const dto = async (...args) => {
    const response = await post(...args);
    return response.status === 201 ? received : response.text;
  };

  const encodings = (path, accept) => {
    const json = JSON.stringify(PARCEL, null, 2);
    const dotted = `${SIMPLE}&sizes=1&sizes=2&tags=12&address.city=Oslo&address.floor=0&lines=${encodeURIComponent('[{"count":3}]')}`;
    it.each([
      ['JSON', 'application/json', json],
      ['+json', 'application/hal+json', json],
      ['an unknown +json', 'APPLICATION/VND.X+JSON; charset=UTF-8', json],
      [
        'JSON with a byte-order mark and CRLF',
        'application/json',
        `\uFEFF${json.replace(/\n/g, '\r\n')}\r\n`,
      ],
      [
        'JSON with the form’s dotted names',
        'application/json',
        { ...PARCEL, address: undefined, 'address.city': 'Oslo', 'address.floor': 0 },
      ],
      ['a form with dotted names', FORM, dotted],
      [
        'a form with brackets',
        FORM,
        `${SIMPLE}&gift=false&sizes[0]=1&sizes[1]=2&tags[]=12&address[city]=Oslo&address[floor]=0&lines[0][count]=3`,
      ],
      ['a form with a hidden false before each box', FORM, `gift=false&fragile=false&${dotted}`],
      [
        'a form saved by an editor',
        `${FORM}; charset=utf-8`,
        `\uFEFF${dotted.replace('&address.city=Oslo', '')}&address.city=Oslo\r\n`,
      ],
    ])('gives the same DTO for %s', async (_name, type, body) => {
      expect(await dto(path, type, body, accept)).toEqual(PARCEL);
    });

    it.each([
      'weight=2x',
      'weight=0x10',
      'weight=9007199254740993',
      'weight=',
      'weight=1&weight=2',
    ])('leaves %s for validation to refuse', async (pair) => {
      const response = await post(path, FORM, dotted.replace('weight=2', pair), accept);
      expect([response.status, response.text.includes('weight')]).toEqual([400, true]);
    });
  };
  describe.each([
    ['/parcels', undefined],
    ['/parcels', 'siren'],
  ])('%s, asked for %s', encodings);
  describeOnNest12.each([
    ['/parcels/zod', undefined],
    ['/parcels/zod', 'hal'],
  ])('%s, asked for %s', encodings);

  it.each(['hal-forms', 'siren'])(
    'takes a prefilled form back from ketting unchanged (%s)',
    async (format) => {
      const client = new Client(server.url);
      client.use((request, next) => (request.headers.set('Accept', TYPES[format]), next(request)));
      // ketting sends no value that is 0.
      await (await client.go('/parcels/1').get()).action('replace').submit({ 'address.floor': 0 });
      expect(received).toEqual(PARCEL);
    },
  );

  it('takes HAN’s params back unchanged, and their null erases no hidden value', async () => {
    const { values } = (await server.read('han', '/parcels/1')).actions.replace;
    await server.call('/parcels/1', { method: 'PUT', accept: 'han', body: values });
    expect(received).toEqual({ ...PARCEL, value: null });
  });

  it('is as strict as ever with plain JSON callers', async () => {
    expect((await post('/parcels', 'application/json', { ...PARCEL, weight: '2' })).status).toBe(
      400,
    );
    expect(
      (await post('/parcels', 'application/json', { ...PARCEL, gift: 'yes' }, 'hal')).status,
    ).toBe(400);
  });

  it.each([
    [undefined, 'true'],
    ['hal', 'true'],
    ['hal', 'on'],
  ])('leaves a field with its own transform as text (%s, %s)', async (accept, value) => {
    expect(await dto('/parcels/label', FORM, `text=a&urgent=${value}`, accept)).toMatchObject({
      urgent: true,
    });
  });

  it('adds nothing to a PATCH, and lets an existing caller empty a text', async () => {
    @Controller()
    class Patches {
      @Patch() @Transition() change(@Body() body: Parcel) {
        return body;
      }
    }
    const patches = await serve(platform, { controllers: [Patches] });
    const response = await patches.call('/', {
      method: 'PATCH',
      body: 'weight=1&note=',
      headers: { 'content-type': FORM },
    });
    expect(response.json).toEqual({ weight: 1, note: '' });
  });

  it('reads a search form, with its empty fields', async () => {
    await server.read('siren', '/parcels?weight=&gift=false');
    expect(received).toEqual({ gift: false });
  });

  it('finds each field wherever the client put it', async () => {
    expect(
      await dto('/parcels/label', 'application/json', { text: 'a', copies: 2 }, 'siren'),
    ).toEqual({ text: 'a', copies: 2 });
    await server.call('/parcels/1/label?count=4', { method: 'DELETE', accept: 'hal-forms' });
    expect(received).toEqual({ count: 4 });
  });

  it('accepts a Content-Type without a body, and {} on a DELETE', async () => {
    const status = async (method, type, body?) =>
      (
        await server.call('/parcels/1', {
          method,
          accept: 'hal',
          body,
          headers: { 'content-type': type },
        })
      ).status;
    for (const type of ['application/json', TYPES.hal]) {
      expect([
        await status('GET', type),
        await status('DELETE', type),
        await status('DELETE', type, {}),
      ]).toEqual([200, 204, 204]);
    }
  });

  it('holds +json to the app’s own limit, and keeps its raw body and header', async () => {
    const raw = '{ "text": "a" }';
    expect((await post('/parcels/label', TYPES.siren, raw)).json).toEqual({
      raw,
      type: TYPES.siren,
    });
    expect((await post('/parcels/label', TYPES.siren, { text: 'a'.repeat(2000) })).status).toBe(
      413,
    );
  });

  it('parses nothing new on a route without @Transition', async () => {
    const bare = await serve(platform, { controllers: [Parcels], options: null });
    const request = { method: 'POST', body: { a: 1 }, headers: { 'content-type': TYPES.hal } };
    const { status, text } = await bare.call('/parcels/untouched', request);
    expect(await server.call('/parcels/untouched', request)).toMatchObject({ status, text });
    expect(text).not.toContain('"a"');
  });

  it('pollutes no prototype', async () => {
    await post(
      '/parcels',
      FORM,
      `${SIMPLE}&address.__proto__.x=1&lines[__proto__][x]=1&lines.constructor.prototype.x=1`,
      'hal',
    );
    expect({}.x).toBeUndefined();
  });

  describe('text in another encoding', () => {
    const text = '{"text":"Zoë"}';
    it.each([
      ['undeclared Latin-1', 'application/json', Buffer.from(text, 'latin1')],
      ['declared Latin-1', 'application/json; charset=iso-8859-1', Buffer.from(text, 'latin1')],
      ['undeclared UTF-16', 'application/json', Buffer.from(`\uFEFF${text}`, 'utf16le')],
      ['declared UTF-16', 'application/hal+json; charset=utf-16le', Buffer.from(text, 'utf16le')],
      ['a form in undeclared Latin-1', FORM, 'text=Zo%EB'],
      ['a form in declared Latin-1', `${FORM}; charset=iso-8859-1`, 'text=Zo%EB'],
    ])('is read right or refused by name: %s', async (_name, type, body) => {
      const response = await post('/parcels/label', type, body, 'hal');
      const outcome =
        response.status === 201 ? received.text : `${response.status} ${response.json.detail}`;
      expect(outcome).toMatch(/^Zoë$|^4(00|15) .*(UTF-8|charset)/);
    });

    it('is not suspected where a replacement character was meant', async () => {
      expect(await dto('/parcels/label', 'application/json', { text: '\uFFFD' })).toMatchObject({
        text: '\uFFFD',
      });
    });

    it('is refused when it has a type that nothing reads', async () => {
      const response = await post('/parcels/label', 'text/plain', text, 'hal');
      expect([response.status, response.json.detail]).toEqual([
        415,
        expect.stringContaining('text/plain'),
      ]);
    });
  });
});
