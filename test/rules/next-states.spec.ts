import {
  BadRequestException,
  Body,
  Controller,
  Get,
  Param,
  Patch,
  Post,
  Put,
  Query,
  UseInterceptors,
  ValidationPipe,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { Expose } from 'class-transformer';
import { IsEnum, IsOptional, IsString } from 'class-validator';
import { explain, Field, Loader, Resource, stateDiagram, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { HypermediaMcpModule } from 'nestjs-hypermedia/mcp';
import { crawl } from 'nestjs-hypermedia/testing';
import { inputType } from '../../libs/testing/src/types/input-types.js';
import { multipart, png } from '../support/files.js';
import { rpc, toolsAt } from '../support/mcp.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

const Status = { placed: 'placed', paid: 'paid', shipped: 'shipped', cancelled: 'cancelled' };
const NEXT = { placed: ['paid', 'cancelled'], paid: ['shipped', 'cancelled'], shipped: [] };

class Change {
  @IsEnum(Status) status: string;
  @IsOptional() @IsString() note?: string;
}

@Resource({ state: 'status', states: Status })
class Order {
  @Expose() status: string;
}

/** Its handler checks nothing, unless it stands for a service that does. */
function shop({ isChecking = false } = {}) {
  const orders = ['placed', 'paid', 'shipped'].map((status, i) => ({
    id: i + 1,
    status,
    note: 'Ring twice',
  }));
  const find = (id) => orders.find((it) => String(it.id) === id);

  @Resource(Order)
  @Controller('orders')
  class Orders {
    @Loader() load({ id }) {
      return find(id);
    }
    @Get() @Transition({ pageKeys: false }) list() {
      return orders;
    }
    @Get(':id') @Transition() show(@Param('id') id: string) {
      return find(id);
    }
    @Put(':id/status') @Transition({ nextStates: NEXT }) move(
      @Param('id') id: string,
      @Body(ValidationPipe) { status }: Change,
    ) {
      if (isChecking && !NEXT[find(id).status].includes(status))
        throw new BadRequestException('No');
      find(id).status = status;
      return { message: 'Done' };
    }
  }
  return { controllers: [Orders], states: () => orders.map((it) => it.status) };
}

/** A controller for orders that are always placed, with one route that the test decorates. */
function withRoute(options, Dto, resource = Order) {
  @Resource(resource)
  @Controller('orders')
  class Orders {
    @Loader() load({ id }) {
      return { id, status: 'placed' };
    }
    @Get(':id') @Transition() show(@Param('id') id: string) {
      return { id, status: 'placed' };
    }
    @Patch(':id/status') @Transition({ body: () => Dto, ...options }) move(@Body() _: object) {}
  }
  return { controllers: [Orders] };
}

onPlatforms((platform) => {
  async function start({ isChecking, imports, ...options } = {}) {
    const { controllers, states } = shop({ isChecking });
    const server = await serve(platform, {
      controllers,
      imports,
      options: { guess: false, strict: true, entryPoint: '/', reference: true, ...options },
    });
    const move = (id, body, more = {}) =>
      server.call(`/orders/${id}/status`, { method: 'PUT', body, ...more });
    return { ...server, states, move };
  }
  const statusIn = (resource) => resource.action('move')?.fields.find((it) => it.name === 'status');
  const choicesIn = (resource) => statusIn(resource)?.options.map((it) => it.value);

  describe('a transition whose caller chooses the state', () => {
    it.each(['siren', 'hal-forms'])(
      'offers each order its own next states (%s)',
      async (accept) => {
        const { url } = await start();
        const { embedded } = await new Client(`${url}/orders`, { accept }).get();
        expect(embedded.item.map(choicesIn)).toEqual([NEXT.placed, NEXT.paid, undefined]);
      },
    );

    it.each(['han', 'siren', 'hal-forms'])(
      'starts without a state, and with the other values (%s)',
      async (accept) => {
        const { url, states } = await start();
        const order = await new Client(`${url}/orders/1`, { accept }).get();
        const values = Object.fromEntries(
          order.action('move').fields.map((it) => [it.name, it.value]),
        );
        expect([values.status ?? undefined, values.note]).toEqual([undefined, 'Ring twice']);
        await order.submit('move', { status: 'paid' });
        expect(states()[0]).toBe('paid');
      },
    );

    it('takes exactly the choices that it offers, in each encoding', async () => {
      const form = { 'content-type': 'application/x-www-form-urlencoded' };
      const ways = [
        (status) => ({ body: { status } }),
        (status) => ({ body: `status=${status}`, headers: form }),
        async (status) => ({ ...(await multipart({ status })), accept: 'hal' }),
      ];
      for (const way of ways) {
        for (const [status, expected] of Object.entries({ paid: 409, placed: 400, shipped: 200 })) {
          const { move, states } = await start();
          const { body, ...more } = await way(status);
          expect([status, (await move(2, body, more)).status]).toEqual([status, expected]);
          expect(states()[1]).toBe(expected === 200 ? status : 'paid');
        }
      }
    });

    if (platform === 'express') {
      it('reads the choice from an upload that the app handles itself', async () => {
        const { controllers } = withRoute({ nextStates: NEXT, files: ['proof'] }, Change);
        UseInterceptors(FileInterceptor('proof'))(controllers[0]);
        const { call } = await serve(platform, { controllers });
        const statusFor = async (status) => {
          const request = { method: 'PATCH', ...(await multipart({ status, proof: png() })) };
          return (await call('/orders/1/status', request)).status;
        };
        expect([await statusFor('shipped'), await statusFor('paid')]).toEqual([409, 200]);
      });
    }

    it('says in a 409 what may follow', async () => {
      const { move } = await start();
      expect((await move(1, { status: 'shipped' })).json).toMatchObject({
        statusCode: 409,
        message: "'move' cannot take this Order to 'shipped' now, but only to 'paid', 'cancelled'.",
        state: 'placed',
        possible: ['move'],
      });
      expect((await move(3, { status: 'cancelled' })).json.message).toBe(
        "'move' needs one of the states 'placed', 'paid', and this Order is 'shipped'.",
      );
    });

    it.each([{}, { status: null }, { status: ['paid'] }, { status: 'constructor' }])(
      'refuses %j without any validation, and names the field',
      async (body) => {
        const server = await serve(platform, withRoute({ nextStates: NEXT }, Change));
        const { json } = await server.call('/orders/1/status', { method: 'PATCH', body });
        expect([json.statusCode, json.message]).toEqual([
          400,
          ["status must be one of 'paid', 'cancelled', 'shipped'"],
        ]);
      },
    );

    it('leaves the refusal to the app under `enforce: false`, and crawls clean', async () => {
      const { app, move } = await start({ isChecking: true, enforce: false, transparent: true });
      expect((await move(1, { status: 'shipped' })).json.message).toBe('No');
      expect((await crawl(app, { writes: true })).problems).toEqual([]);
    });

    it('is found out by a crawl where the service allows more', async () => {
      const { app } = await start({ enforce: false });
      const { problems } = await crawl(app, { writes: true });
      expect(problems.map((it) => it.kind)).toEqual(['allowed-but-not-offered']);
    });

    it('checks the `stateField`, and keeps the titles of its choices', async () => {
      class Renamed {
        @Field({
          options: [{ value: 'paid', title: 'Money is in' }, 'cancelled', 'shipped'],
          default: 'shipped',
        })
        next: string;
      }
      const options = { nextStates: NEXT, stateField: 'next' };
      const { url, call } = await serve(platform, withRoute(options, Renamed));
      const order = await new Client(`${url}/orders/1`, { accept: 'hal-forms' }).get();
      expect(order.action('move').fields[0]).toMatchObject({
        required: true,
        options: [{ title: 'Money is in' }, { title: 'Cancelled' }],
      });
      const statusFor = async (body) =>
        (await call('/orders/1/status', { method: 'PATCH', body })).status;
      expect(await statusFor({ status: 'paid', next: 'shipped' })).toBe(409);
      expect(await statusFor({ status: 'paid' })).toBe(400);
      expect(await statusFor({ next: 'paid' })).toBe(200);
    });

    it('offers only those loaded choices that may follow', async () => {
      class ForCaller {
        @Field({ options: () => ['shipped', 'paid'] }) status: string;
      }
      const { url } = await serve(platform, withRoute({ nextStates: NEXT }, ForCaller));
      const order = await new Client(`${url}/orders/1`, { accept: 'siren' }).get();
      expect(choicesIn(order)).toEqual(['paid']);
    });

    it.each(['stateField', 'idField'])(
      'refuses a `%s` that the body and the query give differently',
      async (option) => {
        class Both {
          @IsString() id: string;
          @IsString() status: string;
        }
        @Resource(Order)
        @Controller('orders')
        class Orders {
          @Loader() load({ id }) {
            return { id, status: 'placed' };
          }
          @Get(':id') @Transition() show() {}
          @Post('move') @Transition({ nextStates: NEXT, idField: 'id' }) move(
            @Query() _query: Both,
            @Body() _body: Both,
          ) {}
        }
        const { call } = await serve(platform, { controllers: [Orders] });
        const statusFor = async (body) =>
          (await call('/orders/move?id=1&status=paid', { method: 'POST', body })).status;
        expect(await statusFor(option === 'idField' ? { id: '2' } : { status: 'shipped' })).toBe(
          400,
        );
        expect(await statusFor({ id: '1', status: 'paid' })).toBe(201);
      },
    );

    it('holds a subclass to its own next states, in the field of the route that is called', async () => {
      class Rush extends Order {}
      Resource()(Rush);
      class Next {
        @IsString() next: string;
      }
      @Resource(Order)
      @Controller('orders')
      class Orders {
        @Loader() load({ id }) {
          return Object.assign(new Rush(), { id, status: 'placed' });
        }
        @Get(':id') @Transition() show() {}
        @Put(':id/status') @Transition({ nextStates: NEXT }) move(@Body() _: Change) {}
        @Put(':id/rush')
        @Transition({
          name: 'move',
          on: () => Rush,
          nextStates: { placed: ['paid'] },
          stateField: 'next',
        })
        rush(@Body() _: Next) {}
      }
      const { call } = await serve(platform, { controllers: [Orders] });
      const statusFor = async (body) =>
        (await call('/orders/1/status', { method: 'PUT', body })).status;
      expect(await statusFor({ status: 'cancelled', next: 'paid' })).toBe(400);
      expect(await statusFor({ status: 'paid' })).toBe(200);
    });

    it('refuses every request if two decorators name different fields', async () => {
      const { controllers } = withRoute({ nextStates: NEXT, stateField: 'note' }, Change);
      const { prototype } = controllers[0];
      const method = Object.getOwnPropertyDescriptor(prototype, 'move');
      Transition({ stateField: 'status', body: () => Change })(prototype, 'move', method);
      const { call, logs } = await serve(platform, { controllers });
      const body = { status: 'paid', note: 'shipped' };
      expect((await call('/orders/1/status', { method: 'PATCH', body })).status).toBe(500);
      expect(logs.warn).toContainEqual(expect.stringContaining('each give it `stateField`'));
    });

    it('takes numbered states, and a choice in the query', async () => {
      @Resource({ state: 'step' })
      class Task {}
      @Resource(Task)
      @Controller('tasks')
      class Tasks {
        @Loader() load({ id }) {
          return { id, step: 0 };
        }
        @Get(':id') @Transition() show(@Param('id') id: string) {
          return { id, step: 0 };
        }
        @Post(':id/step') @Transition({ nextStates: { 0: [1], 1: [0, 2] } }) move(
          @Query('step') _: number,
        ) {}
      }
      const { call } = await serve(platform, { controllers: [Tasks] });
      const statusFor = async (step) =>
        (await call(`/tasks/1/step?step=${step}`, { method: 'POST' })).status;
      expect(await Promise.all([0, 1, 2, 3].map(statusFor))).toEqual([409, 201, 409, 400]);
    });

    it('is in the diagram, the reference, the types and `explain`', async () => {
      const { app, get } = await start();
      expect(stateDiagram(app, Order).match(/s\d --> s\d/g)).toEqual([
        's0 --> s1',
        's0 --> s3',
        's1 --> s3',
        's1 --> s2',
      ]);
      expect((await get('/reference/resources/order', 'text/html')).text).toContain(
        'It is offered in the state placed or paid. It leads to paid or cancelled or shipped.',
      );
      const [{ transitions }] = (await get('/reference/outline')).json.resources;
      expect(inputType(transitions.find((it) => it.name === 'move'))).toMatch(
        /status: .paid. \| .cancelled. \| .shipped.;\s+note\?/,
      );
      expect(explain(app)).toContain("from 'placed', 'paid', nextStates: enforced");
    });

    it('tells an agent the choices in each state, and takes it through them', async () => {
      const { url } = await start({ imports: [HypermediaMcpModule.forRoot({ actions: true })] });
      const tool = toolsAt(`${url}/mcp`);
      const { tools } = (await rpc(`${url}/mcp`, 'tools/list')).result;
      expect(tools[1].inputSchema.properties.input.required).toEqual(['status']);

      const choicesOf = ({ input }) => input.properties.status.enum;
      const { memberActions } = await tool('read', { url: '/orders' });
      expect(memberActions.map((it) => [it.state, choicesOf(it)])).toEqual([
        ['placed', NEXT.placed],
        ['paid', NEXT.paid],
      ]);
      const paid = await tool('order_move', { url: '/orders/1', input: { status: 'paid' } });
      expect(paid).toMatchObject({ status: 200, state: 'paid', answer: { message: 'Done' } });
      expect(choicesOf(paid.actions[0])).toEqual(NEXT.paid);
    });

    @Resource()
    class Stateless {}
    it.each(
      [
        [{ nextStates: ['paid'] }, /is no table of states/],
        [{ nextStates: { placed: 'paid' } }, /is no table of states/],
        [{ nextStates: {} }, /is no table of states/],
        [{ nextStates: { plaiced: ['paid'] } }, /'plaiced' is not a state of Order/],
        [{ nextStates: { placed: ['payed'] } }, /'payed', which the field 'status' does not take/],
        [{ nextStates: NEXT, from: 'placed' }, /beside `from` or `to`/],
        [{ nextStates: NEXT, stateField: 'next' }, /set `stateField` to one of 'status', 'note'/],
        [{ stateField: 'status' }, /but no `nextStates`/],
        [{ nextStates: NEXT }, /no resource with a `state`/, Stateless],
      ].map(([options, message, resource]) => ({ options, message, resource })),
    )('stops the boot for $options', async ({ options, message, resource }) => {
      expect(String(await bootError(platform, withRoute(options, Change, resource)))).toMatch(
        message,
      );
    });
  });
});
