import { Body, ConflictException, Controller, Get, Patch, Post } from '@nestjs/common';
import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { IsOptional } from 'class-validator';
import { Current, Embed, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { make } from '../support/read.js';
import { HOOKS, INTERCEPTORS, mapping, serializer } from '../support/serializers.js';
import { onPlatforms, serve } from '../support/server.js';

@Resource()
class User {}

@Resource(User)
@Controller('users')
class Users {
  @Get(':id') @Transition() show() {}
}

class Edit {
  @IsOptional() token?: string;
}

const whole = ({ text, headers }) => text + JSON.stringify(headers);

onPlatforms((platform) => {
  function start(type, produce, setup?, requireIfMatch = false) {
    @Resource(type)
    @Controller('things')
    class Things {
      @Loader() load() {
        return produce();
      }
      @Get(':id') @Transition() show(@Current() it) {
        return it;
      }
      @Patch(':id') @Transition({ requireIfMatch }) edit(@Current() it, @Body() edit: Edit) {
        return Object.assign(it, edit);
      }
      @Post(':id/never') @Transition({ when: () => false }) never() {}
      @Post(':id/clash') @Transition() clash() {
        throw new ConflictException({ message: 'Taken', by: { name: 'Ada', token: 'SECRET' } });
      }
    }
    return serve(platform, { controllers: [Things, Users], setup });
  }

  describe.each(Object.keys(HOOKS[platform]))('what %s hides', (hook) => {
    @Resource({ version: 'token' })
    class Account {}
    let server;
    beforeAll(async () => {
      server = await start(
        Account,
        () => ({ id: 1, name: 'Ada', token: 'SECRET' }),
        HOOKS[platform][hook],
        true,
      );
    });

    it('is in no data, form or ETag', async () => {
      for (const accept of ['siren', undefined]) {
        const response = await server.get('/things/1', accept);
        expect([response.text.includes('Ada'), whole(response).includes('SECRET')]).toEqual([
          true,
          false,
        ]);
      }
      expect((await server.read('siren', '/things/1')).offers).toContain('edit');
    });

    it('is in no error', async () => {
      const { status, json } = await server.call('/things/1/clash', {
        method: 'POST',
        accept: 'hal',
      });
      expect([status, json.detail, json.by]).toEqual([409, 'Taken', { name: 'Ada' }]);
    });

    it('costs no HEAD, 304 or If-Match', async () => {
      const { etag, 'content-length': length } = (await server.get('/things/1', 'hal')).headers;
      const call = (method, headers?) =>
        server.call('/things/1', { method, accept: 'hal', headers });
      expect((await call('HEAD')).headers).toMatchObject({ etag, 'content-length': length });
      expect((await call('GET', { 'if-none-match': etag })).status).toBe(304);
      expect((await call('PATCH', { 'if-match': etag })).status).toBe(200);
      expect((await call('PATCH', { 'if-match': '"other"' })).status).toBe(412);
    });
  });

  it('sends no hypermedia, and says so, where the app’s own output is not JSON', async () => {
    @Resource()
    class Sealed {}
    const setup = (app) =>
      platform === 'fastify'
        ? app
            .getHttpAdapter()
            .getInstance()
            .setReplySerializer(() => 'sealed')
        : app.use(
            (_request, response, next) => ((response.json = () => response.send('sealed')), next()),
          );
    const server = await start(Sealed, () => ({ id: 1, token: 'SECRET' }), setup);
    const { status, text } = await server.get('/things/1', 'hal');
    expect([status, text]).toEqual([200, 'sealed']);
    expect(server.logs.warn).toContainEqual(
      expect.stringMatching(/Things\.show answers in plain JSON/),
    );
  });

  it('keeps a refusal, a masked text and a one-time wrapper of the app’s own', async () => {
    @Resource()
    class Key {}
    let value;
    @Resource(Key)
    @Controller('keys')
    class Keys {
      @Get(':id') @Transition() show() {
        return value;
      }
    }
    const change = (text, request, response) => {
      if (text.includes('refused')) response.status(403);
      const masked = request.headers.accept.includes('hal') ? text : text.replace('SECRET', '***');
      return text.includes('guarded') ? `)]}'${masked}` : masked;
    };
    const once = (request, response, next) => {
      const { send } = response;
      response.send = (text) => (
        (response.send = send),
        response.send(change(text, request, response))
      );
      next();
    };
    const onSend = async (request, reply, text) => change(text, request, reply);
    const setup = (app) =>
      platform !== 'fastify'
        ? app.use(once)
        : app.getHttpAdapter().getInstance().addHook('onSend', onSend);
    const server = await serve(platform, { controllers: [Keys], setup });
    const answer = async (it) => ((value = it), server.get('/keys/1', 'hal'));
    expect((await answer('a SECRET')).json.value).toBe('a ***');
    expect((await answer({ id: 1, key: 'SECRET' })).json.key).toBe('***');
    expect((await answer({ id: 1, refused: true })).status).toBe(403);
    expect((await answer({ id: 1, guarded: 'SECRET' })).text).toBe(`)]}'{"id":1,"guarded":"***"}`);
  });

  it('prefills no form in a refusal', async () => {
    @Resource()
    class Account {}
    const server = await start(Account, () => ({ id: 1, token: 'SECRET' }));
    const { status, text } = await server.call('/things/1/never', {
      method: 'POST',
      accept: 'siren',
    });
    expect([status, text.includes('"token"'), text.includes('SECRET')]).toEqual([409, true, false]);
  });

  describe.each(['none', 'stock', 'stock beside a logger'])('with the serializer: %s', (name) => {
    it('spells out no hidden version or date', async () => {
      @Resource({ version: 'revision', lastModified: 'at' })
      class Review {
        id = 1;
        @Exclude() revision = 'SECRET';
        @Expose({ groups: ['admin'] }) at = new Date(0);
      }
      const server = await start(Review, () => new Review(), INTERCEPTORS[name], true);
      const response = await server.get('/things/1', 'han');
      expect(whole(response)).not.toMatch(/SECRET|1970/);
      const { headers } = response.json.resource.transitions.find((it) => it.rel === 'edit');
      expect((await server.call('/things/1', { method: 'PATCH', headers })).status).toBe(200);
    });

    it.each([
      ['text', () => 'Anonymous', []],
      ['an object', () => ({ name: 'Anonymous' }), []],
      ['its id', ({ value }) => value.id, ['SECRET']],
    ])('links an @Embed that is transformed to %s only by what shows', async (_to, change, ids) => {
      @Resource()
      class Review {
        id = 1;
        @Transform(change) @Embed(() => User) author = make(User, { id: 'SECRET' });
      }
      const server = await start(Review, () => new Review(), INTERCEPTORS[name]);
      for (const path of ['/things/1', '/things/1?depth=0']) {
        const { text } = await server.get(path, 'hal');
        expect([...text.matchAll(/users\/(\w+)/g)].map((it) => it[1])).toEqual(ids);
      }
    });

    it('hides by the subtype that a row’s discriminator names', async () => {
      class Admin extends User {
        @Exclude() key;
      }
      const discriminator = { property: 'kind', subTypes: [{ name: 'admin', value: Admin }] };
      @Resource()
      class Team {
        @Embed(() => [User]) @Type(() => User, { discriminator }) members;
        @Type(() => User, { discriminator }) former;
      }
      const admins = () => [{ id: 2, kind: 'admin', key: 'SECRET' }];
      const server = await start(
        Team,
        () => ({ id: 1, members: admins(), former: admins() }),
        INTERCEPTORS[name],
      );
      const team = await server.read('hal', '/things/1');
      expect([team.data.former[0], team.embedded.members[0].data]).toEqual(
        Array(2).fill({ id: 2, kind: 'admin' }),
      );
    });
  });

  it('does not link the user that an interceptor has put a stand-in for', async () => {
    @Resource()
    class Review {
      id = 1;
      @Embed(() => User) author = make(User, { id: 'SECRET', name: 'Ada' });
    }
    const masking = mapping((it) => ({ ...it, author: { name: 'Anonymous' } }));
    const server = await start(
      Review,
      () => new Review(),
      (app) => app.useGlobalInterceptors(masking),
    );
    expect(whole(await server.get('/things/1', 'hal'))).toMatch(/^(?!.*SECRET).*Anonymous/);
  });

  it('does not transform again what an interceptor has mapped to the resource’s class', async () => {
    @Resource()
    class Report {
      @Expose() id;
      @Expose() @Transform(({ obj }) => obj.user.id, { toClassOnly: true }) userId;
      @Expose() @Transform(({ value }) => value / 100, { toPlainOnly: true }) price;
    }
    const toReport = mapping((it) =>
      plainToInstance(Report, it, { excludeExtraneousValues: true }),
    );
    const setup = (app) => app.useGlobalInterceptors(serializer(), toReport);
    const server = await start(Report, () => ({ id: 1, price: 500, user: { id: 2 } }), setup);
    expect((await server.read('hal', '/things/1')).data).toEqual({ id: 1, userId: 2, price: 5 });
  });
});
