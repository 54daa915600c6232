import {
  Body,
  Controller,
  createParamDecorator,
  Delete,
  Get,
  Headers,
  Param,
  ParseArrayPipe,
  Patch,
  Post,
  Query,
  ValidationPipe,
} from '@nestjs/common';
import { ApiHeader, ApiQuery } from '@nestjs/swagger';
import { Expose } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import { allFormats, Current, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { z } from 'zod';
import { bootError, onPlatforms, serve } from '../support/server.js';

const WITH_FORMS = ['hal-forms', 'siren', 'han'];

@Resource()
class Note {}

class Words {
  @IsString() text: string;
}

/** The compiler writes the same for this as for a class that came by `import type`. */
type Imported = Pick<Words, 'text'>;

const fieldsOf = ({ json }, name) =>
  json.actions.find((it) => it.name === name).fields.map((it) => it.name);

onPlatforms((platform) => {
  describe('`body` and `query`', () => {
    const Whole = createParamDecorator((_, it) => it.switchToHttp().getRequest().body);
    @Resource(Note)
    @Controller('notes')
    class Notes {
      @Get() @Transition({ query: () => Words }) list(@Query() query: Imported) {
        return [{ id: query.text }];
      }
      @Post() @Transition({ body: () => Words }) add(@Body() body: Imported) {
        return body;
      }
      @Post('count') @Transition({ body: () => z.object({ n: z.number() }) }) count(@Whole() body) {
        return body;
      }
      @Post('many') @Transition({ body: () => [Words] }) addMany(
        @Body(new ParseArrayPipe({ items: Words })) body: Words[],
      ) {
        return { texts: body.map((it) => it.text) };
      }
      @Get('any') @Transition({ query: () => Object, rel: 'any' }) any(@Query() _: Imported) {}
    }
    let server;
    beforeAll(async () => {
      server = await serve(platform, { controllers: [Notes], options: { strict: true } });
    });

    it('give the forms that the parameters do not show', async () => {
      const page = await server.get('/notes', 'siren');
      expect(['list', 'add', 'count'].map((it) => fieldsOf(page, it))).toEqual([
        ['text'],
        ['text'],
        ['n'],
      ]);
      expect(server.logs.warn).toEqual([]);
    });

    it('have a form’s text read by its fields, also for a decorator of the app’s', async () => {
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      const { json } = await server.call('/notes/count', { method: 'POST', body: 'n=2', headers });
      expect(json).toEqual({ n: 2 });
    });

    it.each(WITH_FORMS)('let the client send a list as the body (%s)', async (accept) => {
      const notes = await new Client(`${server.url}/notes`, { accept }).get();
      expect((await notes.submit('add-many', [{ text: 'a' }])).data).toEqual({ texts: ['a'] });
    });

    it('name `import type` where they are missing, and only a body stops a strict boot', async () => {
      @Resource(Note)
      @Controller('notes')
      class Adding {
        @Post() @Transition() add(@Body() _: Imported) {}
      }
      @Resource(Note)
      @Controller('notes')
      class Listing {
        @Get() @Transition() list(@Query() _: Imported) {}
      }
      const options = { strict: true };
      expect(await bootError(platform, { controllers: [Adding], options })).toMatch(
        /`import type`[^]*`body: \(\) => Dto`/,
      );
      expect((await serve(platform, { controllers: [Listing], options })).logs.warn).toEqual([
        expect.stringMatching(/^Listing.list .*`import type`.*`query: \(\) => Dto`/),
      ]);
    });

    it.each([
      [{ body: () => undefined }, '`body` names no class'],
      [{ query: () => [Words] }, '`query` names no class'],
      [{ headers: 'Key' }, '`headers` is no list'],
      [{ headers: ['a\r\nb'] }, '`headers` is no list'],
      [{ idField: 'id', scope: 'collection' }, '`idField` names one resource'],
      [{ idField: 'id', idFrom: () => 1 }, 'each name the resource'],
    ])('stop the boot for %j', async (options, problem) => {
      @Resource(Note)
      @Controller('notes')
      class Wrong {
        @Post() @Transition(options) add() {}
      }
      expect(await bootError(platform, { controllers: [Wrong] })).toContain(problem);
    });
  });

  it('takes a query key’s choices from @ApiQuery', async () => {
    @Resource(Note)
    @Controller('notes')
    class Notes {
      @Get()
      @Transition()
      @ApiQuery({ name: 'colour', enum: { Red: 'red', Blue: 'blue' } })
      list(@Query('colour') colour: string) {
        return [{ id: colour }];
      }
    }
    const { url } = await serve(platform, { controllers: [Notes] });
    const notes = await new Client(`${url}/notes`, { accept: 'siren' }).get();
    expect((await notes.choices('list', 'colour')).map((it) => it.value)).toEqual(['red', 'blue']);
  });

  describe('`headers`', () => {
    @Resource(Note)
    @Controller('notes')
    @ApiHeader({ name: 'X-Tenant', required: true })
    class Notes {
      @Get() @Transition() list() {
        return [];
      }
      @Post()
      @Transition({ headers: ['Idempotency-Key', 'x-tenant'] })
      @ApiHeader({ name: 'X-Trace', required: false })
      @ApiHeader({ name: 'Authorization', required: true })
      add(@Headers('idempotency-key') key: string) {
        return { key };
      }
    }
    const formats = allFormats();
    let server;
    beforeAll(async () => {
      server = await serve(platform, { controllers: [Notes], options: { formats, strict: true } });
    });

    it.each(formats.filter((it) => it.name !== 'hal-xml'))('are named in $name', async (format) => {
      const { text } = await server.get('/notes', format.mediaTypes[0]);
      expect(text.match(/Idempotency-Key|X-Trace/g)).toContain('Idempotency-Key');
      expect(text).not.toContain('X-Trace');
    });

    it.each(WITH_FORMS)('are known to the client (%s)', async (accept) => {
      const notes = await new Client(`${server.url}/notes`, { accept }).get();
      expect(notes.action('add').requiredHeaders).toEqual(['Idempotency-Key', 'x-tenant']);
      const added = await notes.submit('add', {}, { headers: { 'Idempotency-Key': 'k1' } });
      expect(added.data).toEqual({ key: 'k1' });
    });
  });

  describe('`idField`', () => {
    class Edit {
      @IsOptional() @IsInt() id?: number;
      @IsOptional() @IsString() text?: string;
    }
    class Renamed {
      @Expose({ name: 'ref' }) @IsInt() id: number;
    }

    async function start(options = {}) {
      @Resource({ state: 'status', version: 'version' })
      class Memo {}
      const memos = [
        { id: 1, status: 'open', text: 'one', version: 1 },
        { id: 2, status: 'closed', text: 'two', version: 1 },
      ];
      const handled = [];
      @Resource(Memo)
      @Controller('memos')
      class Memos {
        @Loader() load({ id }) {
          return memos.find((it) => it.id === parseInt(id));
        }
        @Get() @Transition() list() {
          return memos;
        }
        @Get(':id') @Transition() show(@Param('id') _id: string, @Current() memo) {
          return memo;
        }
        @Patch() @Transition({ idField: 'id', from: 'open' }) edit(@Body() body: Edit) {
          handled.push({ ...body });
          const memo = memos.find((it) => it.id === body.id);
          return Object.assign(memo, { text: body.text, version: memo.version + 1 });
        }
        @Post('touch') @Transition({ idField: 'id' }) touch(@Body() body: Edit) {
          return void handled.push({ ...body });
        }
        @Post('move') @Transition({ idField: 'ref', from: 'open' }) move(@Body() body: Renamed) {
          return void handled.push({ ...body });
        }
        @Delete() @Transition({ idField: 'id', from: 'open' }) remove(@Query('id') id: string) {
          handled.push(id);
          return memos[0];
        }
      }
      const server = await serve(platform, {
        controllers: [Memos],
        options: { strict: true, guess: false, ...options },
        setup: (app) => app.useGlobalPipes(new ValidationPipe()),
      });
      const patch = (body, more?) => server.call('/memos', { method: 'PATCH', body, ...more });
      return { ...server, handled, patch };
    }

    it.each(WITH_FORMS)('is a form on each item, with its id (%s)', async (accept) => {
      const { url, handled } = await start();
      const list = await new Client(`${url}/memos`, { accept }).get();
      const [open, closed] = list.embedded.item;
      expect([list, open, closed].map((it) => it.can('edit'))).toEqual([false, true, false]);
      expect((await open.submit('edit', { text: 'new' })).data.text).toBe('new');
      await expect(open.submit('edit', { text: 'stale' })).rejects.toMatchObject({ status: 412 });
      const removed = await (await open.refresh()).submit('remove');
      expect([handled, removed.actions]).toEqual([[{ id: 1, text: 'new' }, '1'], []]);
    });

    it.each([false, true])(
      'is checked on the resource that the body names (transparent: %s)',
      async (transparent) => {
        const { patch, call, handled } = await start({ transparent });
        const ids = [2, 3, '1abc', '1e0', undefined, null, '', [1], { id: 1 }];
        const answers = await Promise.all(ids.map((id) => patch({ id, text: 'x' })));
        expect(answers.map((it) => it.status)).toEqual([
          409, 404, 404, 404, 400, 400, 400, 400, 400,
        ]);
        expect((await call('/memos?id=1', { method: 'PATCH', body: { id: 2 } })).status).toBe(409);
        expect((await call('/memos?id=1&id=2', { method: 'DELETE' })).status).toBe(400);
        const twice = { method: 'POST', body: { ref: 1, id: 2 } };
        expect([(await call('/memos/move', twice)).status, handled]).toEqual([400, []]);
      },
    );

    it('names the field that is missing', async () => {
      const { json } = await (await start()).patch({ text: 'x' }, { accept: 'hal' });
      expect(json.errors).toEqual([expect.objectContaining({ field: 'id' })]);
    });

    it('is read from a multipart body before the check', async () => {
      const { url, handled } = await start();
      const send = async (id) => {
        const body = new FormData();
        body.set('id', id);
        const headers = { accept: 'application/hal+json' };
        return (await fetch(`${url}/memos`, { method: 'PATCH', body, headers })).status;
      };
      expect([await send('2'), await send('1'), handled]).toEqual([409, 200, [{ id: 1 }]]);
    });

    it('leaves a request without it to a handler that has no rules', async () => {
      const { call, handled } = await start({ transparent: true });
      const { status } = await call('/memos/touch', { method: 'POST', body: { text: 'one' } });
      expect([status, handled]).toEqual([201, [{ text: 'one' }]]);
    });

    it('is left out where a property of its name is not the id', async () => {
      @Resource(Note)
      @Controller('notes')
      class Notes {
        @Get(':id') @Transition() show() {
          return { id: 1, uuid: 'a' };
        }
        @Patch() @Transition({ idField: 'uuid' }) edit() {}
      }
      const { get, logs } = await serve(platform, { controllers: [Notes] });
      expect((await get('/notes/1', 'siren')).json.actions ?? []).toEqual([]);
      expect(logs.warn).toEqual([expect.stringContaining("@Resource({ id: 'uuid' })")]);
    });
  });
});
