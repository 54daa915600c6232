import { Readable } from 'node:stream';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  Body,
  Catch,
  ClassSerializerInterceptor,
  Controller,
  Delete,
  Get,
  Header,
  HttpCode,
  NotFoundException,
  Post,
  Redirect,
  Render,
  Res,
  Sse,
  StreamableFile,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { Exclude, Transform } from 'class-transformer';
import { IsString } from 'class-validator';
import { map, of } from 'rxjs';
import { HypermediaModule, LinkTo, represent, Resource, Transition } from 'nestjs-hypermedia';
import { FORMATS, make, TYPES } from '../support/read.js';
import { onPlatforms, send, serve } from '../support/server.js';

@Resource({ state: 'stage' })
class Doc {
  @Exclude() stage;
  @Exclude() @LinkTo(() => Doc) parent;
  @Transform(({ value }) => value * 2) pages;
}

class NewDoc {
  @IsString() title: string;
}

const doc = () => make(Doc, { id: 1, stage: 'draft', parent: 9, pages: 2, at: new Date(0) });

@Resource(Doc)
@Controller('docs')
class Docs {
  @Get() @Transition() list() {
    return represent([doc()], { meta: { a: 1 } });
  }
  @Post() @Transition() create(@Body() body: NewDoc) {
    return { id: 2, ...body };
  }
  @Get('plain') plain() {
    return doc();
  }
  @Get(':id') @Transition() show() {
    return doc();
  }
  @Get(':id/missing') @Transition() missing() {
    throw new NotFoundException('No such page');
  }
  @Get(':id/file') @Transition() async file() {
    return new StreamableFile(Readable.from(['%PDF']), { type: 'application/pdf' });
  }
  @Get(':id/csv') @Header('Content-Type', 'text/csv') @Transition() csv() {
    return 'a,b';
  }
  @Get(':id/manual') @Transition() manual(@Res() response) {
    response.send('by hand');
  }
  @Get(':id/moved') @Redirect() @Transition() moved() {
    return { url: '/docs/1', statusCode: 301 };
  }
  @Sse(':id/events') @Transition() events() {
    return of({ data: { a: 1 } }, { data: { a: 2 } });
  }
  @Get(':id/page') @Render('page') @Transition() page() {
    return { title: 'Hi' };
  }
  @Delete(':id') @HttpCode(204) @Transition() remove() {
    return doc();
  }
}

const envelope = { intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))) };

onPlatforms((platform) => {
  const pair = (config = {}) =>
    Promise.all(
      [{}, null].map((options) =>
        serve(platform, {
          controllers: [Docs],
          options,
          ...config,
          setup(app) {
            app.getHttpAdapter().render = (response, view, model) =>
              response.send(`${view}: ${model.title}`);
            config.setup?.(app);
          },
        }),
      ),
    );
  const same = async (servers, path, options) => {
    const [ours, theirs] = await Promise.all(servers.map((it) => it.call(path, options)));
    const essence = ({ status, text, headers }) => ({
      path,
      status,
      text,
      type: headers['content-type'],
    });
    expect(essence(ours)).toEqual(essence(theirs));
    return ours;
  };

  it.each([
    ['no interceptor', {}],
    [
      'the serializer',
      { providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }] },
    ],
    ['an envelope', { setup: (app) => app.useGlobalInterceptors(envelope) }],
  ])(
    'sends plain JSON callers the same bytes as without the module, given %s',
    async (_name, config) => {
      const servers = await pair(config);
      for (const accept of [undefined, '*/*', 'application/json']) {
        for (const path of ['/docs', '/docs/1', '/docs/1/missing', '/nowhere'])
          await same(servers, path, { accept });
        await same(servers, '/docs', { accept, method: 'POST', body: { title: 'é' } });
      }
    },
  );

  it('passes on what is not a resource to render', async () => {
    const servers = await pair();
    for (const accept of [TYPES.hal, 'application/pdf']) {
      const paths = ['plain', '1/file', '1/csv', '1/manual', '1/moved', '1/events', '1/page'];
      const responses = await Promise.all(
        paths.map((path) => same(servers, `/docs/${path}`, { accept })),
      );
      expect(responses.map((it) => it.status)).toEqual([200, 200, 200, 200, 301, 200, 200]);
      expect(responses[0].headers.vary).toBeUndefined();
      expect((await same(servers, '/docs/1', { accept, method: 'DELETE' })).status).toBe(204);
    }
  });

  it('renders the resource inside the app’s envelope', async () => {
    const server = await serve(platform, {
      controllers: [Docs],
      setup: (app) => app.useGlobalInterceptors(envelope),
    });
    expect((await server.read('hal', '/docs/1')).data).toEqual({
      id: 1,
      pages: 4,
      at: '1970-01-01T00:00:00.000Z',
    });
    expect((await server.read('siren', '/docs')).items).toHaveLength(1);
    expect((await server.call('/docs', { method: 'POST', body: {} })).headers.location).toBe(
      `${server.url}/docs/2`,
    );
  });

  it('leaves errors to the app’s catch-all filter', async () => {
    @Catch()
    class Mine {
      catch(error, host) {
        host.switchToHttp().getResponse().status(418).send({ mine: error.message });
      }
    }
    const servers = await pair({ providers: [{ provide: APP_FILTER, useClass: Mine }] });
    expect((await same(servers, '/docs/1/missing', { accept: 'hal' })).json).toEqual({
      mine: 'No such page',
    });
  });

  it('keeps forbidNonWhitelisted as strict as it was', async () => {
    const pipe = new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true });
    const server = await serve(platform, {
      controllers: [Docs],
      setup: (app) => app.useGlobalPipes(pipe),
    });
    const post = async (body) =>
      (await server.call('/docs', { method: 'POST', accept: 'hal', body })).status;
    expect([await post({ title: 'a' }), await post({ title: 'a', extra: 1 })]).toEqual([201, 400]);
  });

  describe('CacheInterceptor', () => {
    const start = async (...interceptors) => {
      const counter = { calls: 0 };
      @Resource(Doc)
      @Controller('docs')
      @UseInterceptors(...interceptors)
      class Cached {
        @Get(':id') @Transition() show() {
          counter.calls++;
          return doc();
        }
        @Post(':id/publish')
        @Transition({
          from: 'draft',
          when: (_doc, { request }) => request.headers.user === 'editor',
        })
        publish() {}
      }
      return {
        counter,
        ...(await serve(platform, { imports: [CacheModule.register()], controllers: [Cached] })),
      };
    };

    it.each([
      ['alone', [CacheInterceptor]],
      ['inside the serializer', [ClassSerializerInterceptor, CacheInterceptor]],
      ['around an envelope', [CacheInterceptor, envelope]],
    ])(
      '%s gives each format and caller their own response from one entry',
      async (_name, interceptors) => {
        const server = await start(...interceptors);
        const plain = (await server.get('/docs/1')).text;
        for (const format of FORMATS) {
          const editor = await server.read(format, '/docs/1', { headers: { user: 'editor' } });
          const guest = await server.read(format, '/docs/1');
          expect([editor.offers, guest.offers]).toEqual([
            ['parent', 'publish', 'self'],
            ['parent', 'self'],
          ]);
          expect(guest.data).toEqual({ id: 1, pages: 4, at: '1970-01-01T00:00:00.000Z' });
        }
        expect([(await server.get('/docs/1')).text, server.counter.calls]).toEqual([plain, 1]);
      },
    );

    it('around the serializer gives the same data on a hit', async () => {
      const server = await start(CacheInterceptor, ClassSerializerInterceptor);
      const [miss, hit] = [
        await server.read('hal', '/docs/1'),
        await server.read('siren', '/docs/1'),
      ];
      expect([hit.data, hit.href('self'), server.counter.calls]).toEqual([
        miss.data,
        miss.href('self'),
        1,
      ]);
    });
  });

  it('keeps two apps in one process apart', async () => {
    const prefixed = await serve(platform, {
      controllers: [Docs],
      setup: (app) => app.setGlobalPrefix('api'),
    });
    const bare = await serve(platform, { controllers: [Docs], options: { defaultFormat: 'hal' } });
    expect((await prefixed.read('hal', '/api/docs/1')).href('self')).toBe(
      `${prefixed.url}/api/docs/1`,
    );
    expect((await bare.get('/docs/1')).json._links.self.href).toBe(`${bare.url}/docs/1`);
    expect((await prefixed.get('/api/docs/1')).type).toBe('application/json');
  });
});

it('works in a testing module', async () => {
  const module = await Test.createTestingModule({
    imports: [HypermediaModule.forRoot()],
    controllers: [Docs],
  }).compile();
  const app = module.createNestApplication();
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const response = await send(`${url}/docs/1`, { accept: 'hal' });
  await app.close();
  expect(response.json._links.self.href).toBe(`${url}/docs/1`);
});
