import { Controller, Get, Post, Query, UseInterceptors } from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import { IsOptional } from 'class-validator';
import { allFormats, Page, represent, Resource, Transition } from 'nestjs-hypermedia';
import { make, TYPES } from '../support/read.js';
import { mapping, serializer } from '../support/serializers.js';
import { bootError, onPlatforms, serve } from '../support/server.js';

@Resource()
class Book {
  @Exclude() cost;
}

const IDS = [1, 2, 3, 4, 5];
const rows = (ids = IDS) => ids.map((id) => ({ id, cost: 'SECRET' }));
const instances = (ids) => rows(ids).map((it) => make(Book, it));
const part = (start, length) => rows().slice(Number(start), Number(start) + Number(length));

onPlatforms((platform) => {
  /** An API whose list and item routes answer with `answer(query)`. */
  async function start(
    answer,
    { transition, options, query = Object, interceptor, type = Book, ...more } = {},
  ) {
    @Resource(type)
    @Controller('books')
    class Books {
      @Get() @Transition({ ...(query === Object && { query: () => Object }), ...transition }) list(
        @Query() given,
      ) {
        return answer(given);
      }
      @Post() @Transition() create() {
        return answer({});
      }
      @Get(':id') @Transition(transition) show() {
        return answer({});
      }
      @Post(':id/lend') @Transition() lend() {
        return answer({});
      }
    }
    Reflect.defineMetadata('design:paramtypes', [query], Books.prototype, 'list');
    if (interceptor) UseInterceptors(mapping(interceptor))(Books);
    const server = await serve(platform, {
      controllers: [Books],
      options: { formats: allFormats(), ...options },
      ...more,
    });
    const links = async (path) => {
      const page = await server.read('hal', path);
      const rels = ['first', 'prev', 'next', 'last'].filter((it) => page.href(it));
      return Object.fromEntries(rels.map((it) => [it, page.href(it).split('?')[1] ?? '']));
    };
    const walk = async (format, path = '/books') => {
      const ids = [];
      for (let [url, left] = [path, 10]; url && left > 0; left--) {
        const page = await server.read(format, url);
        ids.push(...page.items.map((it) => Number(it.href('self').split('/').at(-1))));
        url = page.href('next');
      }
      return ids;
    };
    return { ...server, links, walk };
  }

  describe('with `result`', () => {
    class Skipping {
      @IsOptional() skip = 0;
      @IsOptional() take = 2;
    }
    it.each([
      [
        'a page number and a total',
        {
          result: { items: 'data', page: 'meta.page', size: 'meta.take', total: 'meta.itemCount' },
          pageKeys: { size: 'take' },
        },
        ({ page = 1, take = 2 }) => ({
          data: part((page - 1) * take, take),
          meta: { page, take, itemCount: 5 },
        }),
        '?page=2',
        {
          first: 'page=1&take=2',
          prev: 'page=1&take=2',
          next: 'page=3&take=2',
          last: 'page=3&take=2',
        },
      ],
      [
        'an offset, with the defaults of the query’s DTO',
        { result: { items: 'rows', total: 'count' }, pageKeys: { offset: 'skip', size: 'take' } },
        ({ skip = 0, take = 2 }) => ({ count: '5', rows: part(skip, take) }),
        '?skip=1',
        {
          first: 'skip=0&take=2',
          prev: 'skip=0&take=2',
          next: 'skip=3&take=2',
          last: 'skip=4&take=2',
        },
        Skipping,
      ],
      [
        'a number of pages',
        { result: { items: 'data', page: 'currentPage', pages: 'totalPages' } },
        ({ page = 1 }) => ({ data: part((page - 1) * 2, 2), currentPage: +page, totalPages: 3 }),
        '?page=2',
        { first: 'page=1', prev: 'page=1', next: 'page=3', last: 'page=3' },
      ],
      [
        'no total',
        { result: { items: 'data', hasNext: 'hasNextPage' }, pageKeys: { size: 'limit' } },
        ({ page = 1, limit = 2 }) => ({
          data: part((page - 1) * limit, limit),
          hasNextPage: page * limit < 5,
        }),
        '?page=3&limit=2',
        { first: 'page=1&limit=2', prev: 'page=2&limit=2' },
      ],
      [
        'pages from 0',
        { result: { items: 'content', total: 'n' }, pageKeys: { page: 'p', first: 0 } },
        ({ p = 0 }) => ({ content: part(p * 2, 2), n: 5 }),
        '?p=0',
        { first: 'p=0', next: 'p=1', last: 'p=2' },
      ],
      [
        'cursors',
        { result: { items: 'edges', next: 'info.end' }, pageKeys: { cursor: 'after' } },
        ({ after = 0 }) => ({
          edges: part(after, 2),
          info: { end: after < 3 ? +after + 2 : null },
        }),
        '?after=2&q=a',
        { first: 'q=a', next: 'q=a&after=4' },
      ],
      [
        'a size that the handler cuts down',
        { result: { items: 'data', total: 'total' } },
        ({ page = 1 }) => ({ data: part((page - 1) * 2, 2), total: 5 }),
        '?size=100',
        { first: 'size=100&page=1', next: 'size=100&page=2', last: 'size=100&page=3' },
      ],
      [
        'the pair of `findAndCount`',
        { result: { items: '0', total: '1' }, pageKeys: { offset: 'offset' } },
        ({ offset = 0 }) => [part(offset, 2), 5],
        '?offset=2',
        { first: 'offset=0', prev: 'offset=0', next: 'offset=4', last: 'offset=4' },
      ],
      [
        'a bare array',
        { pageKeys: { offset: 'skip', size: 'take' } },
        ({ skip = 0, take = 2 }) => part(skip, take),
        '?skip=4',
        { first: 'skip=0&take=2', prev: 'skip=2&take=2' },
        Skipping,
      ],
    ])(
      'pages a list by %s, in every format',
      async (_name, transition, answer, search, expected, query = Object) => {
        const server = await start(answer, { transition, query });
        expect(await server.links(`/books${search}`)).toEqual(expected);
        for (const format of Object.keys(TYPES))
          expect([format, await server.walk(format)]).toEqual([format, IDS]);
        const plain = await server.get('/books');
        expect([plain.json, plain.headers.link]).toEqual([
          answer({}),
          expect.stringContaining('rel="next"'),
        ]);
        expect(server.logs.warn).toEqual([]);
      },
    );

    it('suggests no total that counts one page, and warns where one is named', async () => {
      const answer = ({ page = 1 }) => {
        const books = part((page - 1) * 2, 2);
        return { books, count: books.length, currentPage: +page, totalPages: 3 };
      };
      const warnings = async (transition) => {
        const { get, logs } = await start(answer, { transition });
        await get('/books?page=2', 'hal');
        return logs.warn;
      };
      expect([
        await warnings({}),
        await warnings({ result: { items: 'books', page: 'currentPage', total: 'count' } }),
      ]).toEqual([
        [expect.stringContaining("{ items: 'books', page: 'currentPage', pages: 'totalPages' }")],
        [expect.stringContaining('counts only one page')],
      ]);
    });

    it('keeps the envelope’s other members, and hides in rows among them', async () => {
      const answer = () => ({ body: { it: rows([1])[0], note: 'a' }, similar: rows([2]) });
      const server = await start(answer, { transition: { result: 'body.it' } });
      const { custom, resource } = (await server.get('/books/1', 'han')).json;
      expect([resource.value, custom]).toEqual([{ id: 1 }, { note: 'a', similar: [{ id: 2 }] }]);
    });

    it('looks in what plain JSON sends, where an interceptor makes the envelope', async () => {
      const server = await start(() => instances([1, 2]), {
        transition: { result: { items: 'data', total: 'all' } },
        interceptor: (data) => ({ data, all: 5, traceId: 't' }),
      });
      expect((await server.read('hal', '/books')).data).toEqual({
        page: 1,
        size: 2,
        total: 5,
        pages: 3,
        all: 5,
        traceId: 't',
      });
    });

    it('applies the app’s default wherever a result has that shape, and nowhere else', async () => {
      let value;
      const options = { result: { items: 'data', total: 'meta.n' }, pageKeys: { page: 'p' } };
      const server = await start(() => value, { options });
      value = { data: rows([1, 2]), meta: { n: 5 } };
      expect((await server.links('/books')).next).toBe('p=2');
      value = { data: rows([1, 2]) };
      expect([await server.links('/books'), await server.walk('hal')]).toEqual([{}, [1, 2]]);
      value = { id: 1, data: [{ id: 2 }] };
      expect((await server.read('hal', '/books/1')).data).toEqual(value);
      expect(server.logs.warn).toEqual([]);
    });

    it.each([
      [{ result: { items: 'items', total: 'total' } }, (items) => ({ items, total: 987 })],
      [{}, (items) => Page.of(items, { page: 1, size: 2, total: 987 })],
    ])('shows the total as plain JSON does, or not at all (%#)', async (transition, wrap) => {
      const totalAfter = async (total) => {
        const interceptor = (it) => ({ ...it, total });
        const server = await start(() => wrap(rows([1, 2])), { transition, interceptor });
        return [
          (await server.read('hal', '/books')).data.total,
          Object.keys(await server.links('/books')),
        ];
      };
      expect(await totalAfter(undefined)).toEqual([undefined, ['first', 'next']]);
      expect(await totalAfter(3)).toEqual([3, ['first', 'next', 'last']]);
    });

    it('ends at the last page where only the first shows the size', async () => {
      const answer = ({ page = 1 }) => ({ data: part((page - 1) * 2, 2), n: 5, total: 9.5 });
      const server = await start(answer, { transition: { result: { items: 'data', total: 'n' } } });
      expect((await server.read('hal', '/books')).data).toMatchObject({ total: 5, _total: 9.5 });
      expect(Object.keys(await server.links('/books?page=3'))).toEqual(['first', 'prev', 'last']);
    });

    it('takes the query of a `next` that is a URL', async () => {
      const transition = { result: { items: 'data', next: 'next' } };
      const server = await start(() => ({ data: [], next: 'https://a.test/books?p=2' }), {
        transition,
      });
      expect((await server.links('/books')).next).toBe('p=2');
    });

    it('leaves a package’s page to its own figures, and keeps the rest of its meta', async () => {
      const meta = { itemsPerPage: 2, totalItems: 5, currentPage: 1, itemCount: 2, unread: 1 };
      const options = { result: { items: 'data', total: 'meta.itemCount' } };
      const server = await start(() => ({ data: rows([1, 2]), meta }), { options });
      expect((await server.read('hal', '/books')).data).toMatchObject({
        total: 5,
        meta: { unread: 1 },
      });
    });

    it('warns where the result lacks the path, and stops the boot for what is no path', async () => {
      const server = await start(() => ({ book: rows()[0] }), { transition: { result: 'bok' } });
      expect((await server.read('hal', '/books/1')).offers).toContain('lend');
      expect(server.logs.warn).toEqual([expect.stringMatching(/Books\.show .*`result`/)]);
      const options = { result: { totl: 'a', page: 'a..b' }, pageKeys: { first: 2 } };
      expect(await bootError(platform, { options })).toMatch(
        /no `items`[^]*'totl'[^]*result\.page[^]*first` is 2/,
      );
    });
  });

  describe('with nothing declared', () => {
    it.each([
      [
        (data) => ({ data, meta: { page: 1, take: 2, itemCount: 5 } }),
        "items: 'data', page: 'meta.page', size: 'meta.take', total: 'meta.itemCount'",
      ],
      [
        (data) => ({ data, hasNextPage: true, errors: [] }),
        "items: 'data', hasNext: 'hasNextPage'",
      ],
      [(books) => ({ books, booksCount: 5 }), "items: 'books', total: 'booksCount'"],
      [(rows) => ({ count: 5, rows }), "items: 'rows', total: 'count'"],
      [
        (docs) => ({ docs, totalDocs: 5, limit: 2, page: 1, totalPages: 3 }),
        "items: 'docs', page: 'page', size: 'limit', total: 'totalDocs'",
      ],
      [
        (data) => ({ data, count: 2, total: 5, page: 1, pageCount: 3 }),
        "items: 'data', page: 'page', total: 'total'",
      ],
      [(stock) => ({ result: { stock } }), "items: 'result.stock'"],
    ])('finds the one list, and shows the line that would page it (%#)', async (wrap, line) => {
      for (const members of [rows([1, 2]), instances([1, 2]), []]) {
        const server = await start(() => wrap(members));
        const { items } = await server.read('siren', '/books');
        expect(items.map((it) => [it.data, it.offers])).toEqual(
          members.map(({ id }) => [{ id }, ['collection', 'lend', 'self']]),
        );
        expect(await server.links('/books')).toEqual({});
        expect(server.logs.warn).toEqual([expect.stringContaining(`result: { ${line} }`)]);
      }
    });

    it('finds the one resource, for plain JSON’s Location too', async () => {
      for (const value of [
        { book: rows([1])[0], token: 't' },
        { made: instances([1])[0], token: 't' },
      ]) {
        const server = await start(() => represent(value, { links: { help: '/help' } }));
        const book = await server.read('hal', '/books/1');
        expect([book.data, book.offers]).toEqual([
          { id: 1, token: 't' },
          ['collection', 'help', 'lend', 'self'],
        ]);
        expect((await server.call('/books', { method: 'POST' })).headers.location).toBe(
          `${server.url}/books/1`,
        );
      }
    });

    it.each([
      [
        'two lists',
        { new: instances([1]), old: instances([2]) },
        { new: [{ id: 1 }], old: [{ id: 2 }] },
      ],
      [
        'two lists of rows',
        { new: rows([1]), old: rows([2]) },
        { new: [{ id: 1 }], old: [{ id: 2 }] },
      ],
      ['`data` with another id', { data: { id: 77, days: 3 } }, { data: { id: 77, days: 3 } }],
      ['something else with an id', { loan: { id: 77, days: 3 } }, { loan: { id: 77, days: 3 } }],
    ])(
      'takes %s for other data, in which rows lose what the class hides',
      async (_name, value, data) => {
        const server = await start(() => value);
        expect(await server.read('hal', '/books/1/lend', { method: 'POST' })).toMatchObject({
          data,
          offers: ['collection'],
        });
      },
    );

    it('finds a resource in an interceptor’s envelope, and not in its own members', async () => {
      const value = () => ({ id: 1, title: 'a', body: 'b', payload: { id: 1, title: 'c' } });
      for (const interceptor of [
        (it) => ({ statusCode: 200, body: { ...it } }),
        (it) => ({ ...it, id: undefined }),
      ]) {
        const server = await start(value, { interceptor });
        expect((await server.read('hal', '/books/1')).data).toMatchObject({
          title: 'a',
          body: 'b',
        });
      }
    });

    it('does not take a singleton with `items` for a list', async () => {
      @Resource()
      class Cart {}
      @Resource(Cart)
      @Controller('cart')
      class Carts {
        @Get() @Transition({ rel: 'self' }) show() {
          return { items: [{ id: 1 }] };
        }
      }
      const server = await serve(platform, { controllers: [Carts] });
      expect((await server.read('hal', '/cart')).data).toEqual({ items: [{ id: 1 }] });
    });

    it('keeps the class’s rules off the envelope', async () => {
      @Resource()
      @Exclude()
      class Person {
        @Expose() id;
        @Expose() name;
        @Expose() get initial() {
          return this.name[0];
        }
      }
      const answer = () => ({ data: [make(Person, { id: 1, name: 'Ada', pin: 1 })], total: 1 });
      for (const setup of [undefined, (app) => app.useGlobalInterceptors(serializer())]) {
        const list = await (await start(answer, { type: Person, setup })).read('hal', '/books');
        expect([list.data, list.items[0].data]).toEqual([
          { total: 1 },
          { id: 1, name: 'Ada', initial: 'A' },
        ]);
      }
    });
  });

  describe('a Page', () => {
    const paged = ({ page = 1 }) => Page.of(part((page - 1) * 2, 2), { page, size: 2, total: 5 });

    it.each([
      (it) => ({ data: it }),
      (it) => ({ data: it.items, hasNextPage: true }),
      (it) => ({ errors: [], data: it.items.map((row) => ({ ...row })), meta: { page: it.page } }),
      (it) => ({ books: it.items, booksCount: it.total }),
      (it) => it.items,
    ])('keeps its items and links when an interceptor reshapes it (%#)', async (interceptor) => {
      expect(await (await start(paged, { interceptor })).walk('hal')).toEqual(IDS);
    });

    it('is what plain JSON sends when an interceptor takes its items away', async () => {
      const server = await start(paged, { interceptor: ({ total }) => ({ total }) });
      expect((await server.read('hal', '/books')).data).toEqual({ total: 5 });
    });

    it('needs no total', async () => {
      const server = await start(({ page = 1 }) =>
        Page.of(part((page - 1) * 5, 5), { page, size: 5, hasNext: false }),
      );
      expect(await server.links('/books')).toEqual({ first: 'page=1&size=5' });
      expect(Object.keys((await server.get('/books')).json)).toEqual([
        'items',
        'page',
        'size',
        'hasNext',
      ]);
    });
  });

  describe('an app’s own { items, page, size, total }', () => {
    const own = (page, start) => ({ items: part(start, 2), page: Number(page), size: 2, total: 5 });

    it('has no links where the route reads another key', async () => {
      class Numbered {
        @IsOptional() pageNumber;
      }
      const answer = ({ pageNumber = 1 }) => own(pageNumber, (pageNumber - 1) * 2);
      const declared = await start(answer, { query: Numbered });
      expect(await declared.links('/books')).toEqual({});
      expect(declared.logs.warn).toEqual([expect.stringMatching(/no query key 'page'.*pageKeys/)]);
      const undeclared = await start(answer);
      expect([
        await undeclared.links('/books?page=2'),
        await undeclared.links('/books?pageNumber=2'),
      ]).toEqual([{}, {}]);
    });

    it.each([0, 1])(
      'counts from %d, once that has shown, and till then has only safe links',
      async (first) => {
        const server = await start(({ page = first }) => own(page, (page - first) * 2));
        expect(Object.entries(await server.links('/books?page=1'))).toEqual([
          ['first', 'size=2'],
          ['next', 'page=2&size=2'],
        ]);
        expect(await server.walk('hal')).toEqual(IDS);
        expect(await server.links(`/books?page=${first + 2}`)).toEqual({
          first: `page=${first}&size=2`,
          prev: `page=${first + 1}&size=2`,
          last: `page=${first + 2}&size=2`,
        });
      },
    );
  });
});
