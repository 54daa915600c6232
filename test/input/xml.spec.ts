import { gzipSync } from 'node:zlib';
import { Body, Controller, Get, Post, Req, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsBoolean, IsDate, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { atom, hal, halXml, han, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

class Trick {
  @IsInt() level: number;
}
class Home {
  @IsString() city: string;
}
class NewDog {
  @IsString() name: string;
  @IsOptional() @IsInt() age?: number;
  @IsOptional() @IsBoolean() isGood?: boolean;
  @IsOptional() @IsInt() motherId?: number;
  @IsOptional() @Type(() => Date) @IsDate() born?: Date;
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @ValidateNested() @Type(() => Home) home?: Home;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Trick) tricks?: Trick[];
}
@Resource()
class Dog {
  @LinkTo(() => Dog, { rel: 'mother' }) motherId;
}

@Resource(Dog)
@Controller('dogs')
class Dogs {
  @Get() @Transition() list() {
    return [];
  }
  @Get(':id') @Transition() show() {}
  @Post() @Transition() create(@Body() dog: NewDog) {
    return dog;
  }
  @Post('wrapped') @Transition() wrapped(@Body('dog') dog: NewDog) {
    return dog;
  }
  @Post('raw') @Transition() async raw(@Req() request) {
    return { text: Buffer.concat(await request.toArray()).toString() };
  }
}

const dog = (inner, name = 'Rex') => `<dog><name>${name}</name>${inner}</dog>`;
const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>${dog('', text)}`;
const utf16 = (text) => Buffer.from(text, 'utf16le');

onPlatforms((platform) => {
  const start = (options = {}, more = {}) =>
    serve(platform, {
      controllers: [Dogs],
      options: { formats: [han(), hal(), halXml()], ...options },
      ...more,
      setup: async (app) => {
        app.useGlobalPipes(
          new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
        );
        await more.setup?.(app);
      },
    });
  let server;
  beforeAll(async () => (server = await start()));
  const post = (body, type = 'application/xml', { call } = server, path = '/dogs', headers = {}) =>
    call(path, { method: 'POST', body, headers: { 'content-type': type, ...headers } });

  it.each([
    ['<age>2</age><isGood>true</isGood>', { age: 2, isGood: true }],
    ['\r\n  <age>\r\n 2 </age> <!-- a note --> <?tool x?>\r\n', { age: 2 }],
    ['<age/><isGood></isGood>', {}],
    ['<age xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/>', { age: null }],
    ['<age type="integer">2</age>', { age: 2 }],
    ['<born> 2020-01-02T03:04 </born>', { born: '2020-01-02T03:04:00.000Z' }],
    ['<tags>a</tags>', { tags: ['a'] }],
    ['<tags>["a"]</tags><age>1</age><tags>007</tags>', { tags: ['["a"]', '007'], age: 1 }],
    ['<tags><tag>a</tag><tag>b</tag></tags>', { tags: ['a', 'b'] }],
    ['<tags>\n</tags>', { tags: [] }],
    ['<home><city>Oslo</city></home>', { home: { city: 'Oslo' } }],
    ['<home.city>Oslo</home.city>', { home: { city: 'Oslo' } }],
    ['<tricks><level>1</level></tricks>', { tricks: [{ level: 1 }] }],
    [
      '<tricks><level>1</level></tricks><tricks><level>2</level></tricks>',
      { tricks: [{ level: 1 }, { level: 2 }] },
    ],
    ['<tricks><trick><level>1</level></trick></tricks>', { tricks: [{ level: 1 }] }],
    ['<mother>/dogs/7</mother>', { motherId: 7 }],
    ['<mother>\n  /dogs/7\n</mother>', { motherId: 7 }],
    ['<age nil="True"/>', { age: null }],
  ])('gives the DTO for %j', async (inner, values) => {
    expect((await post(dog(inner))).json).toEqual({ name: 'Rex', ...values });
  });

  it.each([
    ['CDATA and references', dog('', 'a<![CDATA[<b>&]]>&amp;&#x1F436;'), 'a<b>&&🐶'],
    ['space and digits', dog('', ' 007\r\n'), ' 007\n'],
    ['no text', '<dog><name/></dog>', ''],
    [
      'a namespace',
      '<dog xmlns="urn:x" xmlns:p="urn:y" xml:lang="en"><p:name>Zoë</p:name></dog>',
      'Zoë',
    ],
    ['a blank line before the declaration', `\n${declared('UTF-8', 'Zoë')}\n`, 'Zoë'],
    ['a byte-order mark', `\uFEFF${declared('ISO-8859-1', 'Zoë')}`, 'Zoë'],
    ['UTF-16', utf16(`\uFEFF${declared('UTF-16', 'Zoë')}`), 'Zoë'],
    ['UTF-16, big end first and without a mark', utf16(declared('UTF-16', 'Zoë')).swap16(), 'Zoë'],
    ['UTF-8 that .NET calls UTF-16', declared('utf-16', 'Zoë'), 'Zoë'],
    ['Latin-1', Buffer.from(declared('ISO-8859-1', 'Zoë'), 'latin1'), 'Zoë'],
    ['Windows’ own', Buffer.from(declared('windows-1252', '\x80\x93'), 'latin1'), '€“'],
    ['Shift JIS', Buffer.from(declared('Shift_JIS', '\x8c\xa2'), 'latin1'), '犬'],
  ])('reads %s', async (_, body, name) => {
    expect((await post(body)).json).toEqual({ name });
  });

  it('takes the charset of the header over the declaration, and text/xml', async () => {
    const body = Buffer.from(declared('UTF-8', 'Zoë'), 'latin1');
    expect((await post(body, 'text/xml; charset="iso-8859-1"')).json).toEqual({ name: 'Zoë' });
  });

  it.each([
    ['<!DOCTYPE dog [<!ENTITY a "b">]>' + dog('', '&a;'), 400, 'DOCTYPE'],
    ['<!DOCTYPE dog>' + dog(''), 400, 'DOCTYPE'],
    [dog('', '&nbsp;'), 400, 'not well-formed'],
    [dog('') + dog(''), 400, 'not well-formed'],
    [dog('').slice(0, -3), 400, 'not well-formed'],
    ['{"name":"Rex"}', 400, 'not well-formed'],
    ['<dog name="Rex"/>', 400, "attribute 'name'"],
    [dog('<age unit="months">2</age>'), 400, "attribute 'unit'"],
    [dog('<age xmlns:x="urn:x" x:value="2"/>'), 400, "attribute '{urn:x}value'"],
    [dog('<age nil="yes"/>'), 400, 'nil='],
    ['<dog><name type="base64">UmV4</name></dog>', 400, 'only these types'],
    ['<dog>Rex</dog>', 400, 'no text'],
    [dog('', 'R<b>e</b>x'), 400, "'name' must hold"],
    [dog('<name>Max</name>'), 400, "'name' must be sent once"],
    [dog('<age>1.000</age>'), 400, 'without a point'],
    [dog('<age>9007199254740993</age>'), 400, 'digits are lost'],
    [dog('<isGood>nein</isGood>'), 400, 'boolean'],
    [dog('<born>01/02/2020</born>'), 400, 'must be a date'],
    [dog('<colour>red</colour>'), 400, 'colour should not exist'],
    [dog('<__proto__><a>1</a></__proto__>'), 400, '__proto__'],
    [dog('<a>'.repeat(200) + '</a>'.repeat(200)), 400, '128 levels'],
    [Buffer.from(dog('', 'Zoë'), 'latin1'), 400, 'not valid utf-8'],
    [declared('ISO-8859-1', 'Zoë'), 400, 'looks like UTF-8'],
    [declared('EBCDIC', 'Rex'), 415, 'not supported'],
  ])('refuses %#', async (body, status, message) => {
    const response = await post(body);
    expect([response.status, JSON.stringify(response.json.message)]).toEqual([
      status,
      expect.stringContaining(message),
    ]);
  });

  it('refuses a compressed body', async () => {
    expect(
      (await post(gzipSync(dog('')), undefined, server, '/dogs', { 'content-encoding': 'gzip' }))
        .status,
    ).toBe(415);
  });

  it('is held to the app’s own limit on a body', async () => {
    const small = await start(
      {},
      {
        adapterOptions: { bodyLimit: 500 },
        setup: (app) => platform !== 'fastify' && app.useBodyParser('json', { limit: 500 }),
      },
    );
    const status = async (length, it) =>
      (await post(dog('', 'x'.repeat(length)), undefined, it)).status;
    expect([
      await status(400, small),
      await status(600, small),
      await status(90_000),
      await status(2 ** 20),
    ]).toEqual([201, 413, 201, 413]);
  });

  it('reads a bare resource for a handler that takes it under a key, and HAL’s links', async () => {
    expect((await post(dog('<tags>a</tags>'), undefined, server, '/dogs/wrapped')).json).toEqual({
      name: 'Rex',
      tags: ['a'],
    });
    const body =
      '<resource rel="self" href="/dogs"><link rel="mother" href="/dogs/7"/><name>Rex</name></resource>';
    expect((await post(body, TYPES['hal-xml'])).json).toEqual({ name: 'Rex', motherId: 7 });
  });

  it('reads what HAL embeds as the value of its rel, unless it is a relation’s target', async () => {
    const body = `<resource><name>Rex</name>
      <resource rel="mother" href="/dogs/7"><name>Lady</name></resource>
      <resource rel="home"><link rel="map" href="/map"/><city>Oslo</city></resource>
      <resource rel="tricks" href="/tricks/1"><level>1</level></resource></resource>`;
    expect((await post(body, TYPES['hal-xml'])).json).toEqual({
      name: 'Rex',
      motherId: 7,
      home: { city: 'Oslo' },
      tricks: [{ level: 1 }],
    });
  });

  it('reads an entry’s links, and elements that are added beside Atom’s own', async () => {
    const body = `<entry xmlns="http://www.w3.org/2005/Atom"><title>Rex</title><age>2</age>
      <category term="x"/><link rel="mother" href="/dogs/7"/></entry>`;
    const own = await start({ formats: [atom()] });
    expect(
      (await post(body, TYPES.atom, own, '/dogs', { accept: 'application/json' })).json,
    ).toEqual({
      name: 'Rex',
      age: 2,
      motherId: 7,
    });
  });

  it('leaves the body to a parser of the app’s own', async () => {
    const own = await start(
      {},
      {
        setup(app) {
          const parsed = { name: 'Theirs' };
          if (platform !== 'fastify')
            app.use((request, _, next) =>
              request.resume().on('end', () => next(void (request.body = parsed))),
            );
          else
            app
              .getHttpAdapter()
              .getInstance()
              .addContentTypeParser('application/xml', { parseAs: 'string' }, async () => parsed);
        },
      },
    );
    expect((await post('<!DOCTYPE x><x/>', undefined, own)).json).toEqual({ name: 'Theirs' });
    if (platform !== 'fastify')
      expect((await post('<x', undefined, server, '/dogs/raw')).json).toEqual({ text: '<x' });
  });

  it('is not read without an XML format, or from a plain caller under `transparent`', async () => {
    const [without, transparent] = [
      await start({ formats: [han()] }),
      await start({ transparent: true }),
    ];
    const refused = platform !== 'fastify' ? 400 : 415;
    expect([
      (await post(dog(''), undefined, without)).status,
      (await post(dog(''), undefined, transparent)).status,
    ]).toEqual([refused, refused]);
    expect(
      (await post(dog(''), undefined, transparent, '/dogs', { accept: TYPES.hal })).status,
    ).toBe(201);
    const formats = async ({ get }) =>
      (await get('/dogs', 'han')).json.custom.transitions
        .slice(0, 2)
        .map((it) => it.formats.join());
    expect([await formats(without), await formats(server)]).toEqual([
      ['json', 'json'],
      ['json', 'json,xml'],
    ]);
  });
});
