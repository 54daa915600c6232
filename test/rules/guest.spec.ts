import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Body,
  Controller,
  Delete,
  Get,
  NotFoundException,
  Param,
  ParseIntPipe,
  Post,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { ExternalContextCreator } from '@nestjs/core';
import { IsInt } from 'class-validator';
import { Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { catchError, from, lastValueFrom, of, tap } from 'rxjs';
import { onPlatforms, serve } from '../support/server.js';

@Resource({ state: 'status' })
class Order {}
class Refund {
  @IsInt() cents: number;
}

const PLACED = () => ({ id: 1, status: 'placed', owner: 'ann' });
const isOwner = (order, { request }) => order.owner === request.headers.user;
const as = (user, method = 'GET', more?) => ({ method, headers: { user }, ...more });

function ordersWith({ interceptors = [], guards = [], load = PLACED, rules = {} }) {
  @Resource(Order)
  @Controller('orders')
  @UseGuards(...guards)
  @UseInterceptors(...interceptors)
  class Orders {
    @Loader() load(params) {
      return load(params);
    }
    @Get(':id') @Transition(rules.show) show(@Param('id', ParseIntPipe) id, @Current() order) {
      return order;
    }
    @Post(':id/pay') @Transition({ from: 'placed', to: 'paid', ...rules.pay }) pay(
      @Current() order,
    ) {
      return Object.assign(order, { status: 'paid' });
    }
    @Post(':id/refund') @Transition() refund(@Body() refund: Refund) {
      return refund;
    }
    @Delete(':id') @Transition(rules.remove) remove() {
      return { isGone: true };
    }
  }
  return [Orders];
}

/** Answers each request that it has seen before from its store. */
function storing() {
  const kept = new Map();
  return {
    intercept(context, next) {
      const { method, url } = context.switchToHttp().getRequest();
      if (kept.has(method + url)) return of(kept.get(method + url));
      return next.handle().pipe(tap((it) => kept.set(method + url, it)));
    },
  };
}

function auditing(log) {
  const observer = { error: (it) => log.push(it.status), complete: () => log.push('done') };
  return { intercept: (_, next) => next.handle().pipe(tap(observer)) };
}

onPlatforms((platform) => {
  const start = (app, options = { transparent: true }) =>
    serve(platform, { controllers: ordersWith(app), options });
  const statusesOf = async (server, path, ...requests) => {
    const statuses = [];
    for (const request of requests) statuses.push((await server.call(path, request)).status);
    return statuses;
  };

  describe('a write that is answered from a store', () => {
    it('is not held to the state that it has made, and runs nothing further in', async () => {
      const [order, log] = [PLACED(), []];
      const server = await start({
        interceptors: [storing(), auditing(log)],
        load: () => order,
        rules: { pay: { allow: isOwner } },
      });
      const requests = [as('ann', 'POST'), as('ann', 'POST'), as('bob', 'POST')];
      expect(await statusesOf(server, '/orders/1/pay', ...requests)).toEqual([201, 201, 403]);
      expect(log).toEqual(['done']);
    });

    it.each([
      ['finds nothing', () => undefined, 200],
      ['throws a 404', () => Promise.reject(new NotFoundException()), 200],
      ['fails for another reason', () => Promise.reject(new Error('No connection')), 500],
    ])('with `allow` and a loader that then %s', async (_name, gone, status) => {
      const loads = [PLACED, gone];
      const server = await start({
        interceptors: [storing()],
        load: () => loads.shift()(),
        rules: { remove: { allow: isOwner } },
      });
      const request = as('ann', 'DELETE');
      expect(await statusesOf(server, '/orders/1', request, request)).toEqual([200, status]);
    });
  });

  it.each([
    ['a number that has two readings', 'cents=1.000', 'application/x-www-form-urlencoded'],
    ['deep nesting', `{"cents":${'['.repeat(200)}${']'.repeat(200)}}`, 'application/json'],
  ])('interceptors see the 400 for %s', async (_name, body, type) => {
    const log = [];
    const server = await start({ interceptors: [auditing(log)] });
    const request = { method: 'POST', accept: 'hal', body, headers: { 'content-type': type } };
    expect([(await server.call('/orders/1/refund', request)).status, log]).toEqual([400, [400]]);
  });

  describe('a loader’s error', () => {
    const load = () => Promise.reject(new RangeError('No row'));
    const catching = (then) => ({ intercept: (_, next) => next.handle().pipe(catchError(then)) });
    const notFound = catching(() => Promise.reject(new NotFoundException()));
    const stale = catching(() => of({ isStale: true }));

    it.each([
      ['is mapped by an interceptor', notFound, undefined, 404],
      ['is mapped where there is a rule', notFound, { allow: isOwner }, 404],
      ['may become a success', stale, undefined, 200],
      ['may not if it has kept a rule from being asked', stale, { allow: isOwner }, 500],
    ])('%s', async (_name, interceptor, show, status) => {
      const server = await start({ interceptors: [interceptor], load, rules: { show } });
      expect((await server.get('/orders/1')).status).toBe(status);
    });

    it('gives way to the 400 that a pipe has for the id', async () => {
      const server = await start({ load });
      for (const accept of ['application/json', 'hal']) {
        const { status, text } = await server.get('/orders/x', accept);
        expect([status, text]).toEqual([400, expect.stringContaining('numeric string')]);
      }
      expect((await server.get('/orders/1')).status).toBe(500);
    });
  });

  it('asks no guard while an interceptor holds the connection that it needs', async () => {
    let last = Promise.resolve();
    /** A pool of one. */
    function withConnection(use) {
      const result = last.then(use);
      last = result.catch(() => undefined);
      return result;
    }
    class Permissions {
      canActivate() {
        return withConnection(() => true);
      }
    }
    const server = await start(
      {
        guards: [Permissions],
        interceptors: [
          { intercept: (_, next) => from(withConnection(() => lastValueFrom(next.handle()))) },
        ],
        load: () => ({ id: 1, status: 'paid' }),
      },
      { guards: [Permissions] },
    );
    const refusals = Array.from({ length: 30 }, () =>
      server.call('/orders/1/pay', { method: 'POST' }),
    );
    const all = await Promise.race([Promise.all(refusals), sleep(10_000, [], { ref: false })]);
    expect(all.map(({ status, json }) => [status, json.possible])).toEqual(
      Array(30).fill([409, ['refund', 'remove']]),
    );
  });

  it.each([
    [false, ['done'], []],
    [true, ['done', 'done', 'done'], [expect.stringMatching(/Orders\.show .*`guess: false`/)]],
  ])('enters what is inside a cache only by a guess (%s), and says so', async (guess, ...seen) => {
    const log = [];
    const server = await start({ interceptors: [storing(), auditing(log)] }, { guess });
    expect(await statusesOf(server, '/orders/1', {}, {}, {})).toEqual([200, 200, 200]);
    expect([log, server.logs.warn]).toEqual(seen);
  });

  it('logs once that rules are not checked outside HTTP', async () => {
    const controllers = ordersWith({ rules: { remove: { allow: () => false } } });
    const { app, logs } = await serve(platform, { controllers });
    const orders = app.get(controllers[0]);
    const rest = [...Array(5), 'rpc'];
    const remove = app.get(ExternalContextCreator).create(orders, orders.remove, 'remove', ...rest);
    expect([await remove({}), await remove({})]).toEqual([{ isGone: true }, { isGone: true }]);
    expect(logs.warn).toEqual([expect.stringContaining('Orders.remove is called outside HTTP')]);
  });

  it('has the tenant of an interceptor that speaks of uploads', async () => {
    const tenants = new AsyncLocalStorage();
    class Tenant {
      intercept(context, next) {
        const { headers, file, files } = context.switchToHttp().getRequest();
        this.isBinary = headers['content-type']?.startsWith('multipart/') || file || files;
        return tenants.run('acme', () => next.handle());
      }
    }
    const server = await start({
      interceptors: [Tenant],
      load: () => ({ id: 1, owner: tenants.getStore() === 'acme' ? 'bob' : 'ann' }),
      rules: { remove: { allow: isOwner } },
    });
    expect((await server.get('/orders/1')).json.owner).toBe('bob');
    const requests = [as('ann', 'DELETE'), as('bob', 'DELETE')];
    expect(await statusesOf(server, '/orders/1', ...requests)).toEqual([403, 200]);
  });

  it('gives one result, whether or not the compiler has emitted a field', async () => {
    class Emitted {
      shippedAt = undefined;
    }
    class Declared {}
    for (const Entity of [Emitted, Declared]) {
      const server = await start({
        load: () => Object.assign(new Entity(), PLACED()),
        rules: { pay: { when: (it) => !it.shippedAt } },
      });
      expect((await server.call('/orders/1/pay', { method: 'POST' })).status).toBe(201);
    }
  });

  describe('a collection’s rule on a route with a parameter', () => {
    const can = (_, { request }) => request.headers.user === 'order:import';
    const anyOf =
      (...rules) =>
      (order, context) =>
        rules.some((it) => it(order, context));

    it.each([
      [
        'names its parameter in a string',
        (order, it) => it.request.headers.user === 'order:import',
      ],
      ['is bound', can.bind(null)],
      ['is combined', anyOf(can)],
      ['reads the resource, and so is in doubt', anyOf((it) => !it.isLocked), [500, 500]],
    ])('%s', async (...[, allow, statuses = [201, 403]]) => {
      @Resource(Order)
      @Controller('orders')
      class Imports {
        @Post('import/:source') @Transition({ allow }) importFrom() {}
      }
      const server = await serve(platform, { controllers: [...ordersWith({}), Imports] });
      const requests = [as('order:import', 'POST'), as('ann', 'POST')];
      expect(await statusesOf(server, '/orders/import/csv', ...requests)).toEqual(statuses);
    });
  });
});
