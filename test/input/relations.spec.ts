import {
  Body,
  Controller,
  Get,
  Patch,
  Post,
  Query,
  ValidationPipe,
  VersioningType,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, IsUrl, ValidateNested } from 'class-validator';
import { allFormats, Embed, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Customer {}

@Resource()
class Tag {}

@Resource({ id: 'handle' })
class Writer {
  id: number;
  handle: string;
}

@Resource()
class Line {
  @LinkTo(() => Tag) productId;
}

@Resource()
class Order {
  @LinkTo(() => Customer, { rel: 'customer' }) customerId;
  @LinkTo(() => [Tag]) tags;
  @Embed(() => Customer) payer;
  @Embed(() => Customer) agent;
  @Embed(() => Customer) carrier;
  @Embed(() => [Line]) lines;
  @Embed(() => [Customer]) members;
  @Embed(() => [Tag]) categories;
}

class Ref {
  @IsInt() id: number;
}

class NewLine {
  @IsString() productId: string;
}

class Change {
  @IsOptional() @IsInt() customerId?: number;
  @IsOptional() @IsString({ each: true }) tagIds?: string[];
  @IsOptional() @IsString({ each: true }) category_ids?: string[];
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Ref) members?: Ref[];
  @IsOptional() @IsInt() payerId?: number;
  @IsOptional() @IsInt() idCarrier?: number;
  @IsOptional() @ValidateNested() @Type(() => Ref) agent?: Ref;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => NewLine) lines?: NewLine[];
  @IsOptional() @LinkTo(() => Customer) @IsInt() referrer?: number;
  @IsOptional() @LinkTo(() => Writer) @IsString() writerId?: string;
  @IsOptional() @LinkTo(() => Writer) @IsString() writerHandle?: string;
  @IsOptional() @IsUrl({ require_tld: false }) website?: string;
}

let received;

function showing(type, path, parameter = 'id') {
  @Resource(type)
  @Controller({ path: `:tenant/${path}`, version: ['1', '2'] })
  class Shows {
    @Get('search') search() {}
    @Get(`:${parameter}`) @Transition() show() {}
  }
  return Shows;
}

@Resource(Order)
@Controller({ path: ':tenant/orders', version: '2' })
class Orders {
  @Get() @Transition() list(@Query() query: Change) {
    received = query;
    return [];
  }
  @Get(':id') @Transition() show() {}
  @Patch(':id') @Transition() edit(@Body() change: Change) {
    received = change;
  }
  @Post(':id/lines') @Transition() add(@Body() line: NewLine) {
    received = line;
  }
}

onPlatforms((platform) => {
  let server;
  const BASE = 'https://shop.test/api';
  const url = (path) => `${BASE}/v2/acme/${path}`;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [
        showing(Customer, 'customers'),
        showing(Tag, 'tags'),
        showing(Writer, 'writers', 'handle'),
        Orders,
      ],
      options: { formats: allFormats(), baseUrl: BASE },
      setup: (app) =>
        app
          .enableVersioning({ type: VersioningType.URI })
          .useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true })),
    });
  });
  async function patch(body, accept = 'hal', type = 'application/json') {
    received = undefined;
    const request = { method: 'PATCH', accept, body, headers: { 'content-type': type } };
    const { status, text } = await server.call('/v2/acme/orders/1', request);
    return received ?? `${status} ${text}`;
  }
  const customerId = url('customers/7');

  describe('a relation written as a URL reaches the handler as the id', () => {
    it.each([...Object.keys(TYPES), 'text/html'])('for a caller of %s', async (format) => {
      const form = String(new URLSearchParams({ customerId }));
      expect(await patch({ customerId }, format)).toEqual({ customerId: 7 });
      expect(await patch(form, format, 'application/x-www-form-urlencoded')).toEqual({
        customerId: 7,
      });
    });

    it('in a field whose name starts with `id`', async () => {
      expect(await patch({ idCarrier: customerId })).toEqual({ idCarrier: 7 });
    });

    const resource = (members) => ({ data: { type: 'order', id: '1', ...members } });
    it.each([
      ['json-api', resource({ attributes: { customerId } })],
      [
        'json-api',
        resource({ relationships: { customer: { data: { type: 'customer', id: customerId } } } }),
      ],
      ['collection-json', { template: { data: [{ name: 'customerId', value: customerId }] } }],
      ['hydra', { customer: { '@id': customerId } }],
      ['ion', { customer: { href: customerId } }],
      ['hal', { _links: { customer: { href: customerId } } }],
      ['hal', { customer: customerId }],
    ])('in a body of %s: %j', async (format, body) => {
      expect(await patch(body, '*/*', TYPES[format])).toEqual({ customerId: 7 });
    });

    it.each([
      [{ customerId: '/api/v2/acme/customers/7' }, { customerId: 7 }],
      [{ customerId: `${BASE}/v1/acme/customers/7/?accept=hal` }, { customerId: 7 }],
      [{ customerId: 7 }, { customerId: 7 }],
      [
        { tagIds: [url('tags/a%2Fb%20%C3%A9'), url('tags/007'), 'x'] },
        { tagIds: ['a/b é', '007', 'x'] },
      ],
      [
        { payerId: customerId, referrer: customerId },
        { payerId: 7, referrer: 7 },
      ],
      [{ tags: [url('tags/a'), 'b'] }, { tagIds: ['a', 'b'] }],
      [{ _links: { agent: { href: customerId } } }, { agent: { id: 7 } }],
      [{ members: [customerId, '8', { id: 9 }] }, { members: [{ id: 7 }, { id: 8 }, { id: 9 }] }],
      [{ _links: { categories: [{ href: url('tags/a') }] } }, { category_ids: ['a'] }],
      [{ agent: customerId }, { agent: { id: 7 } }],
      [{ agent: { id: customerId } }, { agent: { id: 7 } }],
      [{ lines: [{ productId: url('tags/t') }] }, { lines: [{ productId: 't' }] }],
      [{ writerHandle: url('writers/ann') }, { writerHandle: 'ann' }],
      [{ website: customerId }, { website: customerId }],
    ])('%j', async (body, values) => {
      expect(await patch(body)).toEqual(values);
    });

    it('as a JSON:API relationship, whatever its field is called', async () => {
      const relationships = {
        tags: { data: [{ type: 'tag', id: 'a' }] },
        agent: { data: { type: 'customer', id: '7' } },
      };
      expect(await patch(resource({ relationships }), '*/*', TYPES['json-api'])).toEqual({
        tagIds: ['a'],
        agent: { id: 7 },
      });
    });

    it('in a query, and in an action that adds a part', async () => {
      await server.get(`/v2/acme/orders?customerId=${customerId}`, 'hal');
      expect(received).toEqual({ customerId: 7 });
      await server.call('/v2/acme/orders/1/lines', {
        method: 'POST',
        accept: 'hal',
        body: { productId: url('tags/t') },
      });
      expect(received).toEqual({ productId: 't' });
    });
  });

  it.each([
    ['another resource’s', 'customerId', url('tags/7')],
    ['another origin’s', 'customerId', 'https://other.test/api/v2/acme/customers/7'],
    ['another origin’s, without a scheme', 'customerId', '//other.test/api/v2/acme/customers/7'],
    ['another tenant’s', 'customerId', `${BASE}/v2/other/customers/7`],
    ['outside the prefix', 'customerId', 'https://shop.test/v2/acme/customers/7'],
    ['only alike at its end', 'customerId', url('orders/1/v2/acme/customers/7')],
    ['a list’s', 'customerId', url('customers')],
    ['of an id of another type', 'customerId', url('customers/7.0')],
    ['another route’s', 'tagIds', [url('tags/search')]],
    ['not in UTF-8', 'tagIds', [url('tags/%E0')]],
    ['of another key than the field holds', 'writerId', url('writers/ann')],
  ])('a URL that is %s is a 400', async (_name, field, value) => {
    expect(await patch({ [field]: value })).toMatch(
      new RegExp(`^400 .*"${field} must be the id or URL of`),
    );
  });

  it('a plain caller’s text stays text', async () => {
    expect(await patch({ tagIds: [url('tags/a')] }, '*/*')).toEqual({ tagIds: [url('tags/a')] });
  });
});
