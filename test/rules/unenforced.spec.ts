import {
  BadRequestException,
  Controller,
  Get,
  Param,
  ParseIntPipe,
  Post,
  UseInterceptors,
} from '@nestjs/common';
import { Current, explain, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { map } from 'rxjs';
import { onPlatforms, serve } from '../support/server.js';

const post = { method: 'POST' };

function tickets({ enforce, publicState, hasLoader = true } = {}) {
  const loads = [];
  @Resource({ state: 'status', publicState })
  class Ticket {}

  @Resource(Ticket)
  @Controller('tickets')
  @UseInterceptors({ intercept: (_, next) => next.handle().pipe(map((it) => it)) })
  class Tickets {
    @Get(':id') @Transition() show(@Param('id', ParseIntPipe) id) {
      return { id, status: 'closed' };
    }
    @Post(':id/close') @Transition({ from: 'open', to: 'closed', enforce }) close() {
      throw new BadRequestException({ code: 'T1' });
    }
    @Post(':id/reopen') @Transition({ from: 'closed', to: 'open' }) reopen() {}
    @Post(':id/purge') @Transition({ allow: () => false }) purge() {}
  }

  @Resource(Ticket)
  @Controller('tickets')
  class Loaded extends Tickets {
    @Loader() load({ id }) {
      loads.push(id);
      return id === '1' ? { id: 1, status: 'closed' } : undefined;
    }
    @Post(':id/copy') @Transition({ from: 'open' }) copy(
      @Param('id', ParseIntPipe) id,
      @Current() ticket,
    ) {
      return ticket;
    }
  }
  return { controllers: [hasLoader ? Loaded : Tickets], loads };
}

onPlatforms((platform) => {
  const start = (app, options) =>
    serve(platform, { controllers: app.controllers, options: { strict: true, ...options } });

  describe('under `enforce: false`', () => {
    it.each([true, false])(
      'rules only decide the offers (with a loader: %s)',
      async (hasLoader) => {
        const app = tickets({ hasLoader });
        const server = await start(app, { enforce: false, transparent: true });
        expect((await server.read('hal', '/tickets/1')).offers).toEqual(['reopen', 'self']);
        expect((await server.call('/tickets/1/close', post)).text).toBe('{"code":"T1"}');
        expect((await server.call('/tickets/1/purge', post)).status).toBe(201);
        expect([app.loads, server.logs.warn]).toEqual([[], []]);
        expect(explain(server.app)).toMatch(/from 'open': .*`enforce: false`/);
      },
    );

    it('`@Current()` still gets what the loader finds', async () => {
      const server = await start(tickets(), { enforce: false });
      const copy = (id) => server.call(`/tickets/${id}/copy`, post);
      expect((await copy(1)).json).toEqual({ id: 1, status: 'closed' });
      expect([(await copy(2)).status, (await copy('x')).status]).toEqual([404, 400]);
    });
  });

  it.each([
    [{ enforce: false }, true, [409, 201]],
    [{}, false, [400, 403]],
  ])('a transition overrides the module’s %j', async (options, enforce, statuses) => {
    const { call } = await start(tickets({ enforce }), options);
    expect([
      (await call('/tickets/1/close', post)).status,
      (await call('/tickets/1/purge', post)).status,
    ]).toEqual(statuses);
  });

  it.each([
    [true, 'closed', /is 'closed'\.$/],
    [undefined, undefined, /is in another state\.$/],
  ])('beside an interceptor, a 409 names the state by `publicState: %s`', async (...row) => {
    const [publicState, state, message] = row;
    const { json } = await (await start(tickets({ publicState }))).call('/tickets/1/close', post);
    expect([json.state, json.message]).toEqual([state, expect.stringMatching(message)]);
  });
});
