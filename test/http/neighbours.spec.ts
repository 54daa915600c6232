import { gunzipSync } from 'node:zlib';
import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  Injectable,
  Post,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import {
  ClientProxyFactory,
  MessagePattern,
  Payload,
  RpcException,
  Transport,
} from '@nestjs/microservices';
import { AuthGuard, PassportStrategy } from '@nestjs/passport';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { Exclude } from 'class-transformer';
import compression from 'compression';
import helmet from 'helmet';
import { Links, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { BasicStrategy } from 'passport-http';
import { firstValueFrom } from 'rxjs';
import { make, TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

// cache-manager is in coexistence.spec.ts, and helmet with the explorer in html.spec.ts.

@Resource({ version: 'revision' })
class Memo {
  @Exclude() secret;
}

const memo = (id = 1) => make(Memo, { id, revision: 1, owner: 'ann', secret: 'SECRET' });

@Resource(Memo)
@Controller('memos')
class Memos {
  @Get() @Transition() list() {
    return Array.from({ length: 1000 }, (_, i) => memo(i));
  }
  @Get(':id') @Transition() show() {
    return memo();
  }
  @Post(':id/pin') @Transition() pin() {
    return memo();
  }
}

onPlatforms((platform) => {
  describe('a global throttler', () => {
    const start = () =>
      serve(platform, {
        imports: [ThrottlerModule.forRoot([{ ttl: 600_000, limit: 2 }])],
        controllers: [Memos],
        providers: [{ provide: APP_GUARD, useClass: ThrottlerGuard }],
      });
    const pin = (server, accept?) => server.call('/memos/1/pin', { method: 'POST', accept });

    it('counts a request once, and none of the links that it offers', async () => {
      const server = await start();
      const list = await server.get('/memos', 'hal');
      expect(list.json._embedded.item[999]._links).toHaveProperty('pin');
      const responses = [list, await server.get('/memos/1', 'hal'), await pin(server, 'hal')];
      expect(responses.map((it) => it.headers['x-ratelimit-remaining'])).toEqual(['1', '1', '1']);
    });

    it('refuses in the negotiated format, and says when to retry', async () => {
      const server = await start();
      await Promise.all([pin(server), pin(server)]);
      const [hal, han, plain] = [
        await pin(server, 'hal'),
        await pin(server, 'han'),
        await pin(server),
      ];
      for (const { status, headers } of [hal, han, plain])
        expect([status, headers['retry-after']]).toEqual([429, expect.stringMatching(/^\d+$/)]);
      const { message } = plain.json;
      expect(plain.json).toEqual({ statusCode: 429, message: expect.stringMatching(/Too Many/) });
      expect([hal.type, hal.json]).toMatchObject([
        'application/problem+json',
        { status: 429, title: 'Too Many Requests', detail: message },
      ]);
      expect([han.type, han.json.errors[0].message]).toEqual([TYPES.han, message]);
    });
  });

  describe('passport', () => {
    let checks = 0;
    @Injectable()
    class Passwords extends PassportStrategy(BasicStrategy) {
      async validate(name, password) {
        checks++;
        return password === 'right' && { name };
      }
    }
    class SignedIn extends AuthGuard('basic') {}

    @Resource(Memo)
    @Controller('memos')
    class Guarded {
      @Loader() load() {
        return memo();
      }
      @Get() @Transition() list() {
        return [memo(1), memo(2), memo(3)];
      }
      @Get(':id') @Transition() show() {
        return memo();
      }
      @Get(':id/private') @UseGuards(AuthGuard('basic')) @Transition() look() {
        return memo();
      }
      @Post(':id/pin')
      @UseGuards(SignedIn)
      @Transition({ allow: (it, { user }) => it.owner === user?.name })
      pin() {}
    }

    const start = (guards) =>
      serve(platform, { controllers: [Guarded], providers: [Passwords], options: { guards } });
    const as = (login) => ({ headers: login ? { authorization: `Basic ${btoa(login)}` } : {} });

    it('gives allow its user, and refuses in the negotiated format', async () => {
      const server = await start([]);
      const offers = async (login) =>
        (await server.read('hal', '/memos/1/private', as(login))).offers.includes('pin');
      expect([await offers('ann:right'), await offers('bob:right')]).toEqual([true, false]);
      const refusal = await server.call('/memos/1/private', { accept: 'hal', ...as('ann:wrong') });
      expect([refusal.status, refusal.type]).toEqual([401, 'application/problem+json']);
    });

    it.each([
      ['ann:right', true, 1],
      ['bob:right', false, 1],
      ['ann:wrong', false, 1],
      [undefined, false, 0],
    ])('as a listed guard, decides for %s on a public list', async (login, isOffered, count) => {
      const server = await start([SignedIn]);
      checks = 0;
      const { items } = await server.read('hal', '/memos', as(login));
      expect(items.map((it) => it.offers.includes('pin'))).toEqual(Array(3).fill(isOffered));
      expect([checks, server.logs]).toEqual([count, { warn: [], error: [], debug: [] }]);
    });
  });

  it('keeps helmet’s headers on documents and errors', async () => {
    const server = await serve(platform, {
      controllers: [Memos],
      setup: (app) => app.use(helmet()),
    });
    const policies = ({ headers }) => [
      headers['content-security-policy'],
      headers['referrer-policy'],
      headers['x-content-type-options'],
    ];
    for (const path of ['/memos/1', '/nowhere']) {
      expect(policies(await server.get(path, 'hal'))).toEqual([
        expect.stringContaining("default-src 'self'"),
        'no-referrer',
        'nosniff',
      ]);
    }
  });

  describe('compression', () => {
    let server;
    beforeAll(async () => {
      const setup = (app) => app.use(compression({ threshold: 0 }));
      server = await serve(platform, { controllers: [Memos], setup });
    });
    const gzip = { 'accept-encoding': 'gzip' };

    it.each(['/memos/1', '/memos', '/nowhere'])('packs the same bytes at %s', async (path) => {
      const [packed, bare] = [await server.get(path, 'hal', gzip), await server.get(path, 'hal')];
      expect(gunzipSync(packed.buffer).toString()).toBe(bare.text);
      expect([packed.type, packed.headers.vary]).toEqual([bare.type, 'Accept, Accept-Encoding']);
    });

    it('leaves the ETag usable', async () => {
      const { etag } = (await server.get('/memos/1', 'hal', gzip)).headers;
      const again = await server.get('/memos/1', 'hal', { ...gzip, 'if-none-match': etag });
      expect([again.status, again.text]).toEqual([304, '']);
    });
  });

  describe.each([
    ['apart from', { inheritAppConfig: false }],
    ['with', { inheritAppConfig: true }],
    ['made late, with', { inheritAppConfig: true, deferInitialization: true }],
  ])('a microservice %s the app’s configuration', (_name, hybrid) => {
    @Resource(Memo)
    @Controller('memos')
    @UseInterceptors(ClassSerializerInterceptor)
    class Both {
      constructor(private links: Links) {}
      @Get(':id') @Transition() show() {
        return memo();
      }
      @MessagePattern('find') find(@Payload() id) {
        return memo(id);
      }
      @MessagePattern('link') link(@Payload() id) {
        return this.links.self(memo(id));
      }
      @MessagePattern('refuse') refuse() {
        throw new RpcException('No such memo');
      }
      @MessagePattern('crash') crash() {
        throw new Error('SECRET');
      }
    }

    let server, client;
    beforeAll(async () => {
      const tcp = (port) => ({ transport: Transport.TCP, options: { host: '127.0.0.1', port } });
      let service;
      server = await serve(platform, {
        controllers: [Both],
        setup: (app) => void (service = app.connectMicroservice(tcp(0), hybrid)),
      });
      await server.app.startAllMicroservices();
      client = ClientProxyFactory.create(tcp(service.unwrap().address().port));
    });
    afterAll(() => client.close());
    const ask = (pattern) => firstValueFrom(client.send(pattern, 7));

    it('answers with bare data, while HTTP has links', async () => {
      expect(await ask('find')).toEqual({ id: 7, revision: 1, owner: 'ann' });
      expect((await server.read('hal', '/memos/1')).href('self')).toBe(`${server.url}/memos/1`);
    });

    it('can make links', async () => {
      expect(await ask('link')).toBe('/memos/7');
    });

    it('keeps its own errors', async () => {
      await expect(ask('refuse')).rejects.toEqual({ status: 'error', message: 'No such memo' });
      await expect(ask('crash')).rejects.toEqual({
        status: 'error',
        message: 'Internal server error',
      });
    });
  });
});
