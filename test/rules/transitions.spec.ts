import { Body, Controller, Delete, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { IsString } from 'class-validator';
import { Field, Resource, Transition } from 'nestjs-hypermedia';
import { inFormats, onPlatforms, serve } from '../support/server.js';
import { EXAMPLE_TYPE, usersApp } from '../support/users.js';

@Resource({ state: (it) => it.stage })
class Ticket {
  get isUrgent() {
    return this.priority > 5;
  }
}

class Reply {
  @IsString() text: string;
}

class Confirmation {
  @Field({ type: 'hidden' }) confirmed: string = 'yes';
}

@Resource(Ticket)
@Controller('tickets')
class Tickets {
  @Get() @Transition() list(@Query('page-size') size: number) {
    return [{ id: 1, stage: 'open', size }];
  }
  @Post() @Transition() create(@Body() reply: Reply) {
    return reply;
  }
  @Get('recent') @Transition() recent() {
    return [];
  }
  @Get(':id') @Transition() show(@Param('id') id) {
    const [stage, priority] = id.split('-');
    return { id, stage: stage === 'none' ? null : stage, priority };
  }
  @Get(':id/log')
  @Transition({
    rel: 'history',
    deprecated: 'https://example.com/why',
    extensions: { cost: 2, href: 'x' },
  })
  log() {}
  @Post(':id/reply') @HttpCode(200) @Transition({ from: ['open', 'held'] }) addReply(
    @Body() reply: Reply,
  ) {
    return reply;
  }
  @Post(':id/escalate')
  @Transition({ from: 'open', when: (ticket) => ticket.isUrgent })
  escalate() {}
  @Post(':id/reopen') @Transition({ from: 'closed', title: 'Open again' }) reopen(
    @Body() confirmation: Confirmation,
  ) {
    return confirmation;
  }
  @Delete(':id') @Transition({ from: 'closed' }) remove() {
    return { id: 1, stage: 'closed' };
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => (server = await serve(platform, { controllers: [Tickets] })));

  inFormats('offers what the state and the rules allow', async (format) => {
    const offered = async (id) =>
      (await server.read(format, `/tickets/${id}`)).offers.filter(
        (it) => !['self', 'collection', 'history'].includes(it),
      );
    expect(await offered('open-1')).toEqual(['add-reply']);
    expect(await offered('open-9')).toEqual(['add-reply', 'escalate']);
    expect(await offered('held-9')).toEqual(['add-reply']);
    expect(await offered('closed-1')).toEqual(['remove', 'reopen']);
    expect(await offered('none-9')).toEqual([]);
  });

  inFormats('offers the collection’s transitions on its lists', async (format) => {
    expect((await server.read(format, '/tickets')).offers).toEqual([
      'create',
      'list',
      'recent',
      'self',
    ]);
    expect((await server.read(format, '/tickets/recent')).offers).toEqual([
      'collection',
      'create',
      'list',
      'self',
    ]);
  });

  inFormats('offers nothing on what has just been deleted', async (format) => {
    expect((await server.read(format, '/tickets/1', { method: 'DELETE' })).offers).toEqual([
      'collection',
    ]);
  });

  it('calls an action soft only if it has something to edit', async () => {
    const types = async (id) =>
      Object.fromEntries(
        (await server.get(`/tickets/${id}`, 'han')).json.resource.transitions.map((it) => [
          it.name,
          it.type,
        ]),
      );
    expect(await types('open-9')).toMatchObject({
      Show: 'hard',
      Log: 'hard',
      'Add Reply': 'soft',
      Escalate: 'hard',
    });
    expect(await types('closed-1')).toMatchObject({ 'Open again': 'hard' });
  });

  it('writes a GET with inputs as a soft action, a form or a template', async () => {
    const href = `${server.url}/tickets`;
    const body = async (format) => (await server.get('/tickets?page-size=5', format)).json;
    expect((await body('han')).custom.transitions).toContainEqual(
      expect.objectContaining({ rel: 'list', type: 'soft', verbs: ['GET'], href }),
    );
    expect((await body('siren')).actions[0]).toMatchObject({
      name: 'list',
      method: 'GET',
      href,
      fields: [{ name: 'page-size', type: 'number' }],
    });
    expect((await body('hal'))._links.list).toEqual({
      href: `${href}{?page%2Dsize}`,
      templated: true,
      title: 'List',
    });
  });

  it('carries deprecation and extensions, which replace nothing', async () => {
    expect((await server.get('/tickets/open-1', 'hal')).json._links.history).toEqual({
      href: `${server.url}/tickets/open-1/log`,
      title: 'Log',
      deprecation: 'https://example.com/why',
      cost: 2,
    });
  });

  it('takes a resource without a state to be where the last transition led', async () => {
    const users = await serve(platform, usersApp);
    const writes = async (method, path) => {
      const { json } = await users.call(path, {
        method,
        accept: EXAMPLE_TYPE,
        body: method === 'GET' ? undefined : {},
      });
      return json.resource.transitions.filter((it) => it.verbs[0] !== 'GET').map((it) => it.name);
    };
    expect(await writes('POST', '/users')).toEqual(['Update User', 'Delete User']);
    expect(await writes('PUT', '/users/1')).toEqual(['Delete User']);
    expect(await writes('DELETE', '/users/1')).toEqual([]);
    expect(await writes('GET', '/users/1')).toEqual(['Update User', 'Delete User']);
  });
});
