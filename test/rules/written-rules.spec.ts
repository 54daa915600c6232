import {
  applyDecorators,
  Body,
  Controller,
  Delete,
  ForbiddenException,
  Get,
  Param,
  Patch,
  Post,
  Query,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { Type } from 'class-transformer';
import { IsBoolean, IsIn, IsOptional, IsString, ValidateNested } from 'class-validator';
import { allFormats, Current, Field, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { bootError, onPlatforms, serve } from '../support/server.js';

@Resource({ state: 'status' })
class Order {}
const UUIDS = ['0', '1'].map((it) => `7c9e6679-7425-40de-944b-e07fc1f90ae${it}`);
const rows = [
  { id: 1, slug: '2', owner: 'ann', status: 'placed' },
  { id: 2, slug: 'bobs', owner: 'bob', status: 'placed' },
  { id: 3, slug: '2024', owner: 'ann', status: 'paid' },
];
const allow = (it) => it.owner === 'ann';

function base() {
  class Base {
    @Loader() load({ id }) {
      return rows.find((it) => it.id === Number(id));
    }
    @Get(':id') @Transition() show(@Current() it) {
      return it;
    }
  }
  return Base;
}

onPlatforms((platform) => {
  const start = (controller, more?) => serve(platform, { controllers: [controller], ...more });
  const strictly = (...controllers) =>
    bootError(platform, { controllers, options: { strict: true } });
  const statuses = (server, method, ...urls) =>
    Promise.all(urls.map(async (it) => (await server.call(it, { method })).status));

  describe('the input that a check sees', () => {
    class Acl {
      @IsString() role!: string;
    }
    class Change {
      @IsOptional() @IsIn(['user', 'admin']) role?: string;
      @IsOptional() @IsBoolean() admin?: boolean;
      @IsOptional() @ValidateNested() @Type(() => Acl) acl?: Acl;
    }
    const isHarmless = ({ body, query }) =>
      body?.role !== 'admin' && body?.admin !== true && !body?.acl && !query.force;
    const guard = { canActivate: (it) => isHarmless(it.switchToHttp().getRequest()) };
    const rule = (_, { request }) => isHarmless(request);
    @Resource(Order)
    @Controller('orders')
    class Orders extends base() {
      @Patch(':id/guard') @UseGuards(guard) @Transition() a(
        @Body() body: Change,
        @Query('force') force?: string,
      ) {
        return { ...body, force };
      }
      @Patch(':id/allow') @Transition({ allow: rule }) b(
        @Body() body: Change,
        @Query('force') force?: string,
      ) {
        return { ...body, force };
      }
    }
    const options = { formats: allFormats() };
    const setup = (app) => app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
    const [HAL, JSON_TYPE, FORM] = [
      'application/hal+json',
      'application/json',
      'application/x-www-form-urlencoded',
    ];
    const send = (server, path, accept, type, body) =>
      fetch(`${server.url}/orders/1/${path}`, {
        method: 'PATCH',
        headers: { accept, 'content-type': type },
        body,
      });

    it.each(['guard', 'allow'])('is what the handler would get: %s', async (path) => {
      const server = await start(Orders, { setup, options });
      for (const [accept, type, body] of [
        [JSON_TYPE, JSON_TYPE, '{"acl.role":"admin"}'],
        [HAL, JSON_TYPE, '{"role":["admin"]}'],
        [HAL, JSON_TYPE, '{"admin":"true"}'],
        [HAL, JSON_TYPE, '{"force":"1"}'],
        [HAL, FORM, 'admin=on'],
        [
          JSON_TYPE,
          'application/vnd.api+json',
          '{"data":{"type":"order","id":"1","attributes":{"role":"admin"}}}',
        ],
        ...(path === 'allow' ? [[JSON_TYPE, FORM, 'admin=on']] : []),
      ])
        expect([body, (await send(server, path, accept, type, body)).status]).toEqual([body, 403]);
      expect((await send(server, path, HAL, JSON_TYPE, '{"role":["user"]}')).status).toBe(200);
    });

    it("is a plain caller's form as it was sent, for a guard that checks its signature", async () => {
      const seen = [];
      const canActivate = (it) => seen.push({ ...it.switchToHttp().getRequest().body });
      const server = await start(Orders, { setup: (app) => app.useGlobalGuards({ canActivate }) });
      const response = await send(server, 'guard', '*/*', FORM, 'admin=no&role=');
      expect(seen).toEqual([{ admin: 'no', role: '' }]);
      expect(await response.json()).toEqual({ admin: false });
    });

    it("lets a guard's refusal come before a fault in the input", async () => {
      const server = await start(Orders, { options });
      const type = 'application/vnd.api+json';
      expect((await send(server, 'guard?force=1', HAL, type, '{"data":5}')).status).toBe(403);
      expect((await send(server, 'guard', HAL, type, '{"data":5}')).status).toBe(400);
    });

    it.each(platform !== 'fastify' ? ['ours', 'multer'] : ['ours'])(
      'has the fields of an upload: %s',
      async (reader) => {
        class Attachment {
          @IsString() visibility!: string;
          @Field({ type: 'file' }) file!: unknown;
        }
        @Resource(Order)
        @Controller('orders')
        class Uploads extends base() {
          @Post(':id/files')
          @UseInterceptors(...(reader === 'multer' ? [FileInterceptor('file')] : []))
          @Transition({ allow: (_, { request }) => request.body?.visibility !== 'public' })
          attach(@Body() body: Attachment) {
            return { visibility: body.visibility };
          }
        }
        const server = await start(Uploads);
        const upload = async (visibility) => {
          const body = new FormData();
          body.set('visibility', visibility);
          body.set('file', new Blob(['x']), 'a.txt');
          return (await fetch(`${server.url}/orders/1/files`, { method: 'POST', body })).status;
        };
        expect([await upload('public'), await upload('private')]).toEqual([403, 201]);
      },
    );
  });

  describe('a rule that is written down', () => {
    function ordersWith(...decorators) {
      const Declared = applyDecorators(...decorators);
      @Resource(Order)
      @Controller('orders')
      class Orders extends base() {
        @Post(':id/act') @Declared act() {}
      }
      return Orders;
    }
    const ALL = [1, 2, 3].map((id) => `/orders/${id}/act`);

    it('holds beside that of a second @Transition', async () => {
      const server = await start(ordersWith(Transition({ allow }), Transition({ from: 'placed' })));
      expect(await statuses(server, 'POST', ...ALL)).toEqual([201, 403, 409]);
    });

    it.each([
      ['each give it `allow`', [Transition({ allow }), Transition({ allow: () => true })]],
      ['its `allow` is no function', [Transition({ allow: false })]],
    ])('refuses where %s', async (reason, decorators) => {
      const server = await start(ordersWith(...decorators));
      expect(await statuses(server, 'POST', ALL[0])).toEqual([500]);
      expect((await server.read('hal', '/orders/1')).href('act')).toBeUndefined();
      expect(server.logs.warn.join()).toContain(reason);
    });

    it('is reported under a wrong name', async () => {
      expect(await strictly(ordersWith(Transition({ alow: allow })))).toContain(
        '`alow`, which is no option',
      );
    });

    it.each([
      [[], 500],
      [-1, 500],
      [new ForbiddenException(), 403],
      [Promise.resolve([]), 500],
    ])('does not take what means no for a yes (%#)', async (answer, status) => {
      const server = await start(ordersWith(Transition({ allow: () => answer })));
      expect(await statuses(server, 'POST', ALL[0])).toEqual([status]);
      expect((await server.read('hal', '/orders/1')).href('act')).toBeUndefined();
    });

    it('is reported where it says yes with an object', async () => {
      const server = await start(ordersWith(Transition({ allow: () => ({ role: 'admin' }) })));
      expect(await statuses(server, 'POST', ALL[0])).toEqual([201]);
      expect(server.logs.warn.join()).toContain('has answered with no boolean');
    });

    it('is reported where an override drops it, unless that says so', async () => {
      const overridden = (options) => {
        class Guarded extends base() {
          @Delete(':id') @Transition({ allow }) remove() {}
        }
        @Resource(Order)
        @Controller('orders')
        class Orders extends Guarded {
          @Delete(':id') @Transition(options) override remove() {}
        }
        return Orders;
      };
      expect(await strictly(overridden({ title: 'Remove' }))).toContain(
        'Orders.remove lacks the `allow` of the method of Guarded',
      );
      expect((await start(overridden({ allow: undefined }))).logs.warn).toEqual([]);
    });

    it('is reported where another route gets its requests', async () => {
      class Guarded extends base() {
        @Delete(':id') @Transition({ allow }) remove() {}
      }
      @Resource(Order)
      @Controller('orders')
      class Orders extends Guarded {
        @Delete(':orderId') softRemove() {}
      }
      expect(await strictly(Orders)).toContain('Orders.softRemove has the same route');
    });
  });

  describe('the id that a rule is checked by', () => {
    function loadingBy(find, path = 'orders/:id') {
      @Resource(Order)
      @Controller()
      class Orders {
        @Loader() load(params) {
          return find(params);
        }
        @Get(path) @Transition() show(@Current() it) {
          return it;
        }
        @Delete(path) @Transition({ allow }) remove() {}
      }
      return Orders;
    }
    const byId = (id) => rows.find((it) => it.id === id);

    it.each([
      ['parseInt', ({ id }) => byId(parseInt(id)), undefined, ['/orders/1e2', '/orders/1,2']],
      [
        'the wrong parameter',
        ({ id }) => byId(+id),
        'shops/:id/orders/:orderId',
        ['/shops/1/orders/2'],
      ],
      ['no condition', () => ({ id: UUIDS[0], owner: 'ann' }), undefined, [`/orders/${UUIDS[1]}`]],
    ])('is not that of a loader with %s', async (_, find, path, urls) => {
      const server = await start(loadingBy(find, path));
      expect(await statuses(server, 'DELETE', ...urls)).toEqual(urls.map(() => 404));
      expect(server.logs.warn.join()).toContain('finds another resource than');
    });

    it('may be another name that the loader knows', async () => {
      const find = ({ id }) =>
        id === 'latest' ? rows[2] : (byId(parseInt(id)) ?? rows.find((it) => it.slug === id));
      const server = await start(loadingBy(find));
      const urls = ['latest', '1-green-tea', '001', '2024'].map((it) => `/orders/${it}`);
      expect(await statuses(server, 'DELETE', ...urls)).toEqual([200, 200, 200, 200]);
    });

    it.each([
      [{ id: 'slug' }, undefined],
      [{}, { slug: 'slug' }],
    ])('is not guessed for `DELETE :id` beside `GET :slug` (%#)', async (resource, params) => {
      @Resource(resource)
      class Article {}
      const articles = (own) => {
        @Resource(Article)
        @Controller('articles')
        class Articles {
          @Loader() load({ slug }) {
            return rows.find((it) => it.slug === slug);
          }
          @Get(':slug') @Transition({ params }) show(@Current() it) {
            return it;
          }
          @Delete(':id') @Transition({ allow, params: own }) remove(@Param('id') id) {
            return { id };
          }
        }
        return Articles;
      };
      const server = await start(articles(undefined));
      expect(await statuses(server, 'DELETE', '/articles/2')).toEqual([500]);
      expect((await server.read('hal', '/articles/2')).href('remove')).toBeUndefined();
      expect(server.logs.warn.join()).toContain("`params: { id: 'slug' }`");
      const told = await start(articles({ id: 'slug' }));
      expect(await statuses(told, 'DELETE', '/articles/2', '/articles/bobs')).toEqual([200, 403]);
    });

    it('is the id for `:parentId`, though the resource has a parent of its own', async () => {
      @Resource(Order)
      @Controller('orders')
      class Orders extends base() {
        override load({ id }) {
          return { ...super.load({ id }), parentId: 9 };
        }
        @Post(':parentId/parts') @Transition({ allow }) split() {}
      }
      const server = await start(Orders);
      const offered = (await server.read('hal', '/orders/1')).href('split');
      expect(offered).toBe(`${server.url}/orders/1/parts`);
      expect(await statuses(server, 'POST', offered, '/orders/2/parts')).toEqual([201, 403]);
      expect(server.logs.warn.join()).toContain("`params: { parentId: 'id' }`");
    });

    it('cannot come from both `idFrom` and the URL', async () => {
      @Resource(Order)
      @Controller('orders')
      class Orders extends base() {
        @Patch(['mine', ':id']) @Transition({ allow, idFrom: () => 1 }) edit() {}
      }
      expect(await bootError(platform, { controllers: [Orders] })).toContain(
        '`idFrom` and :id could each name the resource',
      );
    });
  });
});
