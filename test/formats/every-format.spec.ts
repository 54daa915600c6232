import { allFormats } from 'nestjs-hypermedia';
import { library, libraryApp, restock } from '../support/library.js';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, walk } from '../support/shop.js';
import { childrenOf, entryOf, textOf, toXml } from '../support/xml.js';

const asIs = (values) => values;
const problem = (it) => [it.detail, it.errors?.map((error) => error.field)];
const xmlProblem = (it) => [
  textOf(it, 'detail'),
  childrenOf(it, 'errors')[0]?.children.map((error) => textOf(error, 'field')),
];
const dotted = (values, prefix = '') =>
  Object.entries(values).flatMap(([key, value]) =>
    typeof value === 'object' ? dotted(value, `${prefix}${key}.`) : { name: prefix + key, value },
  );

/**
 * A format gets these tests by a row here and a reader in `support/read.ts`. `body` encodes values as
 * its clients would, `error` finds the message and the fields, and `embeds` is false if it only links.
 */
const ROWS = {
  han: { body: asIs, error: ({ errors }) => [errors[0].message, errors.map((it) => it.field)] },
  siren: { body: asIs, error: (it) => problem(it.properties) },
  hal: { body: asIs, error: problem },
  'hal-forms': { body: asIs, error: problem },
  'collection-json': {
    body: (values) => ({ template: { data: dotted(values) } }),
    error: ({ collection: { error } }) => [error.message, error.errors?.map((it) => it.field)],
    embeds: false,
  },
  'json-api': {
    body: ({ authorId, type, ...attributes }) => ({
      data: {
        type: 'book',
        attributes: { ...attributes, 'book-type': type },
        relationships: { author: { data: { type: 'author', id: String(authorId) } } },
      },
    }),
    error: ({ errors }) => [
      errors[0].detail,
      errors.map((it) => it.source?.pointer.split('/').at(-1)),
    ],
  },
  hydra: {
    body: ({ authorId, ...values }) => ({
      '@context': {},
      '@type': 'Book',
      ...values,
      author: { '@id': `/authors/${authorId}` },
    }),
    error: (it) => [it['hydra:description'], it.errors?.map((error) => error.field)],
  },
  ion: { body: asIs, error: problem },
  atom: { body: (values) => entryOf(toXml(values)), error: xmlProblem, embeds: false },
  'hal-xml': { body: (values) => `<resource>${toXml(values)}</resource>`, error: xmlProblem },
};

const VALUES = {
  title: 'Émile',
  pages: 3,
  authorId: 7,
  tags: ['a'],
  shelf: { row: 2 },
  type: 'poem',
};

it('has a row for every format but HTML, which has its own suites', () => {
  expect(
    allFormats()
      .map((it) => it.name)
      .sort(),
  ).toEqual([...Object.keys(ROWS), 'html'].sort());
});

onPlatforms((platform) => {
  let [server, shop] = [];
  beforeAll(
    async () => ([server, shop] = [await serve(platform, libraryApp()), await serveShop(platform)]),
  );
  beforeEach(restock);

  describe.each(Object.entries(ROWS))('%s', (format, { body, error, embeds = true }) => {
    const self = () => `${server.url}/books/a%2F%C3%A9`;
    const post = (values) =>
      server.call('/books', {
        method: 'POST',
        accept: format,
        body: body(values),
        headers: { 'content-type': TYPES[format] },
      });

    it('writes a resource with its data, its links, and what its state allows', async () => {
      const book = await server.read(format, self());
      expect(book.data).toMatchObject({ title: 'Title a/é', stage: 'shelved' });
      expect(['self', 'author', 'lend', 'edit', 'give-back'].map(book.href)).toEqual([
        self(),
        `${server.url}/authors/7`,
        `${self()}/lend`,
        self(),
        undefined,
      ]);
      const lent = await server.read(format, book.href('lend'), { method: 'POST' });
      expect(['lend', 'give-back'].map(lent.href)).toEqual([undefined, `${self()}/return`]);
    });

    it('embeds or links what is nested, and shows nothing hidden', async () => {
      const book = await server.read(format, self());
      const chapter = embeds
        ? book.embedded.chapters[0]
        : await server.read(format, book.href('chapters'));
      expect([chapter.data.heading, chapter.href('self')]).toEqual([
        'One',
        `${server.url}/chapters/1`,
      ]);
      for (const path of [self(), '/books'])
        expect((await server.get(path, format)).text).not.toMatch(/SECRET|cost|draft/);
    });

    it('pages through a filtered list, which offers its search and its create action', async () => {
      const first = await server.read(format, '/books?title=Title');
      const second = await server.read(format, first.href('next'));
      expect([
        first.items.length,
        second.items.map((it) => it.data.title),
        second.href('next'),
      ]).toEqual([2, ['Title 3'], undefined]);
      expect([
        first.href('next').includes('title=Title'),
        first.href('create'),
        first.href('list'),
      ]).toEqual([true, `${server.url}/books`, `${server.url}/books`]);
      expect((await server.read(format, '/books?title=none')).items).toEqual([]);
    });

    it('gives the handler an ordinary DTO from its own request body', async () => {
      expect([(await post(VALUES)).status, library.received]).toEqual([201, VALUES]);
    });

    it('names the fields of a validation error, and says why in a 404 and a 409', async () => {
      const invalid = await post({ ...VALUES, pages: 0 });
      expect([invalid.status, ...error(invalid.json)]).toEqual([
        400,
        expect.stringContaining('pages'),
        ['pages'],
      ]);
      expect(error((await server.get('/books/9', format)).json)[0]).toBe('There is no such Book.');
      const refused = await server.call('/books/2/return', { method: 'POST', accept: format });
      expect([error(refused.json)[0], refused.text.includes('/books/2/lend')]).toEqual([
        expect.stringContaining("is 'shelved'"),
        true,
      ]);
    });

    it('has exactly its media type, and a tag that gives a 304', async () => {
      const { headers } = await server.get(self(), format);
      expect([
        headers['content-type'],
        (await server.get(self(), format, { 'if-none-match': headers.etag })).status,
      ]).toEqual([TYPES[format] + (format === 'atom' ? ';type=entry' : ''), 304]);
    });

    it('keeps data whose keys mean something in some format', async () => {
      const keys = [
        'type',
        '_id',
        'href',
        'value',
        '@id',
        '@context',
        'hydra',
        'hydra:member',
        'self',
        'author',
        'links',
        'a b',
        'é',
        '',
        '_links',
        'constructor',
      ];
      Object.assign(
        library.books[1],
        Object.fromEntries(keys.map((key, i) => [key, `value ${i}.`])),
      );
      const { text, json } = await server.get('/books/2', format);
      const parsed = JSON.stringify(json);
      expect(keys.filter((_, i) => !parsed.includes(`"value ${i}."`))).toEqual([]);
      expect(text).toContain(`${server.url}/authors/7`);
      // JSON with a key twice would parse too.
      if (TYPES[format].endsWith('json')) expect(parsed).toBe(text);
    });

    it('leads through the whole shop', async () => {
      if (format === 'hal' || format === 'hal-xml')
        return expect((await shop.read(format, '/')).href('products')).toBe(`${shop.url}/products`);
      const paths = [...(await walk(shop, format)).keys()].map((it) => new URL(it).pathname);
      expect(paths).toEqual(
        expect.arrayContaining(['/orders/3', '/customers/2', '/products/4', '/categories/3']),
      );
    });
  });
});
