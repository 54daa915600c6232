import { Body, Controller, Get, Post, Query, UseGuards } from '@nestjs/common';
import { IsIn } from 'class-validator';
import { explain, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { create, onPlatforms, serve } from '../support/server.js';

class Closed {
  canActivate() {
    return false;
  }
}
class Payment {
  @IsIn(['card']) method: string;
}
@Resource({ state: 'status' })
class Order {}
@Resource({ id: 'slug' })
class Note {}

@Resource(Order)
@Controller('orders')
class Orders {
  @Loader() load() {
    return this.show();
  }
  @Get() @Transition({ result: { items: 'rows' }, pageKeys: { offset: 'skip' } }) list(
    @Query('skip') skip: number,
  ) {
    return { rows: [], skip };
  }
  @Get(':id') @Transition() show() {
    return { id: 2, status: 'paid' };
  }
  @Post(':id/pay') @Transition({ from: 'placed' }) pay(@Body() payment: Payment) {
    return payment;
  }
  @Post(':id/ship') @Transition({ when: async () => false }) ship() {}
  @Post(':id/refund') @Transition({ allow: () => false }) refund() {}
  @Post(':id/audit') @UseGuards(Closed) @Transition() audit() {}
  @Post(':id/move/:shelf') @Transition() move() {}
}

@Resource(Note)
@Controller('notes')
class Notes {
  @Get(':slug') @Transition({ allow: () => true, result: 'note' }) show() {}
}

onPlatforms((platform) => {
  it('explains each route, also before the boot', async () => {
    const { app } = await create(platform, {
      controllers: [Orders, Notes],
      options: { guards: [Closed] },
      setup: (it) => it.setGlobalPrefix('api'),
    });
    const blocks = explain(app)
      .split('\n\n')
      .map((it) => it.split(/\n */));
    expect([blocks[0], blocks[2], blocks[7]]).toEqual([
      [
        'GET /api/orders  Orders.list',
        "offered  the link 'collection' and the action 'list' on lists of Order",
        `result   a list of Order, at {"items":"rows"}; a page's links would set 'skip', 'size'`,
        'fields   skip (number, query)',
      ],
      [
        'POST /api/orders/{id}/pay  Orders.pay',
        "offered  the action 'pay' on each Order",
        "id       :id is the property 'id'",
        'loader   Orders.load',
        'result   Order, found by its shape',
        'fields   method (text, choices, required)',
        "rules    from 'placed': enforced",
      ],
      [
        'GET /api/notes/{slug}  Notes.show',
        "offered  the link 'self' on each Note",
        "id       :slug is the property 'slug'",
        'result   Note, at "note"',
        'rules    allow: NOT enforced, as there is no @Loader()',
      ],
    ]);
    expect(blocks.at(-1)[0]).toMatch(/^Warning: Advertised but not enforced/);
  });

  it('logs why a transition is not offered, if it is told to', async () => {
    const lines = async (debug) => {
      const { get, logs } = await serve(platform, {
        controllers: [Orders],
        options: { guards: [Closed], debug },
      });
      await get('/orders/2', 'hal');
      return logs.debug.map((it) => it.replace(' is not offered on Order "2"', '')).sort();
    };
    expect([await lines(undefined), await lines(true)]).toEqual([
      [],
      [
        'Orders.audit: a guard of the `guards` option refuses this caller.',
        'Orders.move: its URL cannot be made, as a route parameter has no value or two readings.',
        'Orders.pay: its state is "paid", and `from` is \'placed\'.',
        'Orders.refund: `allow` says no.',
        'Orders.ship: `when` says no.',
      ],
    ]);
  });
});
