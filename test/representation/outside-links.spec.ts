import { Body, Controller, Get, Param, Patch, Query } from '@nestjs/common';
import { IsOptional, IsString } from 'class-validator';
import { allFormats, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { FORMATS, TYPES } from '../support/read.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

const BILLING = 'https://billing.example/accounts/';

@Resource({
  links: () => ({
    find: { href: '/customers{?q,tags*}', templated: true },
    narrow: { href: '/customers?kind=a b{&q}', templated: true, title: 'Narrow' },
    peer: { href: '/customers/{id}', templated: true },
    older: { href: '/customers{?q}', extensions: { templated: true } },
    broken: { href: '/customers/{a b}', templated: true },
    literal: '/customers/{id}',
  }),
})
class Customer {
  @LinkTo({ href: `${BILLING}{id}`, name: 'Account' }, { rel: 'account' }) accountId;
  @LinkTo(
    { href: 'https://files.example/{region}/get?file={id}', name: 'File' },
    { params: { region: 'region' } },
  )
  files: string[];
}
class Change {
  @IsOptional() @IsString() accountId?: string;
}

@Resource(Customer)
@Controller('customers')
class Customers {
  @Get() @Transition() list(@Query() query) {
    return [{ id: 0, query }];
  }
  @Get(':id') @Transition() show(@Param('id') id) {
    return {
      id,
      region: 'eu',
      accountId: { odd: 'a/b?c', up: '..', none: null }[id],
      files: ['x&y', 'z'],
      ...(id === '1' && { accountId: 7 }),
    };
  }
  @Patch(':id') @Transition() edit(@Param('id') id, @Body() body: Change) {
    return { id, ...body };
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [Customers],
      options: { formats: allFormats(), reference: true },
    });
  });

  describe('a relation to another service', () => {
    it.each(Object.keys(TYPES))('is a link in %s', async (format) => {
      expect((await server.read(format, '/customers/1')).href('account')).toBe(`${BILLING}7`);
    });

    it('keeps a value within its place in the URL, and has no link without one', async () => {
      const links = async (id) => (await server.read('hal', `/customers/${id}`)).links;
      expect([
        (await links('odd')).account,
        (await links('up')).account,
        (await links('none')).account,
      ]).toEqual([[`${BILLING}a%2Fb%3Fc`], undefined, undefined]);
      expect((await links(1)).files).toEqual(
        ['x%26y', 'z'].map((it) => `https://files.example/eu/get?file=${it}`),
      );
    });

    it('is a relationship in JSON:API', async () => {
      const { account, files } = (await server.get('/customers/odd', 'json-api')).json.data
        .relationships;
      expect([account.data, files.data[0]]).toEqual([
        { type: 'account', id: 'a/b?c' },
        { type: 'file', id: 'x&y' },
      ]);
    });

    it('can be written as its URL, and as no other', async () => {
      const patch = (body) => server.call('/customers/1', { method: 'PATCH', accept: 'hal', body });
      expect((await patch({ account: `${BILLING}a%2Fb` })).json.accountId).toBe('a/b');
      expect((await patch({ accountId: 'https://other.example/accounts/1' })).status).toBe(400);
    });

    it('is in the explorer, the reference and the profile, with no dead link', async () => {
      expect((await server.get('/customers/1', 'text/html')).text).toContain(`href="${BILLING}7"`);
      expect((await server.get('/reference/resources/customer')).text).toContain(
        '<td>a list of File, of another service',
      );
      const { descriptor } = (await server.get('/reference/profile')).json.alps;
      expect(descriptor.map((it) => it.id)).toEqual(['customer', 'account', 'file']);
    });

    it.each([
      ['https://{id}.example/a', 'after its host'],
      ['https://billing.example/accounts', 'after its host'],
      ['javascript:alert({id})', 'after its host'],
      ['https://billing.example/{bank}/{id}', "params: { bank: 'bank' }"],
    ])('stops the boot as %s', async (href, message) => {
      @Resource()
      class Wrong {
        @LinkTo({ href, name: 'Account' }) accountId;
      }
      @Resource(Wrong)
      @Controller()
      class Wrongs {
        @Get(':id') @Transition() show() {}
      }
      const error = await bootError(platform, { controllers: [Wrongs] });
      expect([error.includes('Wrong.accountId'), error.includes(message)]).toEqual([true, true]);
    });
  });

  describe('a templated link', () => {
    it('is written as it was given in HAL, and a link that does not say so is no template', async () => {
      const { find, narrow, peer, older, broken, literal } = (
        await server.get('/customers/1', 'hal')
      ).json._links;
      expect([find, narrow, peer, older, broken, literal]).toEqual([
        { href: `${server.url}/customers{?q,tags*}`, templated: true },
        { href: `${server.url}/customers?kind=a%20b{&q}`, templated: true, title: 'Narrow' },
        { href: `${server.url}/customers/{id}`, templated: true },
        { href: `${server.url}/customers{?q}`, templated: true },
        undefined,
        { href: `${server.url}/customers/%7Bid%7D` },
      ]);
      expect(server.logs.warn).toContainEqual(
        expect.stringContaining('leaves out a templated link'),
      );
    });

    it.each(Object.keys(TYPES))(
      'that adds a query is a search in %s, and any other keeps its template',
      async (format) => {
        const { actions } = await server.read(format, '/customers/1');
        expect(actions.find).toMatchObject({ method: 'GET', href: `${server.url}/customers` });
        expect((await server.get('/customers/1', format)).text).toContain(
          `"${server.url}/customers/{id}"`,
        );
      },
    );

    it.each(FORMATS)('is followed by the client in %s', async (accept) => {
      const customer = await new Client(`${server.url}/customers/1`, { accept }).get();
      const asked = async (rel, values) =>
        (await customer.follow(rel, values)).embedded.item[0].data.query;
      expect([
        await asked('find', { q: 'a&b', tags: ['x', 'y'] }),
        await asked('narrow', { q: 'c' }),
        (await customer.follow('peer', { id: 'a/b' })).data.id,
      ]).toEqual([{ q: 'a&b', tags: ['x', 'y'] }, { kind: 'a b', q: 'c' }, 'a/b']);
    });

    it('is a form in the explorer', async () => {
      const { text } = await server.get('/customers/1', 'text/html');
      expect(text).toMatch(
        /<form name="narrow".*?<input type="hidden" name="kind" value="a b">.*?name="q"/,
      );
    });
  });
});
