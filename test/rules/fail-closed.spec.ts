import { Controller, Delete, Get, Param, Post, Put, VersioningType } from '@nestjs/common';
import { Expose } from 'class-transformer';
import { Current, Embed, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { of } from 'rxjs';
import { make } from '../support/read.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

const post = (more?) => ({ method: 'POST', ...more });
const as = (user, more?) => ({ headers: user ? { user } : {}, ...more });
const signIn = (app) =>
  app.useGlobalGuards({
    canActivate(context) {
      const request = context.switchToHttp().getRequest();
      request.user = request.headers.user;
      return true;
    },
  });

onPlatforms((platform) => {
  const start = (controllers, more?) => serve(platform, { controllers, setup: signIn, ...more });

  describe('the resource that a rule sees', () => {
    @Resource()
    class Comment {}
    const comments = [
      { id: 1, postId: 5, code: '2', author: 'ann' },
      { id: 2, postId: 1, code: 'b', author: 'bob' },
    ];
    const allow = (it, { user }) => it.author === user;
    function commentsAt(path, options?) {
      @Resource(Comment)
      @Controller()
      class Comments {
        @Loader() load({ id }) {
          return comments.find((it) => it.id === Number(id ?? 1));
        }
        @Get('comments/:id') @Transition() show(@Current() it) {
          return it;
        }
        @Post(path) @Transition({ allow, ...options }) act(@Current() it) {
          return { checked: it.id };
        }
      }
      return [Comments];
    }

    it.each([
      ['posts/:id/comments/:ref', { params: { id: 'postId', ref: 'id' } }, '/posts/1/comments/2'],
      ['posts/:postId/comments/:commentId', {}, '/posts/1/comments/2'],
      ['admin/comments/:commentId/hide', {}, '/admin/comments/2/hide'],
      [['hide/:id', 'comments/:key/hide'], {}, '/comments/2/hide'],
    ])('is the one that %j names', async (path, options, url) => {
      const server = await start(commentsAt(path, options));
      expect((await server.call(url, as('ann', post()))).status).toBe(403);
      expect((await server.call(url, as('bob', post()))).json).toEqual({ checked: 2 });
      const offered = (await server.read('hal', '/comments/2', as('bob'))).href('act');
      expect((await server.call(offered, as('bob', post()))).json).toEqual({ checked: 2 });
    });

    it.each(['code', (it) => it.code])(
      'is none where the loader finds another than the key names (%#)',
      async (code) => {
        const server = await start(commentsAt('by/:code', { on: () => Comment, params: { code } }));
        // The loader takes this code for an id, or finds the first row for none.
        const [user, path] = typeof code === 'string' ? ['ann', '/by/b'] : ['bob', '/by/2'];
        expect((await server.call(path, as(user, post()))).status).toBe(404);
        expect(server.logs.warn).toEqual(
          typeof code === 'string' ? [expect.stringMatching(/Comments\.act has no 'id'/)] : [],
        );
      },
    );

    it('is not the parent’s id, though the parent is no resource', async () => {
      @Resource(Comment)
      @Controller('posts/:id/comments')
      class OfPost {
        @Get() @Transition() ofPost() {
          return [];
        }
      }
      expect(
        (await (await start([...commentsAt('x/:id'), OfPost])).get('/posts/7/comments')).status,
      ).toBe(200);
    });

    it('refuses where a rule reads a resource that no parameter is known to name', async () => {
      const routeWith = (options) => {
        @Resource(Comment)
        @Controller('reports')
        class Reports {
          @Post(':commentId') @Transition(options) report() {}
        }
        return [...commentsAt('x/:id'), Reports];
      };
      const status = async (server) => (await server.call('/reports/2', post())).status;
      const when = (it) => it?.author !== 'bob';
      const doubtful = await start(routeWith({ when }));
      expect([await status(doubtful), doubtful.logs.warn]).toEqual([
        500,
        [expect.stringMatching(/Reports\.report is refused.*commentId: 'id'/)],
      ]);
      expect(await status(await start(routeWith({ when, params: { commentId: 'id' } })))).toBe(409);
      expect(await status(await start(routeWith({ when, scope: 'collection' })))).toBe(201);
      expect(await status(await start(routeWith({ when: (_, { user }) => !user })))).toBe(201);
    });
  });

  describe('of several loaders', () => {
    @Resource()
    class Cart {}
    function loading(by, path, hasSelf, version?) {
      @Resource(Cart)
      @Controller({ path, version })
      class Loading {
        @Loader() load({ id }) {
          return { id, by };
        }
        @Get(hasSelf ? ':id' : ':id/audit') @Transition({ name: hasSelf ? 'show' : by }) show() {}
      }
      return Loading;
    }
    function paying(version?) {
      @Resource(Cart)
      @Controller({ path: 'carts', version })
      class Payments {
        @Post(':id/pay') @Transition() pay(@Current() it) {
          return it;
        }
      }
      return Payments;
    }

    it('the self route’s is used, whatever their order', async () => {
      const [admin, own] = [loading('admin', 'admin', false), loading('own', 'carts', true)];
      for (const controllers of [
        [admin, own],
        [own, admin],
      ])
        expect(
          (await (await start([...controllers, paying()])).call('/carts/1/pay', post())).json.by,
        ).toBe('own');
    });

    it('that of the request’s version is used', async () => {
      const controllers = [
        loading('v1', 'carts', true, '1'),
        loading('v2', 'carts', true, '2'),
        paying(['1', '2']),
      ];
      const server = await start(controllers, {
        setup: (app) => app.enableVersioning({ type: VersioningType.URI }),
      });
      for (const it of ['v1', 'v2'])
        expect((await server.call(`/${it}/carts/1/pay`, post())).json.by).toBe(it);
    });

    it('none is used if nothing chooses', async () => {
      const server = await start([loading('a', 'a', false), loading('b', 'b', false), paying()]);
      expect((await server.call('/carts/1/pay', post())).status).toBe(500);
      expect(server.logs.warn).toEqual([
        expect.stringMatching(/Payments\.pay is refused.*could each be its loader/),
      ]);
    });
  });

  describe('on what the loader found', () => {
    @Resource()
    class Order {
      isPaid;
      get isLocked() {
        return this.lockedAt !== null;
      }
    }
    @Resource()
    class Gift extends Order {}
    @Resource()
    class Parcel extends Order {}
    class OrderEntity {
      #lockedAt = 'today';
      id = 1;
      get lockedAt() {
        return this.#lockedAt;
      }
    }
    @Resource(Gift)
    @Controller('gifts')
    class Gifts {
      @Post(':id/refund') @Transition({ allow: (_, { user }) => user === 'boss' }) refund() {}
    }
    async function attempt(found, options, user?) {
      @Resource(Order)
      @Controller('orders')
      class Orders {
        @Loader() load() {
          return found;
        }
        @Get(':id') @Transition() show() {
          return found;
        }
        @Post(':id/act') @Transition({ name: 'act', ...options }) act() {}
      }
      const server = await start([Orders, Gifts]);
      const { offers } = await server.read('hal', '/orders/1', as(user));
      const { status } = await server.call('/orders/1/act', as(user, post()));
      const logs = [
        ...server.logs.error,
        ...server.logs.warn.filter((it) => /A rule reads/.test(it)),
      ];
      return [offers.includes(options.name ?? 'act'), status, ...logs.map(String)];
    }

    it('a subclass’s transition needs that subclass', async () => {
      const on = () => Gift;
      expect(await attempt(make(Gift, { id: 1 }), { on })).toEqual([true, 201]);
      expect(await attempt(make(Parcel, { id: 1 }), { on })).toEqual([false, 404]);
      expect(await attempt({ id: 1 }, { on })).toEqual([false, 404]);
    });

    it('a subclass’s stricter rule holds by the base route', async () => {
      const options = { name: 'refund' };
      expect(await attempt(make(Gift, { id: 1 }), options, 'ann')).toEqual([false, 403]);
      expect(await attempt(make(Gift, { id: 1 }), options, 'boss')).toEqual([true, 201]);
      expect(await attempt(make(Parcel, { id: 1 }), options, 'ann')).toEqual([true, 201]);
    });

    it('an entity has the resource’s getters, and a read of a property that it lacks is logged', async () => {
      expect(await attempt(new OrderEntity(), { when: (it) => !it.isLocked })).toEqual([
        false,
        409,
      ]);
      expect(await attempt(new OrderEntity(), { when: (it) => it.isLocked })).toEqual([true, 201]);
      expect(await attempt(new OrderEntity(), { when: (it) => !it.isPaid })).toEqual([
        true,
        201,
        expect.stringContaining('Order.isPaid, which OrderEntity does not have'),
      ]);
    });

    it.each([async (it) => it, (it) => Promise.resolve(it), of])(
      'a rule may answer later (%#)',
      async (later) => {
        expect(await attempt({ id: 1 }, { when: () => later(true) })).toEqual([true, 201]);
        expect(await attempt({ id: 1 }, { when: () => later(false) })).toEqual([false, 409]);
        expect(await attempt({ id: 1 }, { allow: () => later(false) })).toEqual([false, 403]);
      },
    );
  });

  it('refuses without the module wherever a rule would have been enforced', async () => {
    @Resource({ state: 'status' })
    class Loaded {}
    @Resource()
    class Described {}
    @Resource(Loaded)
    @Controller()
    class Routes {
      @Loader() load() {}
      @Post(':id/allow') @Transition({ allow: () => false }) allow() {}
      @Post(':id/from') @Transition({ from: 'open' }) from() {}
      @Post(':id/current') @Transition() current(@Current() it) {
        return it;
      }
      @Post(':id/free') @Transition() free() {}
      @Post(':id/described') @Transition({ on: () => Described, from: 'open' }) described() {}
    }
    // One app that has the module must not vouch for another.
    await start([Routes]);
    const server = await start([Routes], { options: null });
    const statuses = [];
    for (const path of ['allow', 'from', 'current', 'free', 'described'])
      statuses.push((await server.call(`/1/${path}`, post())).status);
    expect(statuses).toEqual([500, 500, 500, 201, 201]);
    expect(server.logs.error[0]).toMatch(/Routes\.allow .*HypermediaModule\.forRoot\(\)/);
  });

  describe('a route about the caller', () => {
    @Resource()
    class Person {}
    function people(options) {
      @Resource(Person)
      @Controller('people')
      class People {
        @Loader() load({ id }) {
          return ['ann', 'bob'].includes(id) ? { id } : null;
        }
        @Get() @Transition() list() {
          return [{ id: 'ann' }, { id: 'bob' }];
        }
        @Get('me') @Transition(options) me() {
          return { id: 'ann' };
        }
        @Delete('me') @Transition(options) leave() {
          return { id: 'ann' };
        }
        @Get(':id') @Transition() show(@Param('id') id) {
          return { id };
        }
      }
      return start([People], { options: { entryPoint: '/' } });
    }
    const offersIn = async (server) => {
      const list = await server.read('hal', '/people', as('ann'));
      return [list, ...list.items].map((it) => it.offers.includes('leave'));
    };

    it.each([({ user }) => user, async ({ user }) => user])(
      'is offered on them alone, by idFrom (%#)',
      async (idFrom) => {
        const server = await people({ idFrom, allow: (it) => it.id !== 'bob' });
        expect(await offersIn(server)).toEqual([false, true, false]);
        const leave = (user) =>
          server.call('/people/me', as(user, { method: 'DELETE', accept: 'hal' }));
        expect([(await leave('bob')).status, (await leave(undefined)).status]).toEqual([403, 404]);
        expect(Object.keys((await leave('ann')).json._links)).toEqual(['collection']);
        expect((await server.read('hal', '/', as('ann'))).offers).toEqual(['me', 'people', 'self']);
        expect(server.logs.warn).toEqual([]);
      },
    );

    it.each([{}, { scope: 'item' }])('is offered nowhere without it (%j)', async (options) => {
      const server = await people(options);
      expect(await offersIn(server)).toEqual([false, false, false]);
      expect(server.logs.warn).toContainEqual(
        expect.stringMatching(/People\.leave is offered nowhere.*idFrom/),
      );
    });
  });

  describe('plausible mistakes', () => {
    @Resource()
    class Article {
      @Expose() slug;
    }
    @Resource(Article)
    @Controller('articles')
    class Articles {
      @Loader() @Get(':slug') @Transition() show() {}
      @Post(':slug/go') @Transition({ from: 'draft' }) go() {}
    }
    const FOUND = [
      /Articles\.show .*params: \{ slug: 'slug' \}/s,
      /Articles\.show is a route and a @Loader/,
      /not enforced: Articles\.go/,
    ];

    it('are logged, and stop the boot under strict', async () => {
      const { logs } = await start([Articles]);
      const error = await bootError(platform, {
        controllers: [Articles],
        options: { strict: true },
      });
      for (const pattern of FOUND)
        expect([logs.warn.join('\n'), error]).toEqual(
          Array(2).fill(expect.stringMatching(pattern)),
        );
    });

    it('are logged once at first sight, if only an object shows them', async () => {
      @Resource({ state: 'stauts', version: 'verison' })
      class Order {}
      @Resource(Order)
      @Controller('orders')
      class Orders {
        @Loader() load() {
          return { id: 1, status: 'placed', version: 1 };
        }
        @Get(':id') @Transition() show(@Current() it) {
          return it;
        }
      }
      const server = await start([Orders], { options: { strict: true } });
      for (const accept of ['hal', undefined]) await server.get('/orders/1', accept);
      expect(server.logs.warn).toEqual(
        ['stauts', 'verison'].map((it) => expect.stringMatching(`'${it}'.*Fix`)),
      );
    });
  });

  describe('a stale If-Match', () => {
    let basket;
    @Resource()
    class Line {}
    @Resource({ lastModified: 'at' })
    class Basket {
      @Embed(() => [Line]) lines;
    }
    const baskets = (load, options) => {
      basket = { id: 1, at: new Date(0), lines: [{ id: 1, count: 1 }] };
      @Resource(Basket)
      @Controller('baskets')
      class Baskets {
        @Loader() load() {
          return load();
        }
        @Get() @Transition() list() {
          return [basket];
        }
        @Post() @Transition() create() {}
        @Get(':id') @Transition() show() {
          return basket;
        }
        @Put(':id') @Transition() save() {}
      }
      return start([Baskets], { options });
    };
    const status = async (server, method, path, tag, header = 'if-match') =>
      (await server.call(path, { method, headers: { [header]: tag } })).status;

    it('is refused once embedded data has changed', async () => {
      const server = await baskets(() => basket, { etag: true });
      const { etag } = (await server.get('/baskets/1', 'hal')).headers;
      expect(await status(server, 'PUT', '/baskets/1', etag)).toBe(200);
      basket.lines[0].count++;
      expect(await status(server, 'PUT', '/baskets/1', etag)).toBe(412);
    });

    it('is not assumed where the loader leaves the embedded data out', async () => {
      const server = await baskets(() => ({ ...basket, lines: undefined }), { etag: true });
      expect(
        await status(server, 'PUT', '/baskets/1', (await server.get('/baskets/1')).headers.etag),
      ).toBe(200);
    });

    it('is refused on a list', async () => {
      const server = await baskets(() => basket, { etag: true });
      const { etag } = (await server.get('/baskets')).headers;
      expect(await status(server, 'GET', '/baskets', etag)).toBe(200);
      basket.lines = [];
      expect([
        await status(server, 'GET', '/baskets', etag),
        await status(server, 'POST', '/baskets', etag),
        await status(server, 'POST', '/baskets', '*', 'if-none-match'),
        await status(server, 'POST', '/baskets', '*'),
      ]).toEqual([412, 412, 412, 201]);
    });

    it('is refused on a resource that has only a date', async () => {
      const server = await baskets(() => basket, {});
      expect([
        await status(server, 'PUT', '/baskets/1', '"old"'),
        await status(server, 'PUT', '/baskets/1', '*'),
      ]).toEqual([412, 200]);
    });
  });
});
