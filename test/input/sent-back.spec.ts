import { Body, Controller, Get, Patch, Put, ValidationPipe } from '@nestjs/common';
import { Expose, Type } from 'class-transformer';
import {
  IsBoolean,
  IsInt,
  IsNotEmpty,
  IsOptional,
  IsString,
  ValidateNested,
} from 'class-validator';
import { allFormats, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { z } from 'zod';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

class Address {
  @IsString() city: string;
}
class Change {
  @IsString() name: string;
  @IsString() topicId: string;
  @ValidateNested() @Type(() => Address) address: Address;
  @ValidateNested({ each: true }) @Type(() => Address) branches: Address[];
}
class Odd {
  @IsOptional() @IsString({ each: true }) labels?: string[];
  @IsOptional() @IsString() code?: string;
  @IsOptional() @IsBoolean() isOpen?: boolean;
  @IsOptional() @IsInt() floors?: number;
  @IsNotEmpty() @IsString() sign = '';
}
const schema = z.object({
  labels: z.array(z.string()).optional(),
  name: z.string().max(3).optional(),
  topicId: z.enum(['red', 'blue']).optional(),
  floors: z.int().min(1).optional(),
});
const checking = { schema, transform: (it) => schema.parse(it) };

@Resource()
class Topic {}
@Resource()
class Shop {
  @LinkTo(() => Topic, { rel: 'topic' }) topicId: string;
  @Expose() openedIn: number;
}
const WRITABLE = {
  name: 'North',
  topicId: 'red',
  address: { city: 'Oslo' },
  branches: [{ city: 'Moss' }],
};
const SHOP = {
  id: 1,
  ...WRITABLE,
  openedIn: 1999,
  address: { id: 7, city: 'Oslo' },
  branches: [{ id: 8, city: 'Moss' }],
};
let shop;
let received;

@Resource(Topic)
@Controller('topics')
class Topics {
  @Get(':id') @Transition() show() {}
}
@Resource(Shop)
@Controller('shops')
class Shops {
  @Get(':id') @Transition() show() {
    return shop;
  }
  @Put(':id') @Transition() save(@Body() body: Change) {
    return ((received = body), shop);
  }
  @Patch(':id/odd') @Transition() odd(@Body() body: Odd) {
    return body;
  }
  @Patch(':id/zod') @Transition() zod(@Body(checking) body) {
    return body;
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [Topics, Shops],
      options: { formats: allFormats() },
      setup: (app) =>
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true })),
    });
  });
  beforeEach(() => (shop = SHOP));
  async function put(format, body) {
    const headers = { 'content-type': TYPES[format] };
    const { status, json } = await server.call('/shops/1', {
      method: 'PUT',
      accept: 'hal',
      body,
      headers,
    });
    return status === 200 ? received : `${status} ${json.detail}`;
  }

  describe('under forbidNonWhitelisted', () => {
    it.each(['hal', 'hal-forms', 'hal-xml', 'atom', 'json-api', 'hydra'])(
      'a resource’s own document can be sent back in %s',
      async (format) => {
        const { text } = await server.get('/shops/1', format);
        expect(await put(format, text.replaceAll('North', 'South'))).toEqual({
          ...WRITABLE,
          name: 'South',
        });
      },
    );

    it('a member that the resource lacks, or that comes in no document, is still refused', async () => {
      const _links = { self: { href: '/shops/1' } };
      expect([
        await put('hal', { ...WRITABLE, _links, nmae: 'x' }),
        await put('hal', { ...WRITABLE, openedIn: 1 }),
      ]).toEqual(['400 property nmae should not exist', '400 property openedIn should not exist']);
    });

    it('a relation in `_links` counts beside `self`', async () => {
      const _links = { self: { href: '/shops/1' }, topic: { href: '/topics/blue{?fields}' } };
      expect(await put('hal', { ...WRITABLE, topicId: undefined, _links })).toEqual({
        ...WRITABLE,
        topicId: 'blue',
      });
    });

    it('a form starts without the members of an entry that it would refuse', async () => {
      expect((await server.read('han', '/shops/1')).actions.save.values).toEqual(WRITABLE);
    });
  });

  describe.each([
    [
      'atom',
      (base, link) =>
        `<entry xmlns="http://www.w3.org/2005/Atom" ${base}>${link}<content type="application/xml"><d xmlns="">@</d></content></entry>`,
    ],
    ['hal-xml', (base, link) => `<resource ${base}>${link}@</resource>`],
  ])('a relation’s link in %s', (format, bodyOf) => {
    const rest = '<name>N</name><address><city>O</city></address><branches type="array"/>';
    it.each([
      ['xml:base="/"', 'href="topics/red"', 'red'],
      ['xml:base="/a/"', 'xml:base="../topics/" href="red{?fields}"', 'red'],
      ['', 'href="../topics/red"', 'red'],
      ['', 'href="topics/red"', 400],
      ['xml:base="https://other.example/"', 'href="/topics/red"', 400],
      ['', 'href="/topics/{id}"', 400],
    ])('with %s and %s gives %s', async (base, link, expected) => {
      const answer = await put(
        format,
        bodyOf(base, `<link rel="topic" ${link}/>`).replace('@', rest),
      );
      expect(answer.topicId ?? Number.parseInt(answer)).toBe(expected);
    });
  });

  it('a form starts with no value that its validation refuses', async () => {
    shop = { ...SHOP, labels: [{ id: 1 }], code: 7, isOpen: 1, floors: 0, sign: 'Open' };
    const { actions } = (await server.get('/shops/1', 'siren')).json;
    const valuesOf = (name) =>
      Object.fromEntries(
        actions.find((it) => it.name === name).fields.map((it) => [it.name, it.value]),
      );
    expect(valuesOf('odd')).toMatchObject({
      labels: undefined,
      code: '7',
      isOpen: 'true',
      floors: 0,
    });
    expect(valuesOf('zod')).toMatchObject({
      labels: undefined,
      name: undefined,
      floors: undefined,
    });
    for (const [name, expected] of [
      ['odd', { code: '7', isOpen: true, floors: 0, sign: 'Open' }],
      ['zod', { topicId: 'red' }],
    ]) {
      const request = { method: 'PATCH', body: valuesOf(name) };
      expect((await server.read('siren', `/shops/1/${name}`, request)).data).toEqual(expected);
    }
    expect(server.logs.warn).toContainEqual(expect.stringMatching(/without 'labels'.*@LinkTo/));
  });
});
