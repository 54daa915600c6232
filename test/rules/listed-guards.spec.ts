import { Controller, Get, Inject, Injectable, Post, UseGuards } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { JwtService } from '@nestjs/jwt';
import { AuthGuard, PassportStrategy } from '@nestjs/passport';
import { Resource, Transition } from 'nestjs-hypermedia';
import { crawl } from 'nestjs-hypermedia/testing';
import { ExtractJwt, Strategy } from 'passport-jwt';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class Book {}

const secret = 'for this test alone';
const bearer = (role) => ({ authorization: `Bearer ${new JwtService({ secret }).sign({ role })}` });

@Injectable()
class JwtStrategy extends PassportStrategy(Strategy) {
  constructor() {
    super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: secret });
  }
  validate(payload) {
    return payload;
  }
}

@Injectable()
class JwtAuthGuard extends AuthGuard('jwt') {
  constructor() {
    super();
  }
}

@Injectable()
class RolesGuard {
  canActivate(context) {
    return context.switchToHttp().getRequest().user?.role === 'admin';
  }
}

@Resource(Book)
@Controller('books')
@UseGuards(JwtAuthGuard, RolesGuard)
class Books {
  @Get() @Transition() list() {
    return [{ id: 1 }];
  }
  @Get(':id') @Transition() show() {
    return { id: 1 };
  }
}

onPlatforms((platform) => {
  describe('with Passport', () => {
    const start = (guards) =>
      serve(platform, {
        controllers: [Books],
        providers: [JwtStrategy],
        options: { entryPoint: '/', guards },
      });

    it('give a full entry point where the guard that signs in is listed too', async () => {
      const server = await start([JwtAuthGuard, RolesGuard]);
      const offers = async (headers) => (await server.read('hal', '/', { headers })).offers;
      expect([
        await offers(bearer('admin')),
        await offers(bearer('user')),
        await offers({}),
      ]).toEqual([['books', 'self'], ['self'], ['self']]);
      expect([
        server.logs.warn,
        (await crawl(server.url, { headers: bearer('admin') })).problems,
      ]).toEqual([[], []]);
    });

    it('else say what to list, and the crawler reports the empty entry point', async () => {
      const server = await start([RolesGuard]);
      expect(server.logs.warn).toEqual([
        expect.stringMatching(/RolesGuard .*Fix: add JwtAuthGuard to the `guards`/),
      ]);
      const { problems } = await crawl(server.url, { headers: bearer('admin') });
      expect(problems).toMatchObject([{ kind: 'dead-end', url: `${server.url}/` }]);
    });
  });

  it('the crawler reports a collection whose members have no links', async () => {
    @Resource(Book)
    @Controller('books')
    class Unlinked {
      @Get() @Transition() list() {
        return [{ id: 1 }];
      }
    }
    const server = await serve(platform, { controllers: [Unlinked], options: { entryPoint: '/' } });
    expect((await crawl(server.url)).problems).toMatchObject([
      { kind: 'dead-end', url: `${server.url}/books` },
    ]);
  });

  it('see the target’s route, and its request where they inject that', async () => {
    const isLending = (request) =>
      `${request.method} ${request.route?.path ?? request.routeOptions.url} ${request.params.id}` ===
      'POST /books/:id/lend 1';
    @Injectable()
    class ByRoute {
      canActivate(context) {
        return isLending(context.switchToHttp().getRequest());
      }
    }
    @Injectable()
    class Policy {
      constructor(@Inject(REQUEST) readonly request) {}
    }
    @Injectable()
    class ByRequest {
      constructor(private policy: Policy) {}
      canActivate() {
        return isLending(this.policy.request);
      }
    }
    for (const guard of [ByRoute, ByRequest]) {
      @Resource(Book)
      @Controller('books')
      class Guarded {
        @Get() @Transition() list() {
          return [{ id: 1 }, { id: 2 }];
        }
        @Get(':id') @Transition() show() {}
        @Post(':id/lend') @UseGuards(guard) @Transition() lend() {}
        @Post(':id/burn') @UseGuards(guard) @Transition() burn() {}
      }
      const server = await serve(platform, {
        controllers: [Guarded],
        providers: [Policy],
        options: { guards: [guard] },
      });
      const { items } = await server.read('hal', '/books');
      const statuses = [];
      for (const path of ['1/lend', '1/burn', '2/lend'])
        statuses.push((await server.call(`/books/${path}`, { method: 'POST' })).status);
      expect([items.map((it) => it.offers), statuses]).toEqual([
        [
          ['collection', 'lend', 'self'],
          ['collection', 'self'],
        ],
        [201, 403, 403],
      ]);
    }
  });
});
