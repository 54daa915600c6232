import {
  Body,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Put,
  Scope,
  SerializeOptions,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR, Reflector } from '@nestjs/core';
import {
  Exclude,
  Expose,
  instanceToPlain,
  plainToInstance,
  Transform,
  Type,
} from 'class-transformer';
import { IsOptional } from 'class-validator';
import { map } from 'rxjs';
import { Embed, LinkTo, Resource, Transition } from 'nestjs-hypermedia';
import { FORMATS, make } from '../support/read.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';

class Address {
  @Exclude() doorCode;
}

@Resource()
class Card {
  @Exclude() pin;
}

@Resource({ state: 'stage' })
class User {
  @Exclude() stage;
  @Exclude() note;
  @Exclude() @LinkTo(() => User, { rel: 'boss' }) bossId;
  @Expose({ groups: ['admin'] }) salary;
  @Expose({ name: 'display_name' }) name;
  @Transform(({ value }) => `***${value.slice(-2)}!`) phone;
  @Type(() => Address) address;
  @Embed(() => [Card]) cards;
  @Exclude() @Embed(() => Card) spare;
}

class Changes {
  @IsOptional() name?: string;
  @IsOptional() note?: string;
  @IsOptional() salary?: string;
  @IsOptional() password?: string;
}

const row = (build = (_type, values) => values) =>
  build(User, {
    id: 1,
    stage: 'SECRET-stage',
    note: 'SECRET-note',
    bossId: 2,
    salary: 'ADMIN-salary',
    name: 'Ada',
    phone: 'SECRET-42',
    address: build(Address, { city: 'London', doorCode: 'SECRET-door' }),
    cards: [build(Card, { id: 3, pin: 'SECRET-pin' })],
    spare: build(Card, { id: 'SECRET-card' }),
  });

function usersController(produce, ...decorators) {
  @Resource(User)
  @Controller('users')
  class Users {
    @Get() @Transition() list() {
      return [produce()];
    }
    @Get('admin') @SerializeOptions({ groups: ['admin'] }) @Transition() admin() {
      return produce();
    }
    @Get(':id') @Transition() show() {
      return produce();
    }
    @Put(':id')
    @Transition({ from: 'SECRET-stage', when: (user) => user.note === 'SECRET-note' })
    update(@Body() changes: Changes) {
      return Object.assign(produce(), { echoed: Boolean(changes) });
    }
  }
  for (const decorate of decorators) decorate(Users);
  return Users;
}

const mapping = (change) => ({ intercept: (_context, next) => next.handle().pipe(map(change)) });
const globally = (...interceptors) => ({
  setup: (app) => app.useGlobalInterceptors(...interceptors),
});
const serializer = (options?) => new ClassSerializerInterceptor(new Reflector(), options);
const provided = (more?) => ({
  providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor, ...more }],
});

const SERIALIZERS = {
  absent: {},
  'as APP_INTERCEPTOR': provided(),
  'as a request-scoped APP_INTERCEPTOR': provided({ scope: Scope.REQUEST }),
  global: globally(serializer()),
  'on the controller': { decorators: [UseInterceptors(ClassSerializerInterceptor)] },
  'inside an envelope': globally(
    mapping((data) => ({ data })),
    serializer(),
  ),
  'outside an envelope': globally(
    serializer(),
    mapping((data) => ({ ok: true, result: { data } })),
  ),
};

onPlatforms((platform) => {
  describe.each(Object.keys(SERIALIZERS))('with the serializer %s', (name) => {
    describe.each([
      ['instances', () => row(make)],
      ['rows', () => row()],
    ])('and %s', (_kind, produce) => {
      let server;
      beforeAll(async () => {
        const { decorators = [], ...config } = SERIALIZERS[name];
        server = await serve(platform, {
          controllers: [usersController(produce, ...decorators)],
          ...config,
        });
      });

      it('hides in data, embeds, forms and the echoed request', async () => {
        const body = {
          name: 'Eve',
          note: 'SECRET-sent',
          salary: 'ADMIN-sent',
          password: 'SECRET-word',
        };
        for (const accept of FORMATS) {
          for (const [path, options] of [
            ['/users'],
            ['/users/1'],
            ['/users/1', { method: 'PUT', body }],
          ]) {
            const { text } = await server.call(path, { accept, ...options });
            expect(text).toContain('London');
            expect(text).not.toMatch(/SECRET|ADMIN/);
          }
        }
      });

      it('applies each rule once, and lets hidden properties drive links', async () => {
        for (const format of FORMATS) {
          for (const user of [
            await server.read(format, '/users/1'),
            (await server.read(format, '/users')).items[0],
          ]) {
            expect(user.data).toEqual({
              id: 1,
              display_name: 'Ada',
              phone: '***42!',
              address: { city: 'London' },
            });
            expect(user.embedded.cards[0].data).toEqual({ id: 3 });
            expect(user.offers).toEqual(['boss', 'collection', 'self', 'update']);
          }
        }
      });

      it('shows a group where @SerializeOptions asks for it', async () => {
        const { data, actions } = await server.read('han', '/users/admin');
        expect(data.salary).toBe('ADMIN-salary');
        expect(actions.update.values).toEqual({
          name: 'Ada',
          note: null,
          salary: 'ADMIN-salary',
          password: null,
        });
      });
    });
  });

  describe('the app’s own way to serialize', () => {
    const start = (config, produce = () => row(make)) =>
      serve(platform, { controllers: [usersController(produce)], ...config });

    inFormats('holds when it is an interceptor that drops a property', async (format) => {
      const server = await start(
        globally(
          mapping((user) => ({
            ...instanceToPlain(user),
            display_name: undefined,
            cards: undefined,
          })),
        ),
      );
      expect((await server.get('/users/1', format)).text).not.toMatch(/Ada|cards|SECRET/);
      const { text } = await server.call('/users/1', {
        accept: format,
        method: 'PUT',
        body: { name: 'Eve' },
      });
      expect(text).not.toContain('Eve');
    });

    it('holds when it maps to another DTO', async () => {
      class Summary {
        @Expose() id;
        @Expose() @Transform(({ obj }) => obj.address.city) city;
      }
      const server = await start(
        globally(
          mapping((user) => plainToInstance(Summary, user, { excludeExtraneousValues: true })),
        ),
      );
      const user = await server.read('hal', '/users/1');
      expect([user.data, user.offers]).toEqual([
        { id: 1, city: 'London' },
        ['boss', 'collection', 'self', 'update'],
      ]);
    });

    it('holds when it is toJSON', async () => {
      const produce = () => Object.assign(row(make), { toJSON: () => ({ id: 1, note: 'SECRET' }) });
      expect((await (await start({}, produce)).read('hal', '/users/1')).data).toEqual({ id: 1 });
    });

    it('holds when it has default options', async () => {
      const server = await start(
        globally(serializer({ groups: ['admin'], excludePrefixes: ['ph'] })),
      );
      expect(Object.keys((await server.read('hal', '/users/1')).data).sort()).toEqual([
        'address',
        'display_name',
        'id',
        'salary',
      ]);
    });

    it('holds when a subclass picks groups for each caller', async () => {
      class ByRole extends ClassSerializerInterceptor {
        override getContextOptions(context) {
          return { groups: [context.switchToHttp().getRequest().headers.role ?? 'guest'] };
        }
      }
      const server = await start(globally(new ByRole(new Reflector())));
      expect((await server.get('/users/1', 'hal', { role: 'admin' })).json.salary).toBe(
        'ADMIN-salary',
      );
      expect((await server.get('/users/1', 'hal')).text).not.toContain('ADMIN');
    });

    it('is not undone by an interceptor that copies instances', async () => {
      const server = await start(globally(mapping((user) => ({ ...user, phone: '' }))));
      expect((await server.get('/users/1', 'siren')).text).not.toMatch(/SECRET|ADMIN/);
    });

    it('holds for an entity that is not the resource class', async () => {
      class Entity {
        @Exclude() hash = 'SECRET-hash';
      }
      const server = await start({}, () => make(Entity, row()));
      const { text } = await server.get('/users/1', 'hal');
      expect(text).toContain('"display_name":"Ada"');
      expect(text).not.toMatch(/SECRET|ADMIN/);
    });

    it('keeps each list member’s own links when an interceptor filters the list', async () => {
      @Resource(User)
      @Controller('users')
      class Users {
        @Get() @Transition() list() {
          return [1, 2, 3].map((id) => make(User, { id, bossId: id * 10, phone: '' }));
        }
        @Get(':id') @Transition() show() {}
      }
      const server = await serve(platform, {
        controllers: [Users],
        ...globally(
          mapping((users) => users.slice(1).reverse()),
          serializer(),
        ),
      });
      const { items } = await server.read('hal', '/users');
      expect(items.map((it) => [it.data.id, it.href('boss')])).toEqual([
        [3, `${server.url}/users/30`],
        [2, `${server.url}/users/20`],
      ]);
    });
  });

  describe('rows that stay in the data', () => {
    @Resource()
    class Team {
      @LinkTo(() => User) lead;
    }
    @Resource(Team)
    @Controller('teams')
    class Teams {
      @Get(':id') @Transition() show() {
        return { id: 1, lead: row() };
      }
    }

    it('get the rules of the class that @LinkTo names, or of the controller’s resource', async () => {
      const server = await serve(platform, {
        controllers: [
          Teams,
          usersController(() => ({ rows: [{ ...row(), phone: '', cards: [] }], count: 1 })),
        ],
      });
      for (const path of ['/teams/1', '/users/1']) {
        const { text } = await server.get(path, 'hal');
        expect([text.includes('London'), text.match(/SECRET|ADMIN/)]).toEqual([true, null]);
      }
    });
  });

  it('shows what a serializer picked by another class', async () => {
    class Public {
      @Expose() id;
      @Expose() address;
    }
    const typed = SerializeOptions({ type: Public, excludeExtraneousValues: true });
    const server = await serve(platform, {
      controllers: [usersController(() => ({ id: 1, address: 'Here', other: 1 }), typed)],
      ...provided(),
    });
    expect((await server.read('hal', '/users/1')).data).toEqual({ id: 1, address: 'Here' });
  });

  const dropSecret = (value) => ({ ...value, secret: undefined });
  // Nest's adapter for Node has no such setting.
  (platform === 'node' ? it.skip : it).each(
    platform !== 'fastify'
      ? [
          [
            'json replacer',
            (app) =>
              app.set('json replacer', (key, value) => (key === 'secret' ? undefined : value)),
          ],
        ]
      : [
          [
            'response schema',
            (app) =>
              app.addHook(
                'onRoute',
                (route) =>
                  (route.schema = {
                    response: { 200: { type: 'object', properties: { id: { type: 'number' } } } },
                  }),
              ),
          ],
          [
            'async hook',
            (app) =>
              app.addHook('preSerialization', async (_request, _reply, value) => dropSecret(value)),
          ],
          [
            'callback hook',
            (app) =>
              app.addHook('preSerialization', (_request, _reply, value, done) =>
                done(null, dropSecret(value)),
              ),
          ],
        ],
  )('hides what the platform’s %s hides', async (_name, configure) => {
    const setup = (app) => configure(app.getHttpAdapter().getInstance());
    const server = await serve(platform, {
      controllers: [usersController(() => ({ id: 1, secret: 'x' }))],
      setup,
    });
    expect((await server.read('hal', '/users/1')).data).toEqual({ id: 1 });
  });
});
