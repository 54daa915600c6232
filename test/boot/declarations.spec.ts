import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { Current, Loader, Resource, stateDiagram, Transition } from 'nestjs-hypermedia';
import { bootError, onPlatforms, serve } from '../support/server.js';

const post = { method: 'POST' };
const options = { strict: true, guess: false };

onPlatforms((platform) => {
  describe('`externalStates`', () => {
    function passes(declared) {
      @Resource({ state: 'status', ...declared })
      class Pass {}
      @Resource(Pass)
      @Controller('passes')
      class Passes {
        @Loader() load() {}
        @Post(':id/renew') @Transition({ from: ['expired', 'blocked'], to: 'valid' }) renew() {}
        @Post(':id/block') @Transition({ from: 'valid', to: 'blocked' }) block() {}
      }
      return { Pass, config: { controllers: [Passes], options } };
    }

    it('says that no transition has to lead to a state', async () => {
      const states = ['valid', 'blocked', 'expired'];
      expect(await bootError(platform, passes({ states }).config)).toContain('`externalStates`');
      const { Pass, config } = passes({ externalStates: ['expired', 'lost'] });
      const { app } = await serve(platform, config);
      expect(stateDiagram(app, Pass)).toContain('lost');
    });

    it('is checked against `states`', async () => {
      const { config } = passes({
        states: ['valid', 'blocked', 'expired'],
        externalStates: ['exprd'],
      });
      expect(await bootError(platform, config)).toContain("'exprd' is in `externalStates`");
    });
  });

  describe('`@Loader(() => X)`', () => {
    @Resource({ state: 'status' })
    class Quote {}
    @Resource({ state: 'status' })
    class Bill {}
    @Resource(Quote)
    @Controller('office')
    class Office {
      @Loader() loadQuote({ id }) {
        return { id, status: 'new' };
      }
      @Loader(() => Bill) loadBill({ id }) {
        return { id, status: 'paid' };
      }
      @Get('quotes/:id') @Transition() quote(@Current() it) {
        return it;
      }
      @Get('bills/:id') @Transition({ on: () => Bill, returns: () => Bill }) bill(@Current() it) {
        return it;
      }
      @Post('quotes/:id/send') @Transition({ from: 'new', to: 'sent' }) send() {}
      @Post('bills/:id/pay') @Transition({ on: () => Bill, from: 'new', to: 'paid' }) pay() {}
    }
    const statuses = async ({ call }) => [
      (await call('/office/quotes/1/send', post)).status,
      (await call('/office/bills/1/pay', post)).status,
    ];

    it('gives one controller a loader for each resource', async () => {
      expect(await statuses(await serve(platform, { controllers: [Office], options }))).toEqual([
        201, 409,
      ]);
    });

    it('is replaced by a subclass’s loader of that resource alone', async () => {
      @Controller('office')
      class Branch extends Office {
        @Loader() find({ id }) {
          return { id, status: 'sent' };
        }
      }
      expect(await statuses(await serve(platform, { controllers: [Branch], options }))).toEqual([
        409, 409,
      ]);
    });

    it('refuses where the module is missing', async () => {
      const server = await serve(platform, { controllers: [Office], options: null });
      expect(await statuses(server)).toEqual([500, 500]);
    });

    it('has to name a resource', async () => {
      @Controller('x')
      class Wrong {
        @Loader(() => Date) load() {}
      }
      expect(await bootError(platform, { controllers: [Wrong] })).toContain('@Loader names Date');
    });
  });

  it('`pageKeys: false` says that a list is whole', async () => {
    @Resource()
    class Tag {}
    @Resource(Tag)
    @Controller('tags')
    class Tags {
      @Get() @Transition({ pageKeys: false }) list(@Query('page') _page: string) {
        return { data: [{ id: 1 }], total: 3, page: 1, size: 1 };
      }
    }
    const defaults = { result: { items: 'data', total: 'total', page: 'page', size: 'size' } };
    const server = await serve(platform, {
      controllers: [Tags],
      options: { ...options, ...defaults },
    });
    const { json, headers } = await server.get('/tags', 'hal');
    expect([json._links.next, headers.link, json._embedded.item.length, json.total]).toEqual([
      undefined,
      undefined,
      1,
      3,
    ]);
    expect(server.logs.warn).toEqual([]);
  });

  describe('a common mistake gets one line, and a strict app still boots', () => {
    @Resource({ state: 'status' })
    class Task {}
    const tasks = [{ id: 1, status: 'open' }];
    @Controller('tasks')
    class Routes {
      @Get(':id') @Transition() show(@Param('id') _id: string) {
        return tasks[0];
      }
    }
    async function logsOf(controller, path, request?) {
      const { call, logs } = await serve(platform, { controllers: [controller], options });
      await call(path, request);
      await call(path, request);
      return [...logs.warn, ...logs.debug];
    }

    it('load(id)', async () => {
      @Resource(Task)
      class Tasks extends Routes {
        @Loader() load(id: string) {
          return tasks.find((it) => String(it.id) === id);
        }
      }
      const { logs } = await serve(platform, { controllers: [Tasks], options });
      expect(logs.warn).toEqual([
        expect.stringMatching(/^Tasks.load takes an id.*`load\(\{ id \}/),
      ]);
    });

    it('an id that is compared as a number', async () => {
      @Resource(Task)
      class Tasks extends Routes {
        @Loader() load({ id }) {
          return tasks.find((it) => it.id === id);
        }
      }
      expect(await logsOf(Tasks, '/tasks/1')).toEqual([expect.stringContaining('`Number(id)`')]);
    });

    it('a handler that does not set its state, but not one that does', async () => {
      @Resource(Task)
      class Tasks extends Routes {
        @Loader() load({ id }) {
          return tasks.find((it) => String(it.id) === id);
        }
        @Post(':id/close') @Transition({ from: 'open', to: 'closed' }) close(@Current() task) {
          return task;
        }
        @Post(':id/end') @Transition({ from: 'open', to: 'closed' }) end(@Current() task) {
          return { ...task, status: 'closed' };
        }
      }
      expect(await logsOf(Tasks, '/tasks/1/close', post)).toEqual([
        expect.stringMatching(/^Tasks.close has `to: 'closed'`.*set the state in the handler/),
      ]);
      expect(await logsOf(Tasks, '/tasks/1/end', post)).toEqual([]);
    });

    it('no @Resource(Dto) on the controller', async () => {
      expect(await logsOf(Routes, '/tasks/1')).toEqual([
        expect.stringContaining('put @Resource(Dto) on Routes'),
      ]);
    });
  });
});
