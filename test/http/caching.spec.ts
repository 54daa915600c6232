import { Controller, Get, Header, NotFoundException, Post, Put } from '@nestjs/common';
import { Current, Embed, Loader, Resource, Transition } from 'nestjs-hypermedia';
import { FORMATS } from '../support/read.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

const CHANGED = 'Tue, 01 Sep 2026 10:00:00 GMT';
const EARLIER = 'Tue, 01 Sep 2026 09:59:59 GMT';

@Resource()
class Author {}

@Resource({ state: 'stage', version: 'revision', lastModified: 'changed' })
class Doc {
  @Embed(() => Author) author;
}

let doc;
let author;

@Resource(Doc)
@Controller('docs')
class Docs {
  @Loader() load() {
    return doc;
  }
  @Get() @Transition({ cache: { maxAge: 60 } }) list() {
    return [doc];
  }
  @Get('shared') @Transition({ cache: { maxAge: 5, private: false } }) shared() {
    if (!doc) throw new NotFoundException();
    return [doc];
  }
  @Get('own') @Header('ETag', '"mine"') @Transition() own() {
    return doc;
  }
  @Get(':id') @Transition() show(@Current() it) {
    return it;
  }
  @Put(':id') @Transition({ from: ['draft', 'review'] }) save() {
    return (doc = { ...doc, revision: doc.revision + 1 });
  }
  @Put(':id/strict') @Transition({ requireIfMatch: true }) strict() {
    return doc;
  }
  @Post(':id/sign')
  @Transition({ from: 'review', allow: (_, { request }) => request.headers.user === 'boss' })
  sign() {}
}

@Resource(Author)
@Controller('authors')
class Authors {
  @Loader() load() {
    return author;
  }
  @Get(':id') @Transition() show() {
    return author;
  }
  @Put(':id') @Transition() save() {
    return (author = { ...author, name: `${author.name}!` });
  }
}

onPlatforms((platform) => {
  let server;
  beforeAll(async () => (server = await serve(platform, { controllers: [Docs, Authors] })));
  beforeEach(() => {
    doc = { id: 1, stage: 'draft', revision: 1, changed: new Date('2026-09-01T10:00:00.5Z') };
    author = { id: 1, name: 'Ann' };
  });
  const get = (headers = {}, accept = 'hal') => server.get('/docs/1', accept, headers);
  const put = async (headers, path = '/docs/1') =>
    (await server.call(path, { method: 'PUT', headers })).status;

  describe.each(['application/json', ...FORMATS])('in %s', (accept) => {
    it('answers 304 to its own tag, for GET and HEAD, with the headers that a cache needs', async () => {
      const { etag } = (await get({}, accept)).headers;
      expect(etag).toMatch(/^"1:[\w-]+"$/);
      for (const [method, tags] of [
        ['GET', etag],
        ['HEAD', `"a,b", W/${etag}`],
        ['GET', '*'],
      ]) {
        const response = await server.call('/docs/1', {
          method,
          accept,
          headers: { 'if-none-match': tags, 'cache-control': 'no-cache' },
        });
        expect(response).toMatchObject({
          status: 304,
          text: '',
          headers: { etag, vary: 'Accept', 'cache-control': 'no-cache' },
        });
      }
    });

    it('guards a write in any format with its tag', async () => {
      const { etag } = (await get({}, accept)).headers;
      expect([
        await put({ 'if-match': etag }),
        await put({ 'if-match': etag }),
        doc.revision,
      ]).toEqual([200, 412, 2]);
    });

    it('gives no 304 once an embedded resource has changed', async () => {
      doc.author = author;
      const { etag } = (await get({}, accept)).headers;
      author.name = 'Bo';
      expect((await get({ 'if-none-match': etag }, accept)).status).toBe(200);
      expect((await get({ 'if-modified-since': CHANGED }, accept)).status).toBe(200);
    });
  });

  it('has another tag in each format', async () => {
    const tags = await Promise.all(
      ['application/json', ...FORMATS].map(async (it) => (await get({}, it)).headers.etag),
    );
    expect(new Set(tags).size).toBe(5);
  });

  it('gives no 304 once the caller may do something else', async () => {
    doc.stage = 'review';
    const { etag } = (await get()).headers;
    expect((await get({ 'if-none-match': etag, user: 'boss' })).status).toBe(200);
    expect((await get({ 'if-modified-since': CHANGED, user: 'boss' })).status).toBe(200);
  });

  it.each([
    [{ 'if-modified-since': CHANGED }, 304],
    [{ 'if-modified-since': 'Tuesday, 01-Sep-26 10:00:00 GMT' }, 304],
    [{ 'if-modified-since': 'Tue Sep  1 10:00:00 2026' }, 304],
    [{ 'if-modified-since': EARLIER }, 200],
    [{ 'if-modified-since': '2099' }, 200],
    [{ 'if-modified-since': CHANGED, 'if-none-match': '"other"' }, 200],
    [{ 'if-none-match': '"1"' }, 200],
  ])('answers GET with %j by %d', async (headers, status) => {
    expect(await get(headers)).toMatchObject({ status, headers: { 'last-modified': CHANGED } });
  });

  it.each([
    [{}, 200],
    [{ 'if-match': '*' }, 200],
    [{ 'if-match': '"0:a", "1:b"' }, 200],
    [{ 'if-match': '"11:a"' }, 412],
    [{ 'if-match': 'W/"1:a"' }, 412],
    [{ 'if-match': '1' }, 412],
    [{ 'if-none-match': '*' }, 412],
    [{ 'if-unmodified-since': CHANGED }, 200],
    [{ 'if-unmodified-since': EARLIER }, 412],
    [{ 'if-unmodified-since': 'yesterday' }, 200],
    [{ 'if-unmodified-since': EARLIER, 'if-match': '"1:a"' }, 200],
  ])('answers PUT with %j by %d', async (headers, status) => {
    expect(await put(headers)).toBe(status);
  });

  it('checks the state before the tag', async () => {
    doc.stage = 'final';
    expect(await put({ 'if-match': '"0:a"' })).toBe(409);
  });

  it('demands If-Match where told to, and each format says what to send', async () => {
    expect(await put({}, '/docs/1/strict')).toBe(428);
    const advertised = [
      (await get({}, 'han')).json.resource.transitions.find((it) => it.rel === 'strict'),
      (await get({}, 'siren')).json.actions.find((it) => it.name === 'strict'),
      (await get({}, 'hal')).json._links.strict,
      (await get({}, 'hal-forms')).json._templates.strict,
    ];
    for (const { headers } of advertised) expect(await put(headers, '/docs/1/strict')).toBe(200);
    doc.revision++;
    expect(await put(advertised[0].headers, '/docs/1/strict')).toBe(412);
  });

  it('gives the new tag with the answer to a write', async () => {
    const { headers } = await server.call('/docs/1', { method: 'PUT', accept: 'hal' });
    expect(headers.etag).toBe((await get()).headers.etag);
  });

  it('writes the cache option, private unless told otherwise, and not on an error', async () => {
    const control = async (path) => (await server.get(path, 'hal')).headers['cache-control'];
    expect([await control('/docs'), await control('/docs/shared')]).toEqual([
      'private, max-age=60',
      'public, max-age=5',
    ]);
    doc.stage = 'review';
    expect(await control('/docs/shared')).toBe('private, max-age=5');
    doc = undefined;
    expect(await control('/docs/shared')).toBeUndefined();
  });

  it('leaves the app’s own tag, and resources without a version, alone', async () => {
    expect((await server.get('/docs/own', 'hal')).headers.etag).toBe('"mine"');
    expect((await server.get('/authors/1', 'hal')).headers.etag ?? 'W/').toMatch(/^W\//);
    expect(await put({ 'if-match': '"mine"' }, '/authors/1')).toBe(200);
  });

  it('tags lists and resources without a version under the etag option', async () => {
    const tagged = await serve(platform, { controllers: [Docs, Authors], options: { etag: true } });
    const list = await tagged.get('/docs', 'siren');
    expect(
      (await tagged.get('/docs', 'siren', { 'if-none-match': list.headers.etag })).status,
    ).toBe(304);
    const headers = { 'if-match': (await tagged.get('/authors/1', 'siren')).headers.etag };
    const write = async () => (await tagged.call('/authors/1', { method: 'PUT', headers })).status;
    expect([await write(), await write()]).toEqual([200, 412]);
  });

  it('stops the boot for requireIfMatch without a version', async () => {
    @Resource(Author)
    @Controller()
    class Wrong {
      @Put(':id') @Transition({ requireIfMatch: true }) save() {}
    }
    expect(await bootError(platform, { controllers: [Wrong] })).toMatch(
      /Wrong\.save: `requireIfMatch`.*Fix: .*`version`/s,
    );
  });
});
