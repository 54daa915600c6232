import { Client } from 'ketting';
import Kitsu from 'kitsu';
import { han } from 'nestjs-hypermedia';
import { PNG } from '../support/files.js';
import { library, libraryApp, restock } from '../support/library.js';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

onPlatforms((platform) => {
  let [server, shop] = [];
  beforeAll(
    async () => ([server, shop] = [await serve(platform, libraryApp()), await serveShop(platform)]),
  );
  beforeEach(restock);
  const write = (format, method, path, body, type = TYPES[format]) =>
    server.call(path, { method, accept: format, body, headers: { 'content-type': type } });

  describe('JSON:API', () => {
    const API = TYPES['json-api'];
    const get = async (path) => (await server.get(path, 'json-api')).json;
    const identities = (list) => list.map((it) => `${it.type} ${it.id}`);

    it('writes foreign keys as relationships, and each included resource once', async () => {
      const { data, included } = await get('/books');
      expect(data[0]).toMatchObject({
        type: 'book',
        id: 'a/é',
        relationships: {
          author: { data: { type: 'author', id: '7' } },
          chapters: { data: [{ type: 'chapter', id: '1' }] },
        },
      });
      expect([Object.keys(data[0].attributes), identities(included)]).toEqual([
        ['title', 'stage', 'revision'],
        ['chapter 1', 'author 8'],
      ]);
    });

    it.each([
      ['', []],
      ['chapters', ['chapter 1']],
      ['chapters.editor', ['chapter 1', 'author 8']],
    ])('includes just what include=%s names', async (include, expected) => {
      expect(identities((await get(`/books/2?include=${include}`)).included)).toEqual(expected);
    });

    it('leaves out all but the fields that are asked for', async () => {
      const { data, included } = await get('/books/2?fields[book]=title,chapters&fields[chapter]=');
      expect([
        data.attributes,
        Object.keys(data.relationships),
        included[0].attributes,
        included[0].relationships,
      ]).toEqual([{ title: 'Title 2' }, ['chapters'], {}, undefined]);
    });

    it('pages and filters by its own keys', async () => {
      const { data, links, meta } = await get(
        '/books?filter[title]=Title&page[size]=1&page[number]=2',
      );
      expect([identities(data), meta.total]).toEqual([['book 2'], 3]);
      expect(links.next).toBe(
        `${server.url}/books?filter%5Btitle%5D=Title&page%5Bnumber%5D=3&page%5Bsize%5D=1`,
      );
    });

    it.each([
      'include=author',
      'include=nothing',
      'sort=title',
      'page[offset]=1',
      'other=1',
      'page[size]=x',
    ])('refuses %s, and names the parameter', async (query) => {
      expect((await get(`/books?${query}`)).errors).toMatchObject([
        {
          status: '400',
          source: {
            parameter: expect.stringMatching(query.split('=')[0].replace(/page\[(\w+)\]/, '$1')),
          },
        },
      ]);
    });

    it.each([
      [`${API}; charset=utf-8`, 406],
      [`${API}; ext="https://a.test/x", */*;q=0`, 406],
      [`${API}; charset=utf-8, ${API}; profile="https://a.test/p"; q=0.5`, 200],
    ])('answers Accept: %s with %d', async (accept, status) => {
      expect((await server.get('/books', accept)).status).toBe(status);
    });

    const book = (more) => ({ data: { type: 'book', attributes: { title: 'a' }, ...more } });
    it.each([
      [415, 'POST', book(), { header: 'Content-Type' }, `${API}; charset=utf-8`],
      [415, 'POST', book(), { header: 'Content-Type' }, `${API}; ext="https://a.test/x"`],
      [409, 'POST', book({ type: 'author' }), { pointer: '/data/type' }],
      [409, 'PATCH', book({ id: '3' }), { pointer: '/data/id' }],
      [
        409,
        'POST',
        book({ relationships: { author: { data: { type: 'book', id: '1' } } } }),
        { pointer: '/data/relationships/author/data' },
      ],
      [403, 'POST', book({ id: '9' }), { pointer: '/data/id' }],
      [400, 'POST', { title: 'a' }, { pointer: '' }],
      [400, 'POST', book({ attributes: {} }), { pointer: '/data/attributes' }],
      [
        400,
        'POST',
        book({ attributes: { title: 'a', shelf: { row: 'x' } } }),
        { pointer: '/data/attributes/shelf/row' },
      ],
      [
        400,
        'POST',
        book({ relationships: { author: { data: { type: 'author', id: 'x' } } } }),
        { pointer: '/data/relationships/author' },
      ],
    ])('answers %d to %s %j', async (status, method, body, source, ...[type]) => {
      const { json } = await write(
        'json-api',
        method,
        method === 'POST' ? '/books' : '/books/2',
        body,
        type,
      );
      expect(json.errors).toMatchObject([{ status: String(status), source }]);
    });

    it('lets kitsu read and update the shop', async () => {
      const kitsu = new Kitsu({
        baseURL: shop.url,
        headers: signIn('staff'),
        axiosOptions: { proxy: false },
      });
      const orders = await kitsu.get('orders', {
        params: { filter: { status: 'paid' }, include: 'items' },
      });
      expect(orders.data[0].items.data.map((it) => it.name)).toEqual(['Teapot', 'Green tea']);
      const { data } = await kitsu.get('products/1');
      const changes = {
        id: data.id,
        price: 500,
        category: { data: { type: 'category', id: '1' } },
      };
      const updated = await kitsu.patch('products', changes, {
        headers: { 'If-Match': `"${data.version}"` },
      });
      expect(updated.data).toMatchObject({
        price: 500,
        version: 2,
        category: { data: { id: '1' } },
      });
    });
  });

  describe('Collection+JSON', () => {
    const get = async (path) => (await server.get(path, 'collection-json')).json.collection;

    it('writes nested values under dotted names', async () => {
      Object.assign(library.books[1], { shelf: { row: 2 }, tags: ['a'], none: [] });
      expect((await get('/books/2')).items[0].data.slice(-3)).toEqual([
        { name: 'shelf.row', value: 2 },
        { name: 'tags.0', value: 'a' },
        { name: 'none', value: '[]' },
      ]);
    });

    it('has a query and a template to create with, and reads a template in a PATCH too', async () => {
      const list = await get('/books');
      expect([list.version, list.queries[0].href, list.template.data[0]]).toEqual([
        '1.0',
        `${server.url}/books`,
        { name: 'title', value: '', prompt: 'Title' },
      ]);
      library.books[1].tags = ['a', 'b'];
      const { template: forPut, items, href } = await get('/books/2');
      // A client would PUT it, and this book takes a PATCH.
      expect(forPut).toBeUndefined();
      const { values } = items[0].actions.find((it) => it.method === 'PATCH');
      const data = Object.entries(values).map(([name, it]) => ({
        name,
        value: Array.isArray(it) ? JSON.stringify(it) : it,
      }));
      const template = { data };
      await write('collection-json', 'PATCH', '/books/2', { template });
      expect([href, library.received]).toEqual([
        `${server.url}/books`,
        { title: 'Title 2', authorId: 7, tags: ['a', 'b'] },
      ]);
      expect(
        (await write('collection-json', 'POST', '/books', { template: { data: [{}] } })).json
          .collection.error.code,
      ).toBe('400');
    });

    it('is followed by ketting through the shop', async () => {
      const client = new Client(`${shop.url}/`);
      client.use(
        (request, next) => (request.headers.set('Accept', TYPES['collection-json']), next(request)),
      );
      const rel = (name) => `https://shop.example/rels/${name}`;
      const [, pot] = await client.follow(rel('products')).followAll('item');
      const category = await (await pot.follow(rel('category'))).get();
      expect(category.data.collection.items[0].data).toContainEqual({
        name: 'name',
        value: 'Tableware',
      });
    });
  });

  describe('Ion', () => {
    const get = async (path) => (await server.get(path, 'ion')).json;

    it('keeps href and value from meaning anything, at any depth', async () => {
      Object.assign(library.books[1], {
        value: 1,
        price: { value: 2, list: [{ href: 'x', _href: 'y' }] },
        lend: 'data',
      });
      expect(await get('/books/2')).toMatchObject({
        _value: 1,
        price: { _value: 2, list: [{ __href: 'x', _href: 'y' }] },
        lend: 'data',
        _lend: { rel: ['lend'], method: 'POST' },
      });
    });

    it('writes forms with their constraints', async () => {
      const { create, list, self } = await get('/books');
      expect([create.rel, list.rel, self.rel, (await get('/books/2')).edit.rel]).toEqual([
        ['create-form'],
        ['query-form'],
        ['collection'],
        ['edit-form'],
      ]);
      expect(create.value).toMatchObject([
        { name: 'title', type: 'string', required: true },
        { name: 'pages', type: 'integer', min: 1 },
        {},
        { name: 'tags', type: 'array', etype: 'string' },
        { name: 'shelf.row' },
        {
          name: 'type',
          options: {
            value: [
              { value: 'novel', label: 'Novel' },
              { value: 'poem', label: 'Poem' },
            ],
          },
        },
      ]);
    });

    it('reads its own file objects', async () => {
      await write('ion', 'POST', '/books/2/cover', {
        image: { type: 'file', mediatype: 'image/png', value: PNG.toString('base64url') },
      });
      expect(library.received.image).toMatchObject({ mimetype: 'image/png', buffer: PNG });
    });
  });

  it('HAN can add the times and curl examples of its version 1.2', async () => {
    const timed = await serve(
      platform,
      libraryApp({ formats: [han({ timing: true, examples: true })] }),
    );
    library.books[1].title = "It's";
    const { request_time, response_time, duration, resource } = (await timed.get('/books/2', 'han'))
      .json;
    expect(Date.parse(response_time) - Date.parse(request_time)).toBe(duration);
    expect(resource.transitions.find((it) => it.rel === 'edit').examples.curl).toMatch(
      /^curl -X PATCH -H 'Accept: .*--data-raw '\{"title":"It'\\''s",.*' '.*\/books\/2'$/,
    );
  });
});
