import {
  Controller,
  Delete,
  Get,
  Module,
  Param,
  Post,
  Put,
  Version,
  VERSION_NEUTRAL,
  VersioningType,
} from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { Embed, Links, LinkTo, represent, Resource, Transition } from 'nestjs-hypermedia';
import { make } from '../support/read.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';

@Resource()
class Customer {}

@Resource()
class Order {
  @LinkTo(() => Customer, { rel: 'customer' }) customerId;
}

@Resource(Customer)
@Controller('customers')
class Customers {
  @Get(':id') @Transition() show(@Param('id') id) {
    return { id };
  }
}

function ordersAt(path) {
  @Resource(Order)
  @Controller(path)
  class Orders {
    @Get() @Transition() list() {
      return [{ id: 1, customerId: 7 }];
    }
    @Get(':id') @Transition() show(@Param('id') id) {
      return { id, customerId: 7 };
    }
    @Post(':id/pay') @Transition() pay(@Param('id') id) {
      return { id };
    }
  }
  return Orders;
}

class ObjectId {
  id = Buffer.from('0123456789ab');
  toString() {
    return this.id.toString('hex');
  }
  toJSON() {
    return this.toString();
  }
}

onPlatforms((platform) => {
  describe('ids', () => {
    const ids = [
      'a/b',
      '50%',
      '%41',
      'x y',
      '{z}',
      'é',
      'a"b',
      'a\\b',
      'a?b#c',
      '😀',
      0,
      2n ** 64n,
      new ObjectId(),
    ];
    let rows;
    let server;

    @Resource(Order)
    @Controller('orders')
    class Orders {
      @Get() @Transition() list() {
        return rows;
      }
      @Get(':id') @Transition() show(@Param('id') id) {
        return { id };
      }
    }
    beforeEach(async () => (server = await serve(platform, { controllers: [Orders, Customers] })));

    inFormats('come back the same when the link is followed', async (format) => {
      rows = ids.map((id) => ({ id, customerId: id }));
      const { items } = await server.read(format, '/orders');
      for (const rel of ['self', 'customer']) {
        const followed = await Promise.all(items.map((it) => server.get(it.href(rel))));
        expect(followed.map((it) => it.json.id)).toEqual(ids.map(String));
      }
    });

    inFormats('give no link when missing, with one warning', async (format) => {
      rows = [undefined, null, '', '..', NaN, {}].map((id) => ({ id, customerId: null }));
      const { items } = await server.read(format, '/orders');
      expect(items.map((it) => it.offers)).toEqual(rows.map(() => ['collection']));
      expect(server.logs.warn).toEqual([expect.stringMatching(/Orders\.show .*'id'/)]);
    });

    it('are taken from a loaded relation', async () => {
      rows = [
        { id: 1, customerId: make(Customer, { id: 5 }) },
        { id: 2, customerId: { id: 6 } },
      ];
      const { items } = await server.read('hal', '/orders');
      expect(items.map((it) => it.href('customer'))).toEqual([
        `${server.url}/customers/5`,
        `${server.url}/customers/6`,
      ]);
    });
  });

  describe('routes', () => {
    it('have the global prefix, unless excluded from it', async () => {
      const server = await serve(platform, {
        controllers: [ordersAt('orders'), Customers],
        setup: (app) => app.setGlobalPrefix('api', { exclude: ['customers/:id'] }),
      });
      const order = await server.read('hal', '/api/orders/1');
      expect(order.links).toEqual({
        self: [`${server.url}/api/orders/1`],
        collection: [`${server.url}/api/orders`],
        pay: [`${server.url}/api/orders/1/pay`],
        customer: [`${server.url}/customers/7`],
      });
      expect((await server.get(order.href('customer'))).status).toBe(200);
    });

    it('have the path that RouterModule gives', async () => {
      @Module({ controllers: [ordersAt('orders')] })
      class Sales {}
      @Module({ controllers: [Customers] })
      class People {}
      const routes = [{ path: 'shop', module: Sales, children: [{ path: 'crm', module: People }] }];
      const server = await serve(platform, {
        imports: [Sales, People, RouterModule.register(routes)],
      });
      const order = await server.read('siren', '/shop/orders/1');
      expect(order.href('pay')).toBe(`${server.url}/shop/orders/1/pay`);
      expect(order.href('customer')).toBe(`${server.url}/shop/crm/customers/7`);
    });

    it('use the first of several paths', async () => {
      const server = await serve(platform, {
        controllers: [ordersAt(['orders', 'purchases']), Customers],
      });
      expect((await server.read('hal', '/purchases/1')).href('self')).toBe(
        `${server.url}/orders/1`,
      );
    });

    it('are each subclass’s own for inherited handlers', async () => {
      @Resource()
      class Cat {}
      @Resource()
      class Dog {}
      class Crud {
        @Get(':id') @Transition() show(@Param('id') id) {
          return { id };
        }
        @Delete(':id') @Transition() remove() {}
      }
      @Resource(Cat)
      @Controller('cats')
      class Cats extends Crud {}
      @Resource(Dog)
      @Controller('dogs')
      class Dogs extends Crud {
        override remove() {}
      }
      const server = await serve(platform, { controllers: [Cats, Dogs] });
      expect((await server.read('hal', '/cats/1')).links).toEqual({
        self: [`${server.url}/cats/1`],
        remove: [`${server.url}/cats/1`],
      });
      expect((await server.read('hal', '/dogs/1')).links).toEqual({
        self: [`${server.url}/dogs/1`],
      });
    });

    it('fill a wildcard and leave out an optional part', async () => {
      @Resource({ id: 'path' })
      class File {}
      const isExpress = platform !== 'fastify';
      @Resource(File)
      @Controller()
      class Files {
        @Get(isExpress ? 'files/*path' : 'files/*')
        @Transition({ rel: 'self' })
        show(@Param() params) {
          return { path: params.path?.join('/') ?? params['*'] };
        }
        @Get(isExpress ? 'history{/:revision}' : 'history/:revision?')
        @Transition({ scope: 'item' })
        history() {}
      }
      const server = await serve(platform, { controllers: [Files] });
      expect((await server.read('hal', '/files/a%20b/c.txt')).links).toEqual({
        self: [`${server.url}/files/a%20b/c.txt`],
        history: [`${server.url}/history`],
      });
    });
  });

  describe('route parameters', () => {
    @Resource()
    class Line {}
    @Resource({ id: ['year', 'number'] })
    class Invoice {}
    @Resource()
    class Basket {
      @Embed(() => [Line]) lines;
      @LinkTo(() => Invoice) invoice;
    }

    @Resource(Basket)
    @Controller(':shop/baskets')
    class Baskets {
      @Get() @Transition() list() {
        return [{ id: 1, code: 'x', year: 2026, invoice: 9, lines: [{ id: 5 }] }];
      }
      @Get(':id') @Transition() show() {}
      @Post('by-code/:key') @Transition({ scope: 'item', params: { key: 'code' } }) byName() {}
      @Post(':id/:key') @Transition({ params: { key: (it) => `${it.code}!` } }) byFunction() {}
    }
    @Resource(Line)
    @Controller(':shop/baskets/:id/lines')
    class Lines {
      @Get() @Transition() list() {
        return [{ id: 6 }];
      }
      @Get(':lineId') @Transition() show() {}
      @Delete() @Transition({ on: () => Basket }) empty() {}
    }
    @Resource(Invoice)
    @Controller('invoices')
    class Invoices {
      @Get(':year/:number') @Transition() show() {}
    }

    it('come from params, the id, a property, the embedding resource or the request', async () => {
      const server = await serve(platform, { controllers: [Invoices, Baskets, Lines] });
      const base = `${server.url}/north/baskets`;
      const [basket] = (await server.read('hal', '/north/baskets')).items;
      expect(basket.links).toEqual({
        self: [`${base}/1`],
        collection: [base],
        'by-name': [`${base}/by-code/x`],
        'by-function': [`${base}/1/x!`],
        empty: [`${base}/1/lines`],
        invoice: [`${server.url}/invoices/2026/9`],
      });
      expect(basket.embedded.lines[0].href('self')).toBe(`${base}/1/lines/5`);
      const [line] = (await server.read('hal', '/north/baskets/2/lines')).items;
      expect(line.links).toEqual({ self: [`${base}/2/lines/6`], collection: [`${base}/2/lines`] });
    });

    it('never hold “undefined” from a function that an id cannot satisfy', async () => {
      @Resource(Customer)
      @Controller('customers')
      class BySlug {
        @Get(':slug') @Transition({ params: { slug: (it) => `${it.id}-${it.name}` } }) show() {}
      }
      const server = await serve(platform, { controllers: [ordersAt('orders'), BySlug] });
      expect((await server.read('hal', '/orders/1')).links.customer).toBeUndefined();
      expect(server.logs.warn).toEqual([expect.stringContaining('needs more than an id')]);
    });

    it('are not needed by a singleton', async () => {
      @Resource()
      class Settings {}
      @Resource(Settings)
      @Controller('settings')
      class Singleton {
        @Get() @Transition({ rel: 'self' }) show() {
          return { theme: 'dark' };
        }
        @Put() @Transition() save() {
          return { theme: 'light' };
        }
      }
      const server = await serve(platform, { controllers: [Singleton] });
      expect((await server.read('hal', '/settings', { method: 'PUT' })).offers).toEqual([
        'save',
        'self',
      ]);
    });
  });

  describe('versions', () => {
    const uri = (more?) => (app) => app.enableVersioning({ type: VersioningType.URI, ...more });

    it('link to the version that was asked for', async () => {
      const server = await serve(platform, {
        controllers: [
          ordersAt({ path: 'orders', version: [VERSION_NEUTRAL, '1', '2'] }),
          Customers,
        ],
        setup: uri({ defaultVersion: '1' }),
      });
      for (const prefix of ['', '/v1', '/v2']) {
        const order = await server.read('hal', `${prefix}/orders/1`);
        expect(order.href('self')).toBe(`${server.url}${prefix}/orders/1`);
        expect(order.href('pay')).toBe(`${server.url}${prefix}/orders/1/pay`);
        // Customers exist in version 1 alone.
        expect(order.href('customer')).toBe(`${server.url}/v1/customers/7`);
      }
    });

    it('may each have their own controller and transitions', async () => {
      @Resource(Order)
      @Controller({ path: 'sales', version: '2' })
      class OrdersV2 {
        @Get(':id') @Transition() show() {
          return { id: 1 };
        }
        @Post(':id/refund') @Version(VERSION_NEUTRAL) @Transition() refund() {}
      }
      const controllers = [ordersAt({ path: 'orders', version: '1' }), OrdersV2, Customers];
      const server = await serve(platform, { controllers, setup: uri() });
      expect((await server.read('hal', '/v2/sales/1')).links).toEqual({
        self: [`${server.url}/v2/sales/1`],
        refund: [`${server.url}/sales/1/refund`],
      });
      expect((await server.read('hal', '/v1/orders/1')).offers).toEqual([
        'collection',
        'customer',
        'pay',
        'refund',
        'self',
      ]);
    });

    it('each have an entry point', async () => {
      const server = await serve(platform, {
        options: { entryPoint: '/' },
        controllers: [ordersAt({ path: 'orders', version: ['1', '2'] }), Customers],
        setup: (app) => uri()(app.setGlobalPrefix('api')),
      });
      expect((await server.read('hal', '/api/v1')).href('orders')).toBe(
        `${server.url}/api/v1/orders`,
      );
      expect((await server.read('hal', '/api')).href('orders')).toBe(`${server.url}/api/v2/orders`);
    });
  });

  describe('of one’s own', () => {
    @Resource({
      links: (it) => ({ help: `https://example.com/a b/"${it.id}"`, none: null }),
      meta: () => ({ hint: 1 }),
    })
    class Note {}
    const shared = make(Note, { id: 1 });

    @Resource(Note)
    @Controller('notes')
    class Notes {
      constructor(private links: Links) {}
      @Get('urls') async urls() {
        await new Promise((resolve) => setTimeout(resolve, 5));
        return [
          this.links.to(Notes, 'show', { id: 'a/b', tag: ['x y', 2], no: undefined }),
          this.links.self(shared),
        ];
      }
      @Get(':id') @Transition() show(@Param('id') id) {
        if (id !== 'more') return shared;
        return represent(shared, {
          links: [{ rel: 'up', href: '/notes', title: 'All' }],
          meta: { took: 3 },
        });
      }
    }
    let server;
    beforeAll(async () => (server = await serve(platform, { controllers: [Notes] })));

    inFormats(
      'are absolute and encoded, and represent() adds to one response only',
      async (format) => {
        const note = await server.read(format, '/notes/more');
        expect(note.href('help')).toBe('https://example.com/a%20b/%221%22');
        expect(note.href('up')).toBe(`${server.url}/notes`);
        expect((await server.read(format, '/notes/1')).offers).toEqual(['help', 'self']);
      },
    );

    it('bring custom data, which plain JSON does not show', async () => {
      const { custom, resource } = (await server.get('/notes/more', 'han')).json;
      expect([custom, resource.custom]).toEqual([{ took: 3 }, { hint: 1 }]);
      expect((await server.read('hal', '/notes/more')).data).toEqual({ id: 1, took: 3, hint: 1 });
      expect((await server.get('/notes/more')).text).toBe('{"id":1}');
    });

    it('can be made with Links, for each request’s own host', async () => {
      const hosts = ['a.test', 'b.test:8080'];
      const responses = await Promise.all(
        hosts.map((host) => server.get('/notes/urls', undefined, { host })),
      );
      expect(responses.map((it) => it.json)).toEqual(
        hosts.map((host) => [
          `http://${host}/notes/a%2Fb?tag=x%20y&tag=2`,
          `http://${host}/notes/1`,
        ]),
      );
    });

    it('are paths outside a request, and Links says what is missing', () => {
      const links = server.app.get(Links);
      expect(links.self({ id: 2 }, Note)).toBe('/notes/2');
      expect(() => links.to(Notes, 'show')).toThrow("Notes.show needs a value for 'id'");
      expect(() => links.to(Customers, 'show')).toThrow('not a route of this app');
      expect(() => links.self({ id: 2 })).toThrow('a row and its class');
    });
  });

  it('names each top-level collection at the entry point', async () => {
    @Resource(Customer)
    @Controller('admin/orders')
    class Admin {
      @Get() @Transition() list() {}
    }
    const server = await serve(platform, {
      options: { entryPoint: 'start', api: { title: 'Shop' } },
      controllers: [Admin, ordersAt('orders'), Customers],
    });
    const links = {
      self: `${server.url}/start`,
      orders: `${server.url}/orders`,
      'admin-orders': `${server.url}/admin/orders`,
    };
    expect((await server.get('/start')).json).toEqual({ title: 'Shop', version: '1.0', links });
    expect((await server.read('siren', '/start')).offers).toEqual(Object.keys(links).sort());
    expect((await server.get('/')).status).toBe(404);
  });

  it('tells a composite id’s collection from its items', async () => {
    @Resource({ id: ['owner', 'name'] })
    class Repo {}
    @Resource(Repo)
    @Controller('repos/:owner')
    class Repos {
      @Get() @Transition() list() {
        return [{ owner: 'a', name: 'b' }];
      }
      @Get(':name') @Transition() show() {}
    }
    const server = await serve(platform, { controllers: [Repos] });
    expect((await server.read('hal', '/repos/a')).items[0].links).toEqual({
      self: [`${server.url}/repos/a/b`],
      collection: [`${server.url}/repos/a`],
    });
  });

  it('links children by their parent’s slug, under a prefix with a parameter', async () => {
    @Resource()
    class Comment {}
    @Resource()
    class Story {
      @Embed(() => [Comment]) comments;
    }
    class FullStory extends Story {}
    @Resource(Story)
    @Controller('stories')
    class Stories {
      @Get() @Transition() list() {
        return [{ id: 1, slug: 'hello', comments: [{ id: 7 }] }];
      }
      @Get(':slug') @Transition({ params: { slug: 'slug' }, returns: () => FullStory }) show() {}
      @Get(':slug/comments/:id') @Transition({ on: () => Comment }) comment() {}
    }
    const server = await serve(platform, {
      controllers: [Stories],
      options: { entryPoint: '/' },
      setup: (app) => app.setGlobalPrefix('t/:tenant'),
    });
    const [story] = (
      await server.read('hal', (await server.read('hal', '/t/acme')).href('stories'))
    ).items;
    expect([story, story.embedded.comments[0]].map((it) => it.href('self'))).toEqual(
      ['', '/comments/7'].map((it) => `${server.url}/t/acme/stories/hello${it}`),
    );
  });

  it('does not take a result without an id for the resource', async () => {
    @Resource({ links: (it) => ({ help: `/help/${it.id}` }) })
    class Mail {}
    @Resource(Mail)
    @Controller('users/:user/mails')
    class Mails {
      @Get(':id') @Transition({ params: { user: (it) => it.user.id } }) show() {}
      @Post(':id/resend') @Transition({ when: (it) => it.tries.length < 3 }) resend() {
        return { ok: true };
      }
    }
    const server = await serve(platform, { controllers: [Mails] });
    expect((await server.call('/users/1/mails/1/resend', { method: 'POST' })).status).toBe(201);
    expect(await server.read('hal', '/users/1/mails/1/resend', { method: 'POST' })).toMatchObject({
      data: { ok: true },
      offers: [],
    });
  });
});
