import { Body, Controller, Get, Param, Patch, Post, Query, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString } from 'class-validator';
import {
  allFormats,
  Carried,
  Embed,
  LinkTo,
  Loader,
  Page,
  represent,
  Resource,
  Transition,
} from 'nestjs-hypermedia';
import { Client } from 'nestjs-hypermedia/client';
import { crawl } from 'nestjs-hypermedia/testing';
import { FORMATS, TYPES } from '../support/read.js';
import { bootError, onPlatforms, serve } from '../support/server.js';
import { textOf } from '../support/xml.js';

@Resource({ links: () => ({ any: { href: '/posts/{id}{?tf}', templated: true } }) })
class Tag {}
@Resource()
class Note {}
@Resource({
  version: 'version',
  links: () => ({
    away: 'https://other.example/posts/1',
    health: '/health',
    top: '/posts/1#top',
    find: { href: '/posts{?q,tf}', templated: true },
    rich: { href: '/posts?tf=html{&q}', templated: true },
  }),
})
class Article {
  @LinkTo(() => Article, { rel: 'parent' }) parentId;
  @LinkTo({ href: 'https://other.example/posts/{id}', name: 'Mirror' }, { rel: 'mirror' }) mirrorId;
  @Embed(() => [Tag]) tags;
  @Embed(() => [Note]) notes;
}
class Search {
  @IsOptional() @IsString() q?: string;
  @Type(() => Number) @IsInt() page = 1;
}
class Change {
  @IsString() text: string;
}
let version;
const post = (id, tf) => ({
  id: Number(id),
  version,
  text: tf === 'plain' ? 'Hi' : '<b>Hi</b>',
  place: { city: 'Oslo', floor: 2 },
  parentId: 1,
  mirrorId: 1,
  tags: [{ id: 5, label: 'Five' }],
  notes: [{ id: 8, text: 'Without a URL' }],
  updatedAt: '2026-01-02',
});

@Resource(Article)
@Controller('posts')
class Posts {
  @Loader() load({ id }) {
    return post(id);
  }
  @Get() @Transition() list(@Query() { q, page }: Search, @Carried('tf') tf) {
    const found = Page.of([post(page, tf)], { page, size: 1, total: 2 });
    return represent(found, { carry: { context: q } });
  }
  @Post() @Transition() create(@Body() change: Change) {
    return { ...post(3), ...change };
  }
  @Get('ranked') @Transition() ranked() {
    return [1, 2].map((id) =>
      represent(post(id), { carry: { context: `#${id}&`, tf: null, other: 'x' } }),
    );
  }
  @Get(':id') @Transition() show(@Param('id') id, @Carried('tf') tf, @Carried('context') context) {
    return { ...post(id, tf), context };
  }
  @Patch(':id') @Transition() edit(@Param('id') id, @Body() change: Change) {
    return { ...post(id), ...change };
  }
  @Post(':id/like') @Transition() like(@Param('id') id) {
    version++;
    return post(id);
  }
}
@Resource(Tag)
@Controller('tags')
class Tags {
  @Get(':id') @Transition() show() {
    return { id: 5 };
  }
}
@Controller('health')
class Health {
  @Get() show() {}
}

const carry = {
  tf: { title: 'Text format', options: ['html', 'plain'] },
  context: {},
  'accept-language': {},
};
const controllers = [Posts, Tags, Health];

onPlatforms((platform) => {
  const start = (options = {}) =>
    serve(platform, {
      controllers,
      options: {
        ...{
          formats: allFormats(),
          entryPoint: '/',
          reference: true,
          carry,
          sparseFields: true,
          ...options,
        },
        translate: (text, { language }) =>
          language === 'de' && text === 'Like' ? 'Mögen' : undefined,
      },
      setup: (app) =>
        app.useGlobalPipes(
          new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
        ),
    });
  let server;
  beforeAll(async () => (server = await start()));
  beforeEach(() => (version = 1));
  const local = (href) => href?.replace(server.url, '');

  describe('carry', () => {
    it.each(Object.keys(TYPES).filter((it) => it !== 'hydra'))(
      'is in each link and form of ours, and no other, in %s',
      async (format) => {
        const { href } = await server.read(format, '/posts/2?tf=plain');
        expect(
          ['self', 'parent', 'collection', 'like', 'top', 'away', 'mirror', 'health'].map((it) =>
            local(href(it)),
          ),
        ).toEqual([
          '/posts/2?tf=plain',
          '/posts/1?tf=plain',
          '/posts?tf=plain',
          '/posts/2/like?tf=plain',
          '/posts/1?tf=plain#top',
          'https://other.example/posts/1',
          'https://other.example/posts/1',
          '/health',
        ]);
      },
    );

    it('adds no key that a template has already', async () => {
      const { _links, _embedded } = (await server.get('/posts/2?tf=plain&context=c', 'hal')).json;
      const { any, find, rich } = { ..._links, ...Object.values(_embedded)[0][0]._links };
      expect([any.href, find.href, rich.href].map(local)).toEqual([
        '/posts/{id}?context=c{&tf}',
        '/posts?context=c{&q,tf}',
        '/posts?tf=html&context=c{&q}',
      ]);
    });

    it.each(FORMATS)(
      'holds through the entry point, a search, its pages and a member in %s',
      async (accept) => {
        const home = await new Client(`${server.url}/?tf=plain`, { accept }).get();
        const found = await (await home.follow('posts')).submit('list', { q: 'a&b' });
        const seen = [];
        for await (const it of found.items()) seen.push((await it.refresh()).data);
        expect(seen).toMatchObject([1, 2].map((id) => ({ id, text: 'Hi', context: 'a&b' })));
      },
    );

    it('keeps a stale write from winning', async () => {
      const stale = await new Client(`${server.url}/posts/1?tf=plain`).get();
      await stale.submit('like');
      await expect(stale.submit('like')).rejects.toMatchObject({ status: 412 });
    });

    it('changes no identity', async () => {
      const ids = async (query) => {
        const get = async (format) => (await server.get(`/posts/2${query}`, format)).json;
        const { data, included } = await get('json-api');
        const hydra = await get('hydra');
        return [
          data.id,
          data.relationships.parent.data,
          included[0].id,
          hydra['@id'],
          hydra.parent['@id'],
          hydra.tags[0]['@id'],
          textOf(await get('atom'), 'id'),
        ];
      };
      expect(await ids('?tf=plain&context=x')).toEqual(await ids(''));
      const { parent, like } = (await server.get('/posts/2?tf=plain', 'hydra')).json;
      expect([parent['schema:url'], like['@id']].map(local)).toEqual([
        '/posts/1?tf=plain',
        '/posts/2/like?tf=plain',
      ]);
    });

    it('is set and ended for each member by represent, which takes only declared keys', async () => {
      const { items, href } = await server.read('hal', '/posts/ranked?tf=plain');
      expect([href('self'), ...items.map((it) => it.href('parent'))].map(local)).toEqual([
        '/posts/ranked?tf=plain',
        '/posts/1?context=%231%26',
        '/posts/1?context=%232%26',
      ]);
      expect(server.logs.warn).toContainEqual(expect.stringContaining("cannot carry 'other'"));
    });

    it('is in Location, Link, a redirect and the form of an error', async () => {
      const create = (accept, body = { text: 'x' }) =>
        server.call('/posts?tf=plain', { method: 'POST', accept, body });
      expect(
        [(await create('hal')).headers.location, (await create('text/html')).headers.location].map(
          local,
        ),
      ).toEqual(Array(2).fill('/posts/3?tf=plain'));
      expect((await server.get('/posts?q=x&context=old')).headers.link).toContain(
        '/posts?q=x&page=2&context=x>; rel="next"',
      );
      expect((await create('text/html', {})).text).toContain(
        `action="${server.url}/posts?tf=plain"`,
      );
    });

    it.each([
      ['tf=rtf', "must be one of 'html', 'plain'"],
      ['tf=html&tf=plain', 'must be sent once'],
      [`context=${'x'.repeat(1025)}`, 'must not be longer'],
    ])('refuses a bad value (%#)', async (query, message) => {
      const { status, json } = await server.get(`/posts?${query}`, 'hal');
      expect([status, json.errors]).toEqual([
        400,
        [
          expect.objectContaining({
            parameter: query.split('=')[0],
            detail: expect.stringContaining(message),
          }),
        ],
      ]);
    });

    it('advertises the modifiers at the entry point or, without one, at each URL', async () => {
      const { fields } = (await server.get('/', 'siren')).json.actions.find(
        (it) => it.name === 'modifiers',
      );
      expect(fields.map((it) => [it.name, it.title, it.value.map(({ value }) => value)])).toEqual([
        ['tf', 'Text format', ['html', 'plain']],
      ]);
      const bare = await start({ entryPoint: undefined });
      expect((await bare.get('/posts?page=2&context=x', 'hal')).json._links.modifiers.href).toBe(
        `${bare.url}/posts?page=2&context=x{&tf}`,
      );
    });

    it('has the modifiers on each page of the explorer', async () => {
      const { text } = await server.get('/posts/1?context=x&tf=html', 'text/html');
      expect(text).toContain(`aria-label="Text format"`);
      expect(text).toContain(
        `/posts/1?context=x&#38;tf=html" aria-current="true">Html</a></li><li><a href="${server.url}/posts/1?context=x&#38;tf=plain">Plain`,
      );
    });

    it('lets ?accept-language= stand for the header, for those who opt in', async () => {
      const like = async ({ get }) =>
        (await get('/posts/1?accept-language=de', 'hal', { 'accept-language': 'en' })).json._links
          .like;
      expect(await like(server)).toEqual({
        href: `${server.url}/posts/1/like?accept-language=de`,
        title: 'Mögen',
      });
      expect((await like(await start({ carry: { tf: {}, context: {} } }))).title).toBe('Like');
    });

    it('is nothing to a plain caller under `transparent`', async () => {
      const { get } = await start({ transparent: true });
      expect([
        (await get('/posts/1?tf=plain')).json.text,
        (await get('/posts?tf=plain')).json.message,
      ]).toEqual(['<b>Hi</b>', ['property tf should not exist']]);
    });

    it('leaves no link dead', async () => {
      const { problems, visited } = await crawl(`${server.url}/?tf=plain`, {
        formats: ['siren', 'hal-forms', 'han'],
      });
      expect([problems.filter((it) => !it.url.includes('/health')), visited.length > 8]).toEqual([
        [],
        true,
      ]);
    });

    it('stops the boot for a key that is not declared, or that a route has for its own', async () => {
      const message = await bootError(platform, {
        controllers,
        options: { carry: { tf: {}, q: {} } },
      });
      expect(message).toMatch(
        /Posts\.show: @Carried names 'context'[^]*Posts\.list: its query has 'q'/,
      );
    });
  });

  describe('sparseFields', () => {
    it.each(Object.keys(TYPES))(
      'keeps the named properties, and all links, in %s',
      async (format) => {
        const [whole, sparse] = [
          await server.read(format, '/posts/2'),
          await server.read(format, '/posts/2?fields=text,nothing'),
        ];
        expect([sparse.data, sparse.offers]).toEqual([
          { text: '<b>Hi</b>' },
          expect.arrayContaining(whole.offers),
        ]);
        const list = await server.read(format, '/posts?fields=text');
        expect([list.items[0].data, list.href('next').includes('fields=text')]).toEqual([
          { text: '<b>Hi</b>' },
          true,
        ]);
      },
    );

    it('reaches into objects, links what is embedded unless that is named, and leaves forms whole', async () => {
      const { data, links, actions } = await server.read('hal-forms', '/posts/2?fields=place.city');
      expect([data, links.tags.map(local), actions.edit.values.text]).toEqual([
        { place: { city: 'Oslo' } },
        ['/tags/5'],
        '<b>Hi</b>',
      ]);
      expect((await server.read('hal', '/posts/2?fields=tags')).embedded.tags[0].data).toEqual({
        id: 5,
        label: 'Five',
      });
    });

    it('reaches into what is embedded', async () => {
      const { embedded } = await server.read('hal', '/posts/2?fields=tags.label');
      expect(embedded.tags[0].data).toEqual({ label: 'Five' });
    });

    it('changes no identity, and no member that an entry has to have', async () => {
      const identities = async (query) => {
        const [entry, tags, collection] = [
          (await server.get(`/posts/2${query}`, 'atom')).json,
          (await server.get(`/posts/ranked${query}`, 'atom')).json,
          (await server.get(`/posts/ranked${query}`, 'hydra')).json,
        ];
        const { included } = (await server.get(`/posts/2${query}`, 'json-api')).json;
        return [
          ...['id', 'title', 'updated'].map((it) => textOf(entry, it)),
          textOf(tags, 'id'),
          collection['@id'],
          included?.map((it) => it.id),
        ];
      };
      const whole = await identities('');
      expect(await identities('?fields=text,tags.label,notes.text')).toEqual(whole);
      expect(whole.slice(2)).toEqual([
        '2026-01-02T00:00:00.000Z',
        `${server.url}/posts/ranked`,
        `${server.url}/posts/ranked`,
        ['5', '8'],
      ]);
    });

    it('gives an entry that cannot be sent back, since it lacks data', async () => {
      const body = (await server.get('/posts/2?fields=place.city', 'atom')).text;
      const headers = { 'content-type': TYPES.atom };
      const { status, json } = await server.call('/posts/2', { method: 'PATCH', headers, body });
      expect([status, json.message]).toEqual([400, expect.stringContaining('Get it whole')]);
    });

    it('holds along links if it is carried, and never changes plain JSON', async () => {
      const { get, url } = await start({ carry: { ...carry, fields: {} } });
      expect((await get('/posts/2?fields=text', 'hal')).json._links.parent.href).toBe(
        `${url}/posts/1?fields=text`,
      );
      expect((await get('/posts/2?fields=text')).json).toEqual(post(2));
    });
  });
});
