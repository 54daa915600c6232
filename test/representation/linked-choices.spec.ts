import {
  Body,
  Controller,
  ForbiddenException,
  Get,
  Headers,
  Param,
  Patch,
  Query,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { IsIn, IsInt, IsOptional } from 'class-validator';
import { allFormats, Field, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { TYPES } from '../support/read.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

const OWNERS = Array.from({ length: 200 }, (_, i) => ({ value: i + 1, title: `Owner ${i + 1}` }));

@Resource()
class Task {}

class Change {
  @Field({ options: () => OWNERS }) @IsInt() ownerId: number;
  @IsIn(['low', 'high']) level: string;
}

class Nothing {
  @IsOptional() @IsInt() page?: number;
}

const task = (id) => ({ id, ownerId: 7, level: 'low' });
let received;

@Resource(Task)
@Controller('tasks')
@UsePipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }))
class Tasks {
  @Loader() load({ id }) {
    return task(Number(id));
  }
  @Get() @Transition() list() {
    return Array.from({ length: 50 }, (_, i) => task(i + 1));
  }
  @Get(':id') @Transition() show(@Param('id') id, @Query() _query: Nothing, @Headers('user') user) {
    if (user === 'stranger') throw new ForbiddenException();
    return task(Number(id));
  }
  @Patch(':id')
  @Transition({ allow: (_, { request }) => request.headers.user !== 'reader' })
  edit(@Body() change: Change) {
    received = change;
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    const options = { formats: allFormats(), maxInlineChoices: 20, transparent: true };
    server = await serve(platform, { controllers: [Tasks], options });
  });
  const hrefOf = (format) => `${server.url}/tasks/1?accept=${format}&choices=edit:ownerId`;

  it.each(Object.keys(TYPES).filter((it) => !['han', 'hal', 'hal-xml'].includes(it)))(
    'a list in %s links to long choices, and keeps short ones',
    async (format) => {
      const text = (await server.get('/tasks', format)).text.replaceAll('&amp;', '&');
      expect(['Owner 1', hrefOf(format), 'High'].map((it) => text.includes(it))).toEqual([
        false,
        true,
        true,
      ]);
      expect((await server.get('/tasks/1', format)).text).toContain('Owner 200');
    },
  );

  it('HAL-FORMS has the link in its own `options`', async () => {
    const [{ _templates }] = (await server.get('/tasks', 'hal-forms')).json._embedded.item;
    const { options } = _templates.edit.properties[0];
    const link = { href: hrefOf('hal-forms'), type: 'application/json' };
    expect(options).toEqual({ link, selectedValues: ['7'], minItems: 1, maxItems: 1 });
    const { type, json, headers } = await server.get(link.href, link.type);
    expect([type, json.length, json[0], headers['cache-control']]).toEqual([
      link.type,
      200,
      { prompt: 'Owner 1', value: '1' },
      'private',
    ]);
  });

  it('Ion’s link leads to a collection', async () => {
    const { href } = (await server.get('/tasks', 'ion')).json.value[0].edit.value[0].options;
    expect((await server.get(href, 'ion')).json.value[0]).toEqual({ value: 1, label: 'Owner 1' });
  });

  it.each(['siren', 'hal-forms'])(
    'the client fetches them, and submits the form (%s)',
    async (accept) => {
      const list = await new Client(`${server.url}/tasks`, { accept }).get();
      const [member] = list.embedded.item;
      const choices = await member.choices('edit', 'ownerId');
      expect([choices.length, (await member.choices('edit', 'level')).length]).toEqual([200, 2]);
      await member.submit('edit', { ownerId: choices[8].value });
      expect(received).toEqual({ ownerId: 9, level: 'low' });
    },
  );

  it('shows them only to a caller who is offered the form', async () => {
    const status = async (href, user) => (await server.get(href, '*/*', { user })).status;
    expect([
      await status(hrefOf('siren'), 'stranger'),
      await status(hrefOf('siren'), 'reader'),
      await status(`${hrefOf('siren')}x`, 'owner'),
    ]).toEqual([403, 404, 404]);
  });

  it('repeats them, and reserves no key, without the option', async () => {
    const plain = await serve(platform, { controllers: [Tasks] });
    const [inline, linked] = [
      await plain.get('/tasks', 'siren'),
      await server.get('/tasks', 'siren'),
    ];
    expect(inline.text.length).toBeGreaterThan(
      linked.text.length + 50 * JSON.stringify(OWNERS).length * 0.9,
    );
    expect((await plain.get('/tasks/1?choices=edit:ownerId', 'siren')).status).toBe(400);
  });

  it('stops the boot for a limit that is no count', async () => {
    const config = { controllers: [Tasks], options: { maxInlineChoices: -1 } };
    expect(await bootError(platform, config)).toMatch(/maxInlineChoices: -1 is no count/);
  });
});
