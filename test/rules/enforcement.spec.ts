import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  Body,
  ClassSerializerInterceptor,
  Controller,
  Delete,
  Get,
  Header,
  HttpCode,
  Inject,
  Injectable,
  Post,
  Put,
  Scope,
  UnauthorizedException,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { APP_GUARD, REQUEST } from '@nestjs/core';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { Exclude } from 'class-transformer';
import { IsInt } from 'class-validator';
import fc from 'fast-check';
import { Current, LinkTo, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { FORMATS, make } from '../support/read.js';
import { bootError, inFormats, onPlatforms, serve } from '../support/server.js';

const STATES = ['draft', 'review', 'live', 'gone'];

@Resource({ state: 'stage', states: STATES })
class Article {}

@Injectable()
class Identify {
  canActivate(context) {
    const request = context.switchToHttp().getRequest();
    request.user = request.headers.user;
    return true;
  }
}

let asked = 0;

@Injectable()
class EditorsOnly {
  async canActivate(context) {
    asked++;
    return context.switchToHttp().getRequest().user === 'editor';
  }
}

let posts = [];
let loads = 0;
let handled = 0;
const isAuthor = (post, { user }) => post.author === user;

@Resource(Article)
@Controller('posts')
class Posts {
  @Loader() load({ id }) {
    loads++;
    return posts.find((it) => it.id === id) ?? null;
  }
  @Get() @Transition() list() {
    return posts;
  }
  @Post()
  @Transition({ allow: (_, { user }) => user !== undefined, when: () => posts.length < 3 })
  create() {}
  @Get(':id') @Transition() show(@Current() post) {
    return post;
  }
  @Post(':id/submit')
  @Transition({ from: 'draft', when: (post) => post.words > 0, allow: isAuthor })
  submit(@Current() post) {
    handled++;
    return post;
  }
  @Post(':id/publish') @UseGuards(EditorsOnly) @Transition({ from: 'review' }) publish() {}
  @Post(':id/like')
  @Transition({ from: 'live', allow: async (post, { user }) => post.author !== user })
  like() {}
  @Get(':id/stats') @Transition({ from: ['live', 'gone'], allow: isAuthor }) stats() {
    return {};
  }
  @Delete(':id')
  @HttpCode(204)
  @Transition({
    from: ['draft', 'review'],
    when: (post, { user }) => user === 'editor' || post.words === 0,
  })
  remove() {}
}

const ROUTES = {
  submit: 'POST /submit',
  publish: 'POST /publish',
  like: 'POST /like',
  stats: 'GET /stats',
  remove: 'DELETE ',
};
const identify = { provide: APP_GUARD, useClass: Identify };
const post = (values?) => ({ id: '1', stage: 'draft', author: 'ann', words: 5, ...values });
const as = (user) => ({ headers: user ? { user } : {} });

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [Posts],
      providers: [identify],
      options: { guards: [EditorsOnly] },
    });
  });
  beforeEach(() => (loads = handled = asked = 0));
  const submit = (user, accept?, id = 1) =>
    server.call(`/posts/${id}/submit`, { method: 'POST', accept, ...as(user) });

  it('offers a transition if and only if it is not refused with 403 or 409', async () => {
    const seen = new Set();
    const world = fc.record({
      stage: fc.constantFrom(...STATES, null),
      author: fc.constantFrom('ann', 'editor'),
      words: fc.constantFrom(0, 5),
      user: fc.constantFrom('ann', 'bob', 'editor', undefined),
      format: fc.constantFrom(...FORMATS),
      accept: fc.constantFrom(...FORMATS, 'application/json'),
      inList: fc.boolean(),
    });
    const property = fc.asyncProperty(
      world,
      async ({ user, format, accept, inList, ...values }) => {
        posts = [post(values)];
        const page = await server.read(format, inList ? '/posts' : '/posts/1', as(user));
        const { offers } = inList ? page.items[0] : page;
        for (const [name, route] of Object.entries(ROUTES)) {
          const [method, path] = route.split(' ');
          const { status } = await server.call(`/posts/1${path}`, { method, accept, ...as(user) });
          expect(offers.includes(name) ? [200, 201, 204] : [403, 409]).toContain(status);
          seen.add(`${name} ${offers.includes(name)}`);
        }
      },
    );
    await fc.assert(property, { seed: 20_261_220, numRuns: 200 });
    expect(seen.size).toBe(2 * Object.keys(ROUTES).length);
  });

  it.each([undefined, ...FORMATS])(
    'refuses with 404, then 403, then 409, before the handler (%s)',
    async (accept) => {
      posts = [post({ stage: 'live' })];
      const responses = [
        await submit('bob', accept, 2),
        await submit('bob', accept),
        await submit('ann', accept),
      ];
      expect([responses.map((it) => it.status), handled]).toEqual([[404, 403, 409], 0]);
    },
  );

  it('loads once, and hands the handler what it loaded', async () => {
    posts = [post()];
    expect([(await submit('ann')).json, loads]).toEqual([posts[0], 1]);
    await submit('ann', 'hal');
    expect(loads).toBe(2);
  });

  it('says why in a 409, and what this caller can do now', async () => {
    posts = [post({ stage: 'live' })];
    const message = "'submit' needs the state 'draft', and this Article is 'live'.";
    const stats = `${server.url}/posts/1/stats`;
    expect((await submit('ann')).json).toEqual({
      statusCode: 409,
      error: 'Conflict',
      message,
      state: 'live',
      possible: ['stats'],
    });
    expect((await submit('ann', 'hal')).json).toMatchObject({
      detail: message,
      possible: ['stats'],
      _links: { stats: { href: stats } },
    });
    expect((await submit('ann', 'siren')).json.links).toContainEqual(
      expect.objectContaining({ rel: ['stats'], href: stats }),
    );
    expect((await submit('ann', 'han')).json.custom.transitions.map((it) => it.rel)).toEqual([
      'self',
      'stats',
      'collection',
    ]);
    posts = [post({ words: 0 })];
    expect((await submit('ann', 'hal-forms')).json).toMatchObject({
      detail: expect.stringContaining('condition'),
      _templates: { remove: { method: 'DELETE' } },
    });
  });

  it('enforces a collection’s rules too', async () => {
    const attempt = async (user) => [
      (await server.read('siren', '/posts', as(user))).offers.includes('create'),
      (await server.call('/posts', { method: 'POST', ...as(user) })).status,
    ];
    posts = [];
    expect([await attempt('ann'), await attempt(undefined)]).toEqual([
      [true, 201],
      [false, 403],
    ]);
    posts = [post(), post(), post()];
    expect(await attempt('ann')).toEqual([false, 409]);
  });

  inFormats('asks a listed guard once for a whole list', async (format) => {
    posts = Array.from({ length: 20 }, (_, id) => post({ id: String(id), stage: 'review' }));
    const { items } = await server.read(format, '/posts', as('editor'));
    expect([items.filter((it) => it.offers.includes('publish')).length, asked]).toEqual([20, 1]);
  });

  describe('guards', () => {
    @Resource()
    class Safe {}
    @Resource()
    class Box {
      @LinkTo(() => Safe) safe;
    }
    @Injectable()
    class Owners {
      canActivate(context) {
        const { params, method, headers } = context.switchToHttp().getRequest();
        return method === 'POST' && params.id === headers.user;
      }
    }
    @Injectable({ scope: Scope.REQUEST })
    class Members {
      constructor(@Inject(REQUEST) private request) {}
      canActivate(context) {
        if (!this.request.headers.user) throw new UnauthorizedException();
        context.switchToHttp().getRequest().user = this.request.headers.user;
        return true;
      }
    }
    @Resource(Box)
    @Controller('boxes')
    class Boxes {
      @Get() @Transition() list() {
        return [
          { id: 'a b', safe: 1 },
          { id: 'c', safe: 1 },
        ];
      }
      @Get(':id') @Transition() show() {}
      @Post(':id/open') @UseGuards(Owners) @Transition() open() {}
      @Post(':id/shake') @UseGuards(ThrottlerGuard) @Transition() shake() {}
      @Post(':id/sign')
      @UseGuards(Members)
      @Transition({ allow: (box, { user }) => box.id === user })
      sign() {}
    }
    @Resource(Safe)
    @Controller('safes')
    @UseGuards(Members)
    class Safes {
      @Get(':id') @Transition() show() {}
    }
    let boxes;
    beforeAll(async () => {
      const imports = [ThrottlerModule.forRoot([{ ttl: 60_000, limit: 2 }])];
      boxes = await serve(platform, {
        imports,
        controllers: [Boxes, Safes],
        options: { guards: [Owners, Members] },
      });
    });
    const offered = async (name, user) =>
      (await boxes.read('hal', '/boxes', as(user))).items.map((it) => it.offers.includes(name));

    it('that read the parameters are asked about each resource', async () => {
      expect([await offered('open', 'a b'), await offered('open', 'c')]).toEqual([
        [true, false],
        [false, true],
      ]);
    });

    it('may be request-scoped, hide a linked resource, and tell allow who the user is', async () => {
      expect([await offered('safe', 'c'), await offered('safe', undefined)]).toEqual([
        [true, true],
        [false, false],
      ]);
      expect(await offered('sign', 'c')).toEqual([false, true]);
    });

    it('that are not listed are never asked, so a throttler’s quota is whole', async () => {
      for (let i = 0; i < 5; i++) expect(await offered('shake', 'c')).toEqual([true, true]);
      const shake = async () => (await boxes.call('/boxes/c/shake', { method: 'POST' })).status;
      expect([await shake(), await shake(), await shake()]).toEqual([201, 201, 429]);
    });
  });

  it('keeps what depends on the caller out of shared caches, and nothing else', async () => {
    @Resource(Article)
    @Controller('posts')
    class Cached {
      @Get(':id') @Header('Cache-Control', 'public, max-age=60, s-maxage=600') @Transition() show(
        @Current() it,
      ) {
        return it;
      }
      @Post(':id/a') @Transition({ from: 'draft', when: (it) => it.words > 0 }) a() {}
      @Post(':id/b') @Transition({ from: 'review', when: (_, { user }) => !user }) b() {}
      @Post(':id/c') @Transition({ from: 'live', allow: () => false }) c() {}
      @Loader() load({ id }) {
        return post({ id, stage: id });
      }
    }
    const cached = await serve(platform, { controllers: [Cached] });
    const control = async (id, accept) =>
      (await cached.get(`/posts/${id}`, accept)).headers['cache-control'];
    const [shared, personal] = ['public, max-age=60, s-maxage=600', 'private, max-age=60'];
    expect([
      await control('draft', 'hal'),
      await control('review', 'hal'),
      await control('live', 'hal'),
      await control('live'),
    ]).toEqual([shared, personal, personal, shared]);
    posts = [post({ stage: 'live' })];
    expect((await server.call('/posts/1/stats', as('ann'))).headers['cache-control']).toBe(
      'private',
    );
  });

  it('runs the loader on the instance of a request-scoped controller, also for another’s route', async () => {
    @Resource(Article)
    @Controller({ path: 'posts', scope: Scope.REQUEST })
    class Scoped {
      loaded = false;
      constructor(@Inject(REQUEST) private request) {}
      @Loader() load({ id }) {
        this.loaded = true;
        return post({ id, stage: this.request.headers.stage });
      }
      @Get(':id') @Transition({ from: 'live' }) show(@Current() it) {
        return { id: it.id, loaded: this.loaded };
      }
    }
    @Controller('posts/:postId/comments')
    class Comments {
      @Post() @Transition({ on: () => Article, from: 'live' }) comment(@Current() it) {
        return { on: it.id };
      }
    }
    const scoped = await serve(platform, { controllers: [Scoped, Comments] });
    const both = async (stage) =>
      (
        await Promise.all([
          scoped.call('/posts/7', { headers: { stage } }),
          scoped.call('/posts/8/comments', { method: 'POST', headers: { stage } }),
        ])
      ).map((it) => it.json);
    expect(await Promise.all([both('live'), both('draft')])).toMatchObject([
      [{ id: '7', loaded: true }, { on: '8' }],
      [{ statusCode: 409 }, { statusCode: 409 }],
    ]);
  });

  it('checks before a cache answers, and never names a hidden state', async () => {
    @Resource({ state: 'stage' })
    class Diary {
      @Exclude() stage;
    }
    @Resource(Diary)
    @Controller('diaries')
    @UseInterceptors(CacheInterceptor, ClassSerializerInterceptor)
    class Diaries {
      @Loader() load() {
        return make(Diary, { id: 1, author: 'ann', stage: 'SECRET' });
      }
      @Get(':id') @Transition({ allow: isAuthor }) show(@Current() it) {
        return it;
      }
      @Post(':id/burn') @Transition({ from: 'SECRET' }) burn() {}
      @Post(':id/print') @Transition({ from: 'done' }) print() {}
    }
    const diaries = await serve(platform, {
      imports: [CacheModule.register()],
      providers: [identify],
      controllers: [Diaries],
    });
    for (const format of FORMATS) {
      expect((await diaries.read(format, '/diaries/1', as('ann'))).offers).toEqual([
        'burn',
        'self',
      ]);
      expect((await diaries.call('/diaries/1', { accept: format, ...as('bob') })).status).toBe(403);
      const refusal = await diaries.call('/diaries/1/print', { method: 'POST', accept: format });
      expect([refusal.status, refusal.text.includes('SECRET')]).toEqual([409, false]);
    }
  });

  it('logs at boot which rules nothing enforces', async () => {
    @Resource(Article)
    @Controller('posts')
    class Lax {
      @Post(':id/go') @Transition({ from: 'draft', allow: () => true }) go() {}
    }
    expect((await serve(platform, { controllers: [Lax] })).logs.warn).toEqual([
      expect.stringMatching(/not enforced: Lax\.go \(from, allow\)\. Add a @Loader/),
    ]);
    expect(server.logs.warn.filter((it) => it.includes('enforced'))).toEqual([]);
  });

  it('stops the boot for @Current without a loader, and a loader without a resource', async () => {
    @Controller('x')
    class Wrong {
      @Loader() load() {}
      @Get(':id') @Transition() show(@Current() it) {
        return it;
      }
    }
    expect(await bootError(platform, { controllers: [Wrong] })).toMatch(
      /Wrong\.load: @Loader.*Wrong\.show: @Current/s,
    );
  });

  it('stops the boot for a rule that could not hold', async () => {
    @Resource(Article)
    @Controller('retractions')
    class Wrong {
      @Post(':articleId') @Transition({ from: 'live' }) retract() {}
    }
    expect(await bootError(platform, { controllers: [Posts, Wrong] })).toMatch(
      /Wrong\.retract: `from`.*Fix: .*params/s,
    );
  });

  describe('beside rules that throw, or a form with defaults', () => {
    class Edit {
      @IsInt() words: number = 1;
    }
    @Injectable()
    class Challenger {
      canActivate(context) {
        context.switchToHttp().getResponse().header('WWW-Authenticate', 'Basic');
        throw new UnauthorizedException();
      }
    }
    @Resource(Article)
    @Controller('more')
    class More {
      @Post(':id/own') @Transition({ allow: (it, { user }) => user.id === it.author }) own() {}
      @Post(':id/rule') @Transition({ when: (it) => it.tags.length > 0 }) rule() {}
      @Post(':id/locked') @UseGuards(Challenger) @Transition() locked() {}
      @Post('by/:ref') @Transition({ from: 'live', params: { ref: (it) => it.id } }) byRef() {}
      @Put(':id') @Transition() edit(@Body() edit: Edit) {
        return edit;
      }
    }
    let more;
    beforeAll(
      async () =>
        (more = await serve(platform, {
          controllers: [Posts, More],
          options: { guards: [Challenger] },
        })),
    );
    beforeEach(() => (posts = [post()]));

    it('only their own transition is missing, and no header is added', async () => {
      const { status, json, headers } = await more.get('/posts/1', 'hal');
      expect([status, Object.keys(json._links), headers['www-authenticate']]).toEqual([
        200,
        ['self', 'collection', 'edit'],
        undefined,
      ]);
      expect((await more.call('/more/1/own', { method: 'POST' })).status).toBe(500);
    });

    it('a 409’s forms have no values, not even a default that would pass for one', async () => {
      const { json } = await more.call('/more/by/1', { method: 'POST', accept: 'hal-forms' });
      expect([json.status, json._templates.edit.properties[0].value]).toEqual([409, undefined]);
    });
  });
});
