import { Controller, Delete, Get, Post } from '@nestjs/common';
import { Types } from 'mongoose';
import { LinkTo, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { make } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

/** A controller with a self route that answers with `value`. */
function showing(type, path, value?) {
  @Resource(type)
  @Controller()
  class Shown {
    @Get(path) @Transition() show() {
      return value;
    }
  }
  return Shown;
}

onPlatforms((platform) => {
  const start = (...controllers) => serve(platform, { controllers });
  const pathOf = (resource, rel) => resource.href(rel) && new URL(resource.href(rel)).pathname;

  describe('an instance of a class that is no resource', () => {
    @Resource()
    class Order {
      id;
      code;
    }
    class OrderEntity {
      code = 'A';
    }
    class Payment {
      amount = 5;
    }
    async function answering(value, { returns, loaded } = {}) {
      @Resource(Order)
      @Controller('orders')
      class Orders {
        @Loader() load() {
          return loaded ?? { id: 2 };
        }
        @Get(':id') @Transition() show() {}
        @Delete(':id') @Transition() remove() {}
        @Post(':id/payments') @Transition({ returns }) pay() {
          return value;
        }
      }
      const server = await start(Orders);
      const { headers } = await server.call('/orders/2/payments', { method: 'POST' });
      const result = await server.read('hal', '/orders/2/payments', { method: 'POST' });
      return {
        ...(result.items[0] ?? result),
        location: headers.location,
        warnings: server.logs.warn,
      };
    }

    it.each([
      ['by itself', make(Payment, { id: 77 })],
      ['that happens to have the route’s id', make(Payment, { id: 2 })],
      ['in a list', [make(Payment, { id: 2 })]],
      ['in an envelope', { data: make(Payment, { id: 77 }) }],
    ])('gets no links and no Location, %s', async (_name, value) => {
      expect(await answering(value)).toMatchObject({
        data: { amount: 5 },
        offers: [],
        location: undefined,
        warnings: [expect.stringMatching(/Orders\.pay returns Payment.*returns: \(\) => Order/)],
      });
    });

    it.each([
      ['has its fields and the route’s id', make(OrderEntity, { id: 2 }), {}],
      ['is of the loader’s class', [make(OrderEntity, { id: 3 })], { loaded: new OrderEntity() }],
      ['is declared by `returns`', [make(OrderEntity, { id: 3 })], { returns: () => Order }],
    ])('is the resource if it %s', async (_name, value, config) => {
      expect(await answering(value, config)).toMatchObject({
        offers: ['pay', 'remove', 'self'],
        warnings: [],
      });
    });
  });

  describe('a link to a nested resource', () => {
    async function linking(parent, replyTo, options?) {
      @Resource()
      class Entry {
        @LinkTo(() => Entry, options) replyTo;
      }
      const value = { id: 2, userId: 20, replyToUser: 10, replyTo };
      const server = await start(showing(Entry, `in/:${parent}/entries/:id`, value));
      return [pathOf(await server.read('hal', '/in/20/entries/2'), 'replyTo'), server.logs.warn];
    }

    it.each([1, { id: 1 }])('does not borrow the parent of its holder (%j)', async (target) => {
      expect(await linking('userId', target)).toEqual([
        undefined,
        [expect.stringMatching(/Entry\.replyTo .*'userId'.*params/)],
      ]);
    });

    it('has the parent of the loaded target, the one that `params` names, or the tenant', async () => {
      const params = { userId: 'replyToUser' };
      expect(await linking('userId', { id: 1, userId: 10 })).toEqual(['/in/10/entries/1', []]);
      expect(await linking('userId', 1, { params })).toEqual(['/in/10/entries/1', []]);
      expect(await linking('tenantId', 1)).toEqual(['/in/20/entries/1', []]);
    });
  });

  it('puts no primary key where the route wants a handle', async () => {
    @Resource({ id: 'handle' })
    class Writer {
      id;
      handle;
    }
    @Resource()
    class Remark {
      @LinkTo(() => Writer) byKey;
      @LinkTo(() => Writer) writerId;
      @LinkTo(() => Writer) byHandle;
      @LinkTo(() => Writer) loaded;
    }
    const value = {
      id: 1,
      byKey: 7,
      writerId: 'c7',
      byHandle: 'ann',
      loaded: { id: 8, handle: 'bo' },
    };
    const server = await start(
      showing(Writer, 'writers/:handle'),
      showing(Remark, 'remarks/:id', value),
    );
    const remark = await server.read('hal', '/remarks/1');
    expect(
      Object.keys(value)
        .slice(1)
        .map((it) => pathOf(remark, it)),
    ).toEqual([undefined, undefined, '/writers/ann', '/writers/bo']);
    expect(server.logs.warn).toEqual([expect.stringContaining('needs more than an id')]);
  });

  it('puts no id in a parameter that is named after another property', async () => {
    @Resource()
    class Asset {}
    const server = await start(showing(Asset, 'assets/:path', [{ id: 'u1', path: 'a.png' }]));
    expect((await server.read('hal', '/assets/a.png')).items[0].offers).toEqual([]);
    expect(server.logs.warn).toEqual([expect.stringContaining("params: { path: 'path' }")]);
  });

  it.each([true, false])(
    'does not take users/me for the collection (self route: %s)',
    async (hasSelf) => {
      @Resource()
      class User {}
      @Resource(User)
      @Controller('users')
      class Users {
        @Get('me') @Transition() me() {
          return [{ id: 1 }];
        }
      }
      const controllers = [Users, ...(hasSelf ? [showing(User, 'users/:id')] : [])];
      const server = await serve(platform, { controllers, options: { entryPoint: '/' } });
      expect((await server.read('hal', '/users/me')).items[0].offers).toEqual(
        hasSelf ? ['self'] : [],
      );
      expect(pathOf(await server.read('hal', '/'), 'me')).toBe('/users/me');
      expect(server.logs.warn).toEqual([expect.stringMatching(/Users\.me .*rel: 'collection'/)]);
    },
  );

  it('puts only a value with a lossless text form in a URL', async () => {
    class Wrapped {
      value = 'w1';
      toString() {
        return this.value;
      }
    }
    class Described {
      name = 'Ada';
      password = 'SECRET';
      toString() {
        return `${this.name} (${this.password})`;
      }
    }
    @Resource()
    class Tag {}
    const hex = 'a'.repeat(24);
    const ids = [
      new Wrapped(),
      new Types.ObjectId(hex),
      new Date(0),
      new Described(),
      Buffer.from([255]),
      '\ud800',
    ];
    const server = await start(
      showing(
        Tag,
        'tags/:id',
        ids.map((id) => ({ id })),
      ),
    );
    expect((await server.read('hal', '/tags/1')).items.map((it) => pathOf(it, 'self'))).toEqual([
      '/tags/w1',
      `/tags/${hex}`,
      '/tags/1970-01-01T00%3A00%3A00.000Z',
      ...Array(3).fill(undefined),
    ]);
  });
});
