import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  Header,
  Post,
  Query,
  UseInterceptors,
} from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { IsOptional } from 'class-validator';
import { Embed, Page, Resource, Transition } from 'nestjs-hypermedia';
import { make } from '../support/read.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';

@Resource()
class Book {
  @Exclude() cost;
}

@Resource()
class Basket {
  @Embed(() => [Book]) items;
}

class Search {
  @IsOptional() title?: string;
  @IsOptional() page?: string;
  @IsOptional() size?: string;
}

const books = (length) => Array.from({ length }, (_, id) => ({ id, cost: 'SECRET' }));
let result;

@Resource(Book)
@Controller('books')
class Books {
  @Get() @Transition() list(@Query() { page = '1', size = '10', total = '95' }: Search) {
    return Page.of(books(total).slice((page - 1) * size, page * size), { page, size, total });
  }
  @Get('any') @Header('Link', '</help>; rel="help"') @Transition() any() {
    return result;
  }
  @Get('renamed')
  @Transition({ pageKeys: { page: 'p', size: 'per_page', cursor: 'after' } })
  renamed() {
    return result;
  }
  @Get('cached')
  @UseInterceptors(CacheInterceptor, ClassSerializerInterceptor)
  @Transition()
  cached() {
    return Page.of([make(Book, books(1)[0])], { page: 1, size: 1, total: 2 });
  }
  @Get('basket') @Transition({ returns: () => Basket }) basket() {
    return { items: books(1), total: 5 };
  }
  @Post() @Transition() create() {}
  @Get(':id') @Transition() show() {}
}

onPlatforms((platform) => {
  let server;
  beforeAll(
    async () =>
      (server = await serve(platform, { imports: [CacheModule.register()], controllers: [Books] })),
  );
  const queries = async (path, format = 'hal') => {
    const { links } = await server.read(format, path);
    return Object.fromEntries(
      ['first', 'prev', 'next', 'last']
        .filter((rel) => links[rel])
        .map((rel) => [rel, links[rel][0].split('?')[1] ?? '']),
    );
  };

  inFormats('gives figures, neighbours, the search form and the create action', async (format) => {
    const page = await server.read(format, '/books?page=2');
    expect(page.data).toEqual({ page: 2, size: 10, total: 95, pages: 10 });
    expect(page.items.map((it) => it.data)).toEqual(
      Array.from({ length: 10 }, (_, i) => ({ id: 10 + i })),
    );
    expect(page.offers).toEqual(expect.arrayContaining(['create', 'list', 'self']));
    expect(await queries('/books?page=2', format)).toEqual({
      first: 'page=1&size=10',
      prev: 'page=1&size=10',
      next: 'page=3&size=10',
      last: 'page=10&size=10',
    });
  });

  inFormats('reaches every item by following next', async (format) => {
    const ids = [];
    for (let url = '/books?size=40'; url;) {
      const page = await server.read(format, url);
      ids.push(...page.items.map((it) => it.data.id));
      url = page.href('next');
    }
    expect(ids).toEqual(books(95).map((it) => it.id));
  });

  it('keeps filters, sort and repeated keys', async () => {
    const kept = 'tag=a&tag=b+c&sort=-title&f%5Bx%5D=%26%C3%A9&q=%22%3C%3E';
    const found = await queries('/books?tag=a&page=2&tag=b+c&sort=-title&f[x]=%26%C3%A9&q="<>');
    expect(Object.values(found).map((it) => it.replace(/&page=.*/, ''))).toEqual(
      Array(4).fill(kept),
    );
  });

  it.each([
    ['past the end', 'page=12', { first: 1, prev: 10, last: 10 }],
    ['of nothing', 'total=0', { first: 1, last: 1 }],
    ['that is last and exactly full', 'total=20&page=2', { first: 1, prev: 1, last: 2 }],
  ])('links only real pages from a page %s', async (_name, query, expected) => {
    const found = Object.entries(await queries(`/books?${query}`));
    expect(
      Object.fromEntries(
        found.map(([rel, it]) => [rel, Number(new URLSearchParams(it).get('page'))]),
      ),
    ).toEqual(expected);
  });

  it('starts a new search from the filters, but not from the page', async () => {
    expect((await server.read('han', '/books?title=Emma&page=3')).actions.list.values).toEqual({
      title: 'Emma',
      page: null,
      size: null,
    });
  });

  it('adds the links to the Link header, for plain JSON too', async () => {
    result = Page.cursor([], { next: 'a/b+c=', prev: null });
    const url = `${server.url}/books/any`;
    for (const accept of [undefined, 'siren']) {
      const { headers } = await server.get('/books/any?cursor=x&a=1', accept);
      expect(headers.link).toBe(
        `</help>; rel="help", <${url}?a=1>; rel="first", <${url}?a=1&cursor=a%2Fb%2Bc%3D>; rel="next"`,
      );
    }
  });

  it('keeps only next in the header when the links are very long', async () => {
    expect(
      (await server.get(`/books?title=${'a'.repeat(1500)}`)).headers.link.match(/rel="\w+"/g),
    ).toEqual(['rel="next"']);
  });

  it('is a plain object in plain JSON', async () => {
    expect((await server.get('/books?total=0')).text).toBe(
      '{"items":[],"page":1,"size":10,"total":0}',
    );
    result = Page.cursor([], { next: 'n', prev: null });
    expect((await server.get('/books/any')).text).toBe('{"items":[],"next":"n","prev":null}');
  });

  it('takes other names for its keys', async () => {
    result = Page.of([], { page: 1, size: 5, total: 6 });
    expect((await queries('/books/renamed?p=1')).next).toBe('p=2&per_page=5');
    result = Page.cursor([], { next: 7, prev: 0 });
    expect(await queries('/books/renamed?after=3')).toEqual({
      first: '',
      prev: 'after=0',
      next: 'after=7',
    });
  });

  it('is still a page behind a serializer and a cache', async () => {
    const [miss, hit] = [
      await server.get('/books/cached', 'hal'),
      await server.get('/books/cached', 'hal'),
    ];
    expect([hit.headers['x-cache'], hit.text, hit.json._links.next]).toEqual([
      'HIT',
      miss.text,
      { href: `${server.url}/books/cached?page=2&size=1` },
    ]);
  });

  it('does not take a resource with items and a total for one', async () => {
    expect(Object.keys((await server.read('hal', '/books/basket')).embedded)).toEqual(['items']);
  });

  // Neither package installs beside Nest 12, so these are their documented result shapes.
  describe('results of', () => {
    const meta = { itemsPerPage: 2, totalItems: 5, currentPage: 2, totalPages: 3 };
    it.each([
      [
        'nestjs-paginate',
        {
          data: books(2),
          meta: { ...meta, sortBy: [['id', 'ASC']] },
          links: { current: 'http://elsewhere/?page=2' },
        },
      ],
      ['nestjs-typeorm-paginate', { items: books(2), meta: { ...meta, itemCount: 2 } }],
    ])('%s are understood', async (_name, value) => {
      result = value;
      const page = await server.read('hal', '/books/any?filter.a=$gt:1&page=2&limit=2');
      expect([page.data, page.items.map((it) => it.data)]).toEqual([
        { page: 2, size: 2, total: 5, pages: 3 },
        [{ id: 0 }, { id: 1 }],
      ]);
      expect(page.href('next')).toBe(`${server.url}/books/any?filter.a=$gt:1&page=3&limit=2`);
      expect((await server.get('/books/any')).json).toEqual(value);
    });

    it('nestjs-paginate with cursors are understood', async () => {
      const links = {
        previous: 'http://x/?limit=2&sortBy=id:DESC&cursor=p',
        next: 'http://x/?limit=2&sortBy=id:ASC&cursor=n',
      };
      result = { data: books(2), meta: { itemsPerPage: 2, cursor: 'c' }, links };
      expect(await queries('/books/any?mine=1&cursor=c')).toEqual({
        first: 'mine=1',
        prev: 'mine=1&limit=2&sortBy=id:DESC&cursor=p',
        next: 'mine=1&limit=2&sortBy=id:ASC&cursor=n',
      });
    });

    it('nestjs-typeorm-paginate without a count have a next while they are full', async () => {
      result = { items: books(2), meta: { itemCount: 2, itemsPerPage: 2, currentPage: 1 } };
      expect(Object.keys(await queries('/books/any'))).toEqual(['first', 'next']);
    });
  });
});
