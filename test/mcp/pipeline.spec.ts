import { AsyncLocalStorage } from 'node:async_hooks';
import { request as httpRequest } from 'node:http';
import {
  Body,
  Controller,
  Delete,
  Get,
  Headers,
  HttpCode,
  Ip,
  Param,
  Patch,
  Post,
  Query,
  Redirect,
  UseGuards,
} from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { IsOptional, IsString } from 'class-validator';
import { hal, halForms, han, Resource, Transition } from 'nestjs-hypermedia';
import { HypermediaMcpModule } from 'nestjs-hypermedia/mcp';
import { defer, finalize, switchMap } from 'rxjs';
import { fakeApi } from '../support/fake-api.js';
import { rpc, toolsAt } from '../support/mcp.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

class Edit {
  @IsOptional() @IsString() text?: string;
}

const storage = new AsyncLocalStorage();

function notes() {
  const reached = [];
  const note = { id: 1, phase: 'open', text: 'a', version: 1 };
  @Resource({ state: 'phase', version: 'version' })
  class Note {}
  @Resource(Note)
  @Controller('notes')
  class Notes {
    @Get('export') export() {
      return reached.push('export');
    }
    @Get() @Transition() list(@Ip() ip, @Headers('x-tenant') tenant) {
      return [{ ...note, ip, tenant, stored: storage.getStore() }];
    }
    @Get(':id') @Transition() show() {
      return note;
    }
    @Get(':id/away') @Redirect() @Transition() away(@Query('to') url: string) {
      return { url };
    }
    @Patch(':id') @Transition() edit(@Body() body: Edit) {
      reached.push('edit');
      return Object.assign(note, body, { version: note.version + 1 });
    }
    @Post(':id/close')
    @Transition({ from: 'open', to: 'closed', headers: ['Idempotency-Key', 'X-Tenant'] })
    close(@Headers() headers) {
      reached.push(`close ${headers['idempotency-key']} ${headers['x-tenant']}`);
      return Object.assign(note, { phase: 'closed' });
    }
    @Post(':id/move') @Redirect() @Transition() move(@Body() { text }: Edit) {
      reached.push('move');
      const [statusCode, url] = text.split(' ');
      return { statusCode: Number(statusCode), url };
    }
    @Post(':id/purge') @Transition() purge() {
      reached.push('purge');
    }
    @Delete(':id') @HttpCode(204) @Transition() remove() {
      reached.push('remove');
    }
  }
  return { Notes, reached };
}

onPlatforms((platform) => {
  async function start(
    mcp = {},
    { options, imports = [], controllers = [], prefix = '', ...config } = {},
  ) {
    const { Notes, reached } = notes();
    const server = await serve(platform, {
      controllers: [...controllers, Notes],
      imports: [...imports, HypermediaMcpModule.forRoot(mcp)],
      options: { entryPoint: '/', enforce: false, guess: false, reference: true, ...options },
      ...config,
    });
    const at = `${server.url}${prefix}/mcp`;
    const names = async () => (await rpc(at, 'tools/list')).result.tools.map((it) => it.name);
    return { ...server, at, reached, names, tool: toolsAt(at) };
  }

  describe('a call', () => {
    it('passes the middleware with the caller’s headers, in no context of the MCP request', async () => {
      const passed = [];
      const { at } = await start(
        {},
        {
          setup(app) {
            app.use((request, _, next) => {
              passed.push(request.originalUrl ?? request.url);
              return passed.length === 1 ? storage.run('outer', next) : next();
            });
          },
        },
      );
      const [{ data }] = (await toolsAt(at, { 'x-tenant': 'acme' })('read', { url: '/notes' }))
        .items;
      expect([data.tenant, data.stored, passed]).toEqual(['acme', undefined, ['/mcp', '/notes']]);
    });

    // Only Linux has the whole range on its loopback.
    (process.platform === 'linux' ? it : it.skip)(
      'has the caller’s address, also for a throttler',
      async () => {
        const { at } = await start(
          {},
          {
            imports: [ThrottlerModule.forRoot([{ ttl: 60_000, limit: 2 }])],
            providers: [{ provide: APP_GUARD, useClass: ThrottlerGuard }],
          },
        );
        const from = (localAddress) =>
          new Promise((resolve) => {
            const headers = {
              accept: 'application/json, text/event-stream',
              'content-type': 'application/json',
            };
            const params = { name: 'read', arguments: { url: '/notes' } };
            httpRequest(
              at,
              { method: 'POST', headers, localAddress, agent: false },
              async (response) =>
                resolve(
                  /127\.0\.0\.[2-9]/.exec(String(Buffer.concat(await response.toArray())))?.[0] ??
                    response.statusCode,
                ),
            ).end(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params }));
          });
        const answers = [];
        for (const last of [2, 2, 2, 3]) answers.push(await from(`127.0.0.${last}`));
        expect(answers).toEqual(['127.0.0.2', '127.0.0.2', 429, '127.0.0.3']);
      },
    );

    it('does not wait for a connection that the MCP request holds', async () => {
      let free = Promise.resolve();
      const intercept = (_, next) =>
        defer(async () => {
          const turn = free;
          let release;
          free = new Promise((resolve) => (release = resolve));
          return turn.then(() => release);
        }).pipe(switchMap((release) => next.handle().pipe(finalize(release))));
      const { tool } = await start(
        {},
        { setup: (app) => app.useGlobalInterceptors({ intercept }) },
      );
      const all = await Promise.all(
        Array.from({ length: 10 }, () => tool('read', { url: '/notes/1' })),
      );
      expect(all.map((it) => it.state)).toEqual(Array(10).fill('open'));
    });

    it('works under a global prefix and a proxy’s, and without a body parser', async () => {
      const { at } = await start(
        {},
        {
          prefix: '/api',
          options: { baseUrl: 'https://notes.test/edge' },
          appOptions: { bodyParser: platform === 'fastify' },
          setup: (app) => app.setGlobalPrefix('api'),
        },
      );
      const call = toolsAt(at, { origin: 'https://notes.test' });
      const { items } = await call('read', { url: (await call('read')).links.notes });
      expect(items[0].url).toBe('https://notes.test/edge/api/notes/1');
      expect((await call('read', { url: 'https://notes.test/api/notes' })).status).toBe(403);
    });

    it('takes from the agent only the headers that the action asks for, and the caller has not', async () => {
      const { at, reached } = await start({ actions: true });
      const call = toolsAt(at, { 'x-tenant': 'acme' });
      const { actions } = await call('read', { url: '/notes/1' });
      expect(actions.find((it) => it.name === 'close').headers).toEqual(['Idempotency-Key']);
      const close = (headers) => call('note_close', { url: '/notes/1', headers });
      for (const headers of [
        { 'X-Tenant': 'other' },
        { Authorization: 'x' },
        { 'Idempotency-Key': 'a\r\nb: c' },
      ])
        expect((await close(headers)).status).toBe(400);
      expect([(await close({ 'Idempotency-Key': 'k' })).state, reached]).toEqual([
        'closed',
        ['close k acme'],
      ]);
    });

    it('is conditional on what was read, also where the API checks nothing', async () => {
      const { tool } = await start({ actions: true });
      const { url, etag } = await tool('read', { url: '/notes/1' });
      const edit = (text) => tool('note_edit', { url, etag, input: { text } });
      expect([(await edit('b')).data.text, (await edit('c')).status]).toEqual(['b', 412]);
    });

    it('says that a write without a result is done', async () => {
      const { tool } = await start({ actions: true });
      expect([
        await tool('note_remove', { url: '/notes/1' }),
        await tool('note_purge', { url: '/notes/1' }),
      ]).toMatchObject([{ status: 204 }, { status: 201 }]);
    });
  });

  describe('what it reaches', () => {
    it('is no other origin and no route without @Transition, not even by a redirect', async () => {
      const other = await fakeApi({ '/notes/1': { hal: { _links: {} } } });
      const seen = [];
      const { tool, url, reached } = await start(
        {},
        {
          setup: (app) =>
            app.use((request, _, next) => (seen.push(request.originalUrl ?? request.url), next())),
        },
      );
      const barred = [
        `${other.url}/notes/1`,
        `${url.replace('//', '//a:b@')}/notes/1`,
        'file:///notes/1',
        ...['/notes/export', '/notes/1/../export', '/mcp', '/reference', '/nothing'],
      ];
      for (const to of barred) {
        const answers = [
          await tool('read', { url: to }),
          await tool('read', { url: '/notes/1/away', query: { to } }),
        ];
        expect([to, ...answers.map((it) => it.isError && it.status < 500)]).toEqual([
          to,
          true,
          true,
        ]);
      }
      expect(seen.filter((it) => it !== '/mcp' && !it.startsWith('/notes/1/away'))).toEqual([]);
      expect([reached, other.requests]).toEqual([[], []]);
      expect((await tool('read', { url: '/notes/1/away', query: { to: '/notes/1' } })).type).toBe(
        'note',
      );
    });

    it('is no route without @Transition that the platform prefers', async () => {
      const hit = [];
      @Controller()
      class Pages {
        @Get(':section/:name') page(@Param('name') name) {
          return hit.push(name);
        }
      }
      const { tool, reached } = await start({}, { controllers: [Pages] });
      await tool('read', { url: '/notes/1' });
      await tool('read', { url: '/notes/%65xport' });
      expect([hit, reached]).toEqual([[], []]);
    });

    it('is no second write by a redirect, and a write that is done is not called an error', async () => {
      const { tool, reached } = await start({ actions: ['note.move'] });
      const move = (text) => tool('note_move', { url: '/notes/1', input: { text } });
      expect(await move('307 /notes/1/purge')).toMatchObject({ isError: true, status: 403 });
      expect(await move('303 /notes/export')).toEqual({
        status: 303,
        note: expect.stringContaining('It is done'),
      });
      expect(reached).toEqual(['move', 'move']);
    });

    it('is nothing but reads without `actions`', async () => {
      const { tool, names } = await start();
      expect([await names(), (await tool('read', { url: '/notes/1' })).actions]).toEqual([
        ['read'],
        [],
      ]);
    });

    it.each([
      ['`tools: generic`', { tools: 'generic' }, {}],
      ['no reference', {}, { reference: false }],
      ['HAL-FORMS alone', {}, { reference: false, formats: [hal(), halForms()] }],
      ['HAN alone', {}, { reference: false, formats: [han()] }],
    ])('is only what is listed and offered, with %s', async (_name, mcp, options) => {
      const { tool, names, reached } = await start(
        { actions: ['note.close', 'note.edit'], ...mcp },
        { options },
      );
      const act = (action, input?) => tool('act', { url: '/notes/1', action, input });
      const page = await tool('read', { url: '/notes/1' });
      expect([await names(), page.type, page.actions.map((it) => it.name)]).toEqual([
        ['read', 'act'],
        'note',
        ['edit', 'close'],
      ]);
      expect(page.actions[0].input).toEqual({
        type: 'object',
        properties: { text: { type: 'string', default: 'a' } },
      });
      expect(await act('purge')).toMatchObject({ isError: true, status: 403 });
      expect((await act('close')).state).toBe('closed');
      expect(await act('close')).toMatchObject({
        status: 409,
        state: 'closed',
        possible: ['edit'],
      });
      expect(reached).toEqual(['close undefined undefined']);
    });
  });

  describe('the route', () => {
    it('refuses a foreign Origin, also one that has bound its name to this address', async () => {
      const { at, url } = await start({ origins: ['https://app.test'] });
      const status = async (headers) => (await rpc(at, 'tools/list', {}, headers)).status;
      const foreign = [
        { origin: 'https://evil.test' },
        { origin: 'null' },
        { origin: 'http://evil.test', host: 'evil.test' },
      ];
      const own = [{}, { origin: url }, { origin: 'https://app.test' }];
      expect(await Promise.all([...foreign, ...own].map(status))).toEqual([
        403, 403, 403, 200, 200, 200,
      ]);
    });

    it('has no stream, takes its own guards, and keeps the app’s CORS headers', async () => {
      const canActivate = (context) => 'key' in context.switchToHttp().getRequest().headers;
      const { at, call } = await start(
        { decorators: [UseGuards({ canActivate })], origins: ['https://app.test'] },
        { setup: (app) => app.enableCors() },
      );
      const { headers } = await rpc(at, 'tools/list', {}, { key: 'k', origin: 'https://app.test' });
      expect(headers['access-control-allow-origin']).toBe('*');
      expect([
        (await rpc(at, 'tools/list')).status,
        (await call('/mcp', { headers: { key: 'k' } })).status,
      ]).toEqual([403, 405]);
    });

    it.each([
      [{ actions: ['note.clos'] }, {}, /'note.clos' in `actions`.*note.close/],
      [{ actions: ['note.show'] }, {}, /no transition that writes/],
      [{ actions: 'note.close' }, {}, /`actions` is a list/],
      [{}, null, /needs HypermediaModule/],
    ])('stops the boot for %j', async (mcp, options, problem) => {
      const config = {
        controllers: [notes().Notes],
        imports: [HypermediaMcpModule.forRoot(mcp)],
        options,
      };
      expect(await bootError(platform, config)).toMatch(problem);
    });
  });
});
