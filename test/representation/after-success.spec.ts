import { Body, Controller, Get, Post } from '@nestjs/common';
import { Exclude, Expose, Transform } from 'class-transformer';
import { IsInt } from 'class-validator';
import { allFormats, Embed, Field, hal, Resource, Transition } from 'nestjs-hypermedia';
import { make, TYPES } from '../support/read.js';
import { INTERCEPTORS } from '../support/serializers.js';
import { onPlatforms, serve } from '../support/server.js';

const fail = () => {
  throw new Error('down');
};

onPlatforms((platform) => {
  async function pay(type, value, { body = Object, ...config } = {}) {
    @Resource(type)
    @Controller('orders')
    class Orders {
      @Get(':id') @Transition() show() {}
      @Post(':id/add') @Transition({ anyBody: true }) add(@Body() body) {
        return body;
      }
      @Post(':id/pay') @Transition() pay() {
        return value;
      }
    }
    Reflect.defineMetadata('design:paramtypes', [body], Orders.prototype, 'add');
    const server = await serve(platform, { controllers: [Orders], ...config });
    const response = await server.call('/orders/1/pay', { method: 'POST', accept: 'hal' });
    expect([response.status, server.logs.warn]).toEqual([201, [expect.stringContaining('down')]]);
    return response;
  }

  it.each([fail, async () => fail()])(
    'leaves out the form whose choices fail (%#)',
    async (options) => {
      @Resource()
      class Order {}
      class Add {
        @Field({ options }) @IsInt() productId: number;
      }
      const { json } = await pay(Order, { id: 1 }, { body: Add });
      expect(Object.keys(json._links)).toEqual(['self', 'pay']);
    },
  );

  it.each(['state', 'links', 'meta'])('does without a `%s` that throws', async (option) => {
    @Resource({ [option]: fail })
    class Order {}
    expect(Object.keys((await pay(Order, { id: 1 })).json._links)).toEqual(['self', 'add', 'pay']);
  });

  it('does without a translation that throws', async () => {
    @Resource()
    class Order {}
    const { json } = await pay(Order, { id: 1 }, { options: { translate: fail } });
    expect(json._links.pay.title).toBe('Pay');
  });

  it('leaves out a getter or a mask that throws on a row', async () => {
    @Resource()
    class Computed {
      @Expose() get total() {
        return fail();
      }
    }
    @Resource()
    class Masked {
      @Transform(fail) card;
    }
    expect((await pay(Computed, { id: 1 })).json).toEqual({ id: 1, _links: expect.anything() });
    expect((await pay(Masked, { id: 1, card: 'SECRET' })).json).toEqual({
      id: 1,
      _links: expect.anything(),
    });
  });

  it('sends plain JSON, serialized as ever, if the format fails', async () => {
    @Resource()
    class Order {
      @Exclude() note;
    }
    for (const maxBytes of [undefined, 10_000]) {
      const options = { formats: [{ ...hal(), write: fail }], maxBytes };
      const value = make(Order, { id: 1, note: 'SECRET' });
      const { type, json } = await pay(Order, value, { options, setup: INTERCEPTORS.stock });
      expect([type, json]).toEqual(['application/json', { id: 1 }]);
    }
  });

  it.each([() => false, async () => false])(
    'leaves out a to-one rel whose link the caller may not follow (%#)',
    async (allow) => {
      @Resource()
      class User {}
      @Resource()
      class Review {
        @Embed(() => User) author;
      }
      const author = { id: 7 };
      @Resource(Review)
      @Controller()
      class Reviews {
        @Get('reviews') @Transition() list() {
          return [1, 2].map((id) => ({ id, author }));
        }
        @Get('users/:id') @Transition({ on: () => User, returns: () => User, allow }) user() {}
      }
      const server = await serve(platform, {
        controllers: [Reviews],
        options: { formats: allFormats() },
      });
      for (const format of Object.keys(TYPES)) {
        for (const path of ['/reviews', '/reviews?depth=0']) {
          const { items } = await server.read(format, path);
          expect([format, items[1].embedded, items[1].href('author')]).toEqual([
            format,
            {},
            undefined,
          ]);
        }
      }
    },
  );
});
