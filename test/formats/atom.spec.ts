import { once } from 'node:events';
import { Body, Controller, Get, Param, Post, Put, ValidationPipe } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { IsOptional, IsString } from 'class-validator';
import fc from 'fast-check';
import FeedParser from 'feedparser';
import { parseAtomFeed } from 'feedsmith';
import { allFormats, atom, halXml, Resource, Transition } from 'nestjs-hypermedia';
import { TYPES } from '../support/read.js';
import { runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';
import { childrenOf, dataOf, entryOf, parseXml, textOf } from '../support/xml.js';

let posts;
let received;

@Resource({
  atom: {
    title: 'headline',
    author: (post) => post.by.toUpperCase(),
    id: (post) => post.guid,
    summary: 'secret',
  },
})
class Article {
  @Exclude() secret;
}
@Resource()
class Note {}
class Draft {
  @IsString() headline: string;
  @IsOptional() @IsString() body?: string;
}

@Resource(Article)
@Controller('articles')
class Articles {
  @Get() @Transition() list() {
    return posts;
  }
  @Post() @Transition() create(@Body() draft: Draft) {
    return { id: 9, ...(received = { ...draft }) };
  }
  @Get(':id') @Transition() show(@Param('id') id) {
    return posts[id];
  }
  @Put(':id') @Transition() replace(@Param('id') id, @Body() draft: Draft) {
    return { id, ...(received = { ...draft }) };
  }
}
@Resource(Note)
@Controller('notes')
class Notes {
  @Get(':id') @Transition() show() {
    return posts[0];
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => {
    server = await serve(platform, {
      controllers: [Articles, Notes],
      options: { formats: [atom(), halXml()], api: { title: 'Blog' } },
      setup: (app) =>
        app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true })),
    });
  });
  beforeEach(() => {
    posts = [
      {
        id: 0,
        headline: 'First',
        body: 'One',
        by: 'ann',
        guid: 'urn:uuid:0',
        secret: 'S',
        updatedAt: '2026-01-02 03:04',
      },
      { id: 1, createdAt: new Date('2026-05-06T00:00Z') },
    ];
  });
  const send = (method, path, body) =>
    server.call(path, {
      method,
      body,
      accept: 'atom',
      headers: { 'content-type': `${TYPES.atom};type=entry` },
    });

  it('takes an entry’s members from where it is told, and else has defaults', async () => {
    const feed = (await server.get('/articles', 'atom')).json;
    const members = (it) => [
      ...['id', 'title', 'updated', 'summary'].map((name) => textOf(it, name)),
      textOf(childrenOf(it, 'author')[0], 'name'),
    ];
    expect([feed, ...childrenOf(feed, 'entry')].map(members)).toEqual([
      [`${server.url}/articles`, 'Articles', '2026-05-06T00:00:00.000Z', undefined, 'Blog'],
      ['urn:uuid:0', 'First', '2026-01-02T03:04:00.000Z', undefined, 'ANN'],
      [`${server.url}/articles/1`, 'Article 1', '2026-05-06T00:00:00.000Z', undefined, 'Blog'],
    ]);
    expect(server.logs.warn).toEqual([expect.stringContaining('`atom.author` of Article')]);
  });

  it('has an edit link only where there is something to do with it', async () => {
    expect([
      (await server.read('atom', '/articles/0')).href('edit'),
      (await server.read('atom', '/notes/0')).href('edit'),
    ]).toEqual([`${server.url}/articles/0`, undefined]);
  });

  it('reads a plain entry of the publishing protocol', async () => {
    const { status, headers } = await send(
      'POST',
      '/articles',
      '<a:entry xmlns:a="http://www.w3.org/2005/Atom"><a:id>urn:x:1</a:id><a:title>New</a:title><a:author><a:name>Bo</a:name></a:author><a:content type="html">&lt;p>Hi</a:content></a:entry>',
    );
    expect([status, headers.location, received]).toEqual([
      201,
      `${server.url}/articles/9`,
      { headline: 'New', body: '<p>Hi' },
    ]);
  });

  it.each([
    ['<title>First<', '<title>Changed<', 'Changed'],
    ['<headline>First<', '<headline>Changed<', 'Changed'],
    ['<body>One<', '<body>One<', 'First'],
  ])('takes back the entry that it gave, with %s as %s', async (old, changed, headline) => {
    const { text } = await server.get('/articles/0', 'atom');
    const { status } = await send('PUT', '/articles/0', text.replace(old, changed));
    expect([status, received]).toEqual([200, { headline, body: 'One' }]);
  });

  it.each([
    ['<feed xmlns="http://www.w3.org/2005/Atom"/>', 'must be one entry'],
    ['<entry><title>A</title></entry>', 'must be one entry'],
    [entryOf('<headline>A</headline><haedline>B</haedline>'), 'haedline should not exist'],
    [entryOf('').replace('<content', '<content src="http://127.0.0.1:9/"'), 'not at a `src`'],
    [entryOf('', '<title type="xhtml"><div>A</div></title>'), 'must be text'],
    [entryOf('', '<title type="html">A &amp;amp; B</title>'), 'type="text"'],
    [entryOf('<headline>A</headline>', '<bdoy>B</bdoy>'), 'bdoy should not exist'],
    [entryOf('').replace('application/xml', 'image/png'), 'text, HTML or XML'],
    [entryOf('<headline>A</headline></data><data>'), 'must be one element'],
  ])('refuses %s', async (body, message) => {
    const { status, type, json } = await send('POST', '/articles', body);
    expect([status, type, textOf(json, 'detail')]).toEqual([
      400,
      'application/problem+xml',
      expect.stringContaining(message),
    ]);
  });

  it.each(['atom', 'hal-xml'])(
    'writes any key and any text as well-formed %s, in which it stays text',
    async (format) => {
      const odd = fc.constantFrom(
        '',
        'link',
        'resource',
        'property',
        'xmlns',
        'a:b',
        '1',
        ']]>',
        '<x/>&amp;',
        '\r\n\t',
        '"',
        '\0',
        '\ud800',
        '\uffff',
        'K',
      );
      const text = fc.oneof(odd, fc.string({ unit: 'binary' }));
      const legal = (it) =>
        it.replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\uFFFD');
      const property = fc.asyncProperty(text, text, async (key, value) => {
        fc.pre(key !== 'id' && key !== 'title');
        posts[0] = { id: 0, title: value, [key]: value, more: [{ [key]: value }] };
        const { data } = await server.read(format, '/notes/0');
        expect([data[legal(key)], data.more]).toEqual([
          legal(value),
          [{ [legal(key)]: legal(value) }],
        ]);
      });
      await fc.assert(property, { seed: 4287, numRuns: runs(40, 150) });
    },
  );

  it('gives way in allFormats() to an app’s own format of that name', async () => {
    const own = { name: 'atom', mediaTypes: [TYPES.atom], write: () => '<mine/>' };
    const { get } = await serve(platform, {
      controllers: [Notes],
      options: { formats: [...allFormats(), own] },
    });
    expect((await get('/notes/0', 'atom')).text).toBe('<mine/>');
  });

  describe('the shop', () => {
    let shop;
    beforeAll(async () => (shop = await serveShop(platform)));

    it('has a service document, which says where this caller may post', async () => {
      const accepts = async (name) => {
        const { type, json } = await shop.get('/', 'application/atomsvc+xml', signIn(name));
        const collections = childrenOf(json.children[0], 'collection');
        return [
          type,
          ...collections.filter((it) => textOf(it, 'accept')).map((it) => textOf(it, 'title')),
        ];
      };
      expect(await accepts('alice')).toEqual(['application/atomsvc+xml', 'Orders']);
      expect(await accepts('staff')).toEqual(['application/atomsvc+xml', 'Products']);
    });

    it('has feeds that feedparser and feedsmith read, page by page', async () => {
      const { text } = await shop.get('/products?size=2&page=2', 'atom');
      const names = childrenOf(parseXml(text), 'entry').map(
        (it) => dataOf(childrenOf(it, 'content')[0].children[0].children).name,
      );
      const items = [];
      const parser = new FeedParser({ strict: true }).on('data', (it) => items.push(it));
      parser.end(text);
      await once(parser, 'end');
      const feed = parseAtomFeed(text);
      expect([
        names.length,
        items.map((it) => it.title),
        feed.entries.map((it) => it.title.value ?? it.title),
      ]).toEqual([2, names, names]);
      expect([items[0].guid, items[0].author, items[0].date.getFullYear() > 2000]).toEqual([
        `${shop.url}/products/3`,
        'The Shop',
        true,
      ]);
      expect(feed.links.map((it) => it.rel)).toEqual(
        expect.arrayContaining(['self', 'first', 'previous', 'last']),
      );
    });
  });
});
