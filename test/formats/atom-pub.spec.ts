import { Body, Controller, Get, Post, Put, Query, ValidationPipe } from '@nestjs/common';
import { IsBoolean, IsOptional, IsString } from 'class-validator';
import { parseAtomFeed } from 'feedsmith';
import { atom, halXml, Page, Resource, Transition } from 'nestjs-hypermedia';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';
import { childrenOf, dataOf, textOf } from '../support/xml.js';

const UUID = '3f2504e0-4f89-41d3-9a0c-0305e82c3301';
let story;
let notices;
let received;

class Draft {
  @IsString() title: string;
  @IsOptional() @IsString() body?: string;
  @IsOptional() @IsString() category?: string;
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @IsBoolean() published?: boolean;
}
@Resource({
  id: 'slug',
  atom: { id: 'key', html: 'body', published: 'shownAt', categories: 'tags' },
})
class Story {}
@Resource(Story)
@Controller('stories')
class Stories {
  @Get() @Transition() list(@Query('lang') lang?: string, @Query('page') page = '1') {
    return Page.of([story], { page: Number(page), size: 1, total: 2 });
  }
  @Get(':slug') @Transition() show() {
    return story;
  }
  @Post() @Transition() create(@Body() draft: Draft) {
    return ((received = draft), story);
  }
  @Put(':slug') @Transition() replace(@Body() draft: Draft) {
    return ((received = draft), story);
  }
}
@Resource()
class Notice {}
@Resource(Notice)
@Controller('notices')
class Notices {
  @Get() @Transition() list() {
    return notices.map((title) => ({ title }));
  }
  @Post() @Transition({ upload: { accept: ['image/png', 'image/gif'] } }) add() {}
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [Stories, Notices],
      options: { formats: [atom(), halXml()], entryPoint: '/' },
      setup: (app) =>
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true })),
    });
  });
  beforeEach(() => {
    notices = ['old'];
    story = {
      slug: 'first',
      key: UUID,
      title: 'First',
      body: '<p>A &amp; B</p>',
      tags: ['tea', 'cups'],
      shownAt: '2026-06-01',
      updatedAt: 1_782_900_000,
    };
  });
  const read = async (path) => (await server.get(path, 'atom')).json;
  const send = (method, path, body, accept?) =>
    server.call(path, {
      method,
      body,
      accept,
      headers: { 'content-type': `${TYPES.atom};type=entry` },
    });
  async function post(more) {
    const entry = `<entry xmlns="http://www.w3.org/2005/Atom" xmlns:m="http://search.yahoo.com/mrss/" xmlns:h="urn:nestjs-hypermedia"><title>Real</title>${more}</entry>`;
    const { status, json } = await send('POST', '/stories', entry, 'application/json');
    return status === 201 ? received : `${status} ${json.message}`;
  }

  it('gives a feed reader the text, its date and its categories', async () => {
    const { entries } = parseAtomFeed((await server.get('/stories', 'atom')).text);
    expect(JSON.stringify(entries[0].content)).toContain('<p>A &');
    expect(entries).toMatchObject([
      {
        id: `urn:uuid:${UUID}`,
        published: '2026-06-01T00:00:00.000Z',
        updated: '2026-07-01T10:00:00.000Z',
        categories: [{ term: 'tea' }, { term: 'cups' }],
      },
    ]);
    expect(textOf(await read('/stories/first'), 'edited')).toBe('2026-07-01T10:00:00.000Z');
  });

  it.each([
    ['First', 'First', '<p>A &amp; B</p>'],
    ['>&lt;p&gt;A', '>&lt;p&gt;C', '<p>C &amp; B</p>'],
  ])('takes such an entry back, with %s as %s', async (old, changed, body) => {
    const { text } = await server.get('/stories/first', 'atom');
    const { status } = await send('PUT', '/stories/first', text.replace(old, changed));
    expect([status, received]).toEqual([200, { title: 'First', body, tags: ['tea', 'cups'] }]);
  });

  it.each([
    ['<content type="html">&lt;b>A&lt;/b></content>', { body: '<b>A</b>' }],
    ['<content>1 &lt; 2</content>', { body: '1 &lt; 2' }],
    [
      '<content type="xhtml"> <div xmlns="http://www.w3.org/1999/xhtml">A <a href="?a&amp;b">b<br/>&lt;</a><i/> c</div></content>',
      { body: 'A <a href="?a&amp;b">b<br/>&lt;</a><i></i> c' },
    ],
    ['<category term="tea"/>', { tags: ['tea'] }],
    ['<category>tea</category><published>true</published>', { category: 'tea', published: true }],
    [
      '<m:title>Thumbnail</m:title><m:content url="urn:x:a"/><m:category>a</m:category><h:action name="a"/>',
      {},
    ],
    [
      '<published>2020-01-01T00:00:00Z</published><rights>Mine</rights><source><title>Other</title></source><contributor><name>J</name></contributor>',
      {},
    ],
  ])('reads %s', async (more, expected) => {
    expect(await post(more)).toEqual({ title: 'Real', ...expected });
  });

  it('keeps ids through a new slug, a new neighbour and another page', async () => {
    const idOf = async (path) => textOf(await read(path), 'id');
    const lastNotice = async () => textOf(childrenOf(await read('/notices'), 'entry').at(-1), 'id');
    story.key = 7;
    const before = [
      await idOf('/stories/first'),
      await lastNotice(),
      await idOf('/stories?lang=de'),
    ];
    story.slug = 'renamed';
    notices.unshift('new');
    expect([
      await idOf('/stories/renamed'),
      await lastNotice(),
      await idOf('/stories?lang=de&page=2'),
    ]).toEqual(before);
    expect([before[2], await idOf('/stories?page=2')]).toEqual([
      `${server.url}/stories?lang=de`,
      `${server.url}/stories`,
    ]);
  });

  it.each([
    [undefined, `${TYPES.atom};type=entry`],
    ['*/*', `${TYPES.atom};type=entry`],
    ['application/json, */*', expect.stringContaining('application/json')],
  ])('answers an entry that is POSTed with the Accept %s', async (accept, type) => {
    const entry = '<entry xmlns="http://www.w3.org/2005/Atom"><title>A</title></entry>';
    const { status, headers } = await send('POST', '/stories', entry, accept);
    expect([status, headers['content-type']]).toEqual([201, type]);
  });

  it('names what each collection accepts', async () => {
    const accepted = (it) =>
      childrenOf(it, 'collection').map((own) => childrenOf(own, 'accept').map((type) => type.text));
    expect(accepted((await read('/')).children[0]).sort()).toEqual([
      [`${TYPES.atom};type=entry`],
      ['image/png', 'image/gif'],
    ]);
    expect(accepted(await read('/notices'))).toEqual([['image/png', 'image/gif']]);
  });

  it('has a valid namespace, and a `self` that gives the feed', async () => {
    const feed = (await server.get('/stories?accept=atom')).json;
    expect(feed.attributes['xmlns:h']).toMatch(/^urn:[a-z\d-]+:.+/);
    const { href } = childrenOf(feed, 'link').find((it) => it.attributes.rel === 'self').attributes;
    expect((await server.get(href)).headers['content-type']).toBe(TYPES.atom);
  });

  it('writes a member without a URL as data in HAL XML', async () => {
    const { children } = (await server.get('/notices', 'hal-xml')).json;
    expect(dataOf(children.filter((it) => it.name !== 'link'))).toEqual({
      items: [{ title: 'old' }],
    });
  });
});
