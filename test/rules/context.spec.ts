import { AsyncLocalStorage } from 'node:async_hooks';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  Body,
  Controller,
  Get,
  NotFoundException,
  Post,
  Scope,
  UploadedFile,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { FileInterceptor } from '@nestjs/platform-express';
import { ClsModule, ClsServiceManager } from 'nestjs-cls';
import { Current, Field, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { catchError, EMPTY, map, NEVER, of, retry, throwError } from 'rxjs';
import { multipart, png } from '../support/files.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Order {}

const ORDERS = [
  { id: '1', tenant: 'acme' },
  { id: '2', tenant: 'globex' },
];
const storage = new AsyncLocalStorage();
const headerOf = (context) => context.switchToHttp().getRequest().headers.tenant;
class Tenant {
  intercept(context, next) {
    return storage.run(headerOf(context), () => next.handle());
  }
}
const as = (tenant, more?) => ({ headers: { tenant }, ...more });

/** As with an ORM, a tenant that is missing matches every row. */
function ordersWith(interceptors, tenantOf = () => storage.getStore()) {
  const counts = { loads: 0, handled: 0 };
  @Resource(Order)
  @Controller('orders')
  @UseInterceptors(...interceptors)
  class Orders {
    @Loader() load({ id }) {
      counts.loads++;
      return ORDERS.find((it) => it.id === id && it.tenant === (tenantOf() ?? it.tenant));
    }
    @Get(':id') @Transition() show(@Current() order) {
      counts.handled++;
      return order;
    }
    @Post(':id/pay') @Transition({ allow: () => tenantOf() === 'acme' }) pay(@Body('n') n: number) {
      counts.handled++;
      return { n };
    }
  }
  return { controllers: [Orders], counts };
}

onPlatforms((platform) => {
  async function expectApart(server) {
    const status = async (path, tenant, more?) =>
      (await server.call(path, as(tenant, more))).status;
    for (let round = 0; round < 2; round++) {
      expect((await server.read('hal', '/orders/1', as('acme'))).offers).toEqual(['pay', 'self']);
      expect((await server.read('hal', '/orders/2', as('globex'))).offers).toEqual(['self']);
      expect([await status('/orders/1', 'globex'), await status('/orders/2', 'acme')]).toEqual([
        404, 404,
      ]);
    }
    const post = { method: 'POST' };
    expect([
      await status('/orders/1/pay', 'acme', post),
      await status('/orders/2/pay', 'globex', post),
    ]).toEqual([201, 403]);
  }

  it.each(['interceptor', 'guard', 'middleware'])(
    'sees the tenant that nestjs-cls’s %s sets',
    async (mount) => {
      const setup = (cls, it) => cls.set('tenant', it.headers?.tenant ?? headerOf(it));
      const { controllers } = ordersWith([], () => ClsServiceManager.getClsService().get('tenant'));
      const imports = [ClsModule.forRoot({ [mount]: { mount: true, setup } })];
      await expectApart(await serve(platform, { imports, controllers }));
    },
  );

  it('sees the tenant that the controller’s own guard enters', async () => {
    const canActivate = (context) => (storage.enterWith(headerOf(context)), true);
    const { controllers } = ordersWith([]);
    UseGuards({ canActivate })(controllers[0]);
    await expectApart(await serve(platform, { controllers }));
  });

  const provided = (useClass, scope?) => ({ provide: APP_INTERCEPTOR, useClass, scope });
  it.each([
    ['on the controller', [Tenant], []],
    ['outside a cache', [Tenant, CacheInterceptor], []],
    ['inside a cache', [CacheInterceptor, Tenant], []],
    ['global, outside a cache', [CacheInterceptor], [provided(Tenant)]],
    ['inside a global cache', [Tenant], [provided(CacheInterceptor)]],
    [
      'request-scoped, inside a global cache',
      [],
      [provided(CacheInterceptor), provided(Tenant, Scope.REQUEST)],
    ],
  ])('sees the tenant of an interceptor that is %s', async (_name, interceptors, providers) => {
    const { controllers } = ordersWith(interceptors);
    await expectApart(
      await serve(platform, { imports: [CacheModule.register()], controllers, providers }),
    );
  });

  const answering = {
    'returns a value': () => of({ id: '1', from: 'memory' }),
    'sends by hand': (context) => {
      context.switchToHttp().getResponse().send({ id: '1', from: 'memory' });
      return NEVER;
    },
  };
  it.each(Object.keys(answering))('checks before an interceptor that %s answers', async (name) => {
    const own = { intercept: answering[name] };
    for (const interceptors of [
      [Tenant, own],
      [own, Tenant],
    ]) {
      const { controllers, counts } = ordersWith(interceptors);
      const server = await serve(platform, { controllers });
      const [mine, theirs] = [
        await server.call('/orders/1', as('acme')),
        await server.call('/orders/1', as('globex')),
      ];
      expect([mine.json.from, theirs.status, theirs.text.includes('memory')]).toEqual([
        'memory',
        404,
        false,
      ]);
      expect(counts).toEqual({ loads: 2, handled: 0 });
    }
  });

  it.each([
    ['answers in its place', catchError(() => of({ ok: true }))],
    ['makes another error of it', catchError(() => Promise.reject(new Error('upstream')))],
    ['retries', retry(2)],
  ])('keeps a refusal where an interceptor %s', async (_name, operator) => {
    const { controllers, counts } = ordersWith([
      Tenant,
      { intercept: (_, next) => next.handle().pipe(operator) },
    ]);
    const server = await serve(platform, { controllers });
    const { status } = await server.call('/orders/2/pay', as('globex', { method: 'POST' }));
    expect([status, counts.handled]).toEqual([403, 0]);
  });

  it('loads once, and refuses before it finds fault with a body', async () => {
    const { controllers, counts } = ordersWith([Tenant]);
    const server = await serve(platform, { controllers });
    await server.call('/orders/1', as('acme'));
    expect(counts).toEqual({ loads: 1, handled: 1 });
    const body = `{"n":${'['.repeat(200)}${']'.repeat(200)}}`;
    const status = async (id, tenant) =>
      (await server.call(`/orders/${id}/pay`, as(tenant, { method: 'POST', body }))).status;
    expect([await status(1, 'acme'), await status(2, 'globex')]).toEqual([400, 403]);
  });
});

describe('beside multer', () => {
  let dest;
  beforeEach(() => (dest = mkdtempSync(join(tmpdir(), 'hypermedia-'))));
  afterEach(() => rmSync(dest, { recursive: true }));

  function start(order) {
    class Scan {
      @Field({ type: 'file' }) file;
    }
    const interceptors = order({ tenant: Tenant, files: FileInterceptor('file', { dest }) });
    @Resource(Order)
    @Controller('orders')
    class Orders {
      @Loader() load({ id }) {
        return ORDERS.find((it) => it.id === id);
      }
      @Post(':id/scans')
      @UseInterceptors(...interceptors)
      @Transition({ allow: (it) => it.tenant === storage.getStore() })
      add(@UploadedFile() file, @Body() scan: Scan) {
        return { isStored: file.path !== undefined, scan };
      }
    }
    return serve('express', { controllers: [Orders] });
  }

  it.each([
    [
      'before it stores a file, if the tenant is set outside it',
      ({ tenant, files }) => [tenant, files],
      0,
    ],
    [
      'at the handler’s turn, if the tenant is set inside it',
      ({ tenant, files }) => [files, tenant],
      1,
    ],
  ])('refuses %s', async (_name, order, stored) => {
    const server = await start(order);
    const upload = async (tenant) =>
      (
        await server.call('/orders/1/scans', {
          method: 'POST',
          ...(await multipart({ file: png() }, { tenant })),
        })
      ).status;
    expect([await upload('globex'), readdirSync(dest).length]).toEqual([403, stored]);
    expect([await upload('acme'), readdirSync(dest).length]).toEqual([201, stored + 1]);
  });

  it('lets no base64 past its filter, limit and storage', async () => {
    const server = await start(({ tenant, files }) => [tenant, files]);
    const file = `data:text/html;base64,${btoa('<h1>')}`;
    for (const request of [
      as('acme', { body: { file } }),
      await multipart({ file }, { tenant: 'acme' }),
    ]) {
      const { status, text } = await server.call('/orders/1/scans', { method: 'POST', ...request });
      expect([status, text]).toEqual([
        400,
        expect.stringContaining('file must be a file in a multipart'),
      ]);
    }
  });
});

onPlatforms((platform) => {
  describe('an interceptor that answers in the handler’s place, before a slow loader', () => {
    const answers = async (interceptors, options) => {
      @Resource()
      class Doc {}
      @Resource(Doc)
      @Controller('docs')
      class Docs {
        @Loader() load({ id }) {
          return new Promise((resolve) => setTimeout(resolve, 3, { id }));
        }
        @Get(':id') @UseInterceptors(...interceptors()) @Transition() show() {
          return { id: '1', price: 1000 };
        }
      }
      const { get } = await serve(platform, { controllers: [Docs], options });
      const all = [await get('/docs/1'), await get('/docs/1'), await get('/docs/1')];
      return all.map(({ status, text }) => [status, text]);
    };
    const sending = (status, then) => () => [
      {
        intercept(context) {
          context.switchToHttp().getResponse().status(status).send({ by: 'hand' });
          return then();
        },
      },
    ];
    const caching = () => {
      let kept;
      const keep = (next) => next.handle().pipe(map((it) => (kept = it)));
      const inCents = (it) => Object.assign(it, { price: it.price / 100 });
      return [
        { intercept: (_, next) => (kept ? of(kept) : keep(next)) },
        { intercept: (_, next) => next.handle().pipe(map(inCents)) },
      ];
    };

    it.each([
      ['sends by hand, and completes', sending(202, () => EMPTY), 202],
      [
        'sends by hand, and throws',
        sending(429, () => throwError(() => new NotFoundException())),
        429,
      ],
      ['is a cache outside one that changes its value', caching, 200],
    ])('is heard as without the module if it %s', async (_, interceptors, status) => {
      const expected = await answers(interceptors, null);
      expect([await answers(interceptors, {}), expected[2][0]]).toEqual([expected, status]);
    });
  });
});
