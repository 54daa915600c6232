import { Controller, Get, Query } from '@nestjs/common';
import { Resource, Transition } from 'nestjs-hypermedia';
import { paginate, Paginate, PaginationType } from 'nestjs-paginate';
import { paginate as typeormPaginate } from 'nestjs-typeorm-paginate';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { onPlatforms, serve } from '../support/server.js';

// These two packages do not install beside Nest 12.

@Resource()
@Entity()
class Book {
  @PrimaryColumn('int') id;
  @Column('text') title;
}

const database = new DataSource({ type: 'sqljs', entities: [Book], synchronize: true });
const books = () => database.getRepository(Book);

@Resource(Book)
@Controller('books')
class Books {
  @Get('nestjs-paginate') @Transition({ rel: 'collection' }) numbered(@Paginate() query) {
    return paginate(query, books(), { sortableColumns: ['id'] });
  }
  @Get('nestjs-paginate-cursors') @Transition() cursors(@Paginate() query) {
    const paginationType = PaginationType.CURSOR;
    return paginate(query, books(), { sortableColumns: ['id'], paginationType });
  }
  @Get('nestjs-typeorm-paginate') @Transition() other(@Query() { page = 1, limit }) {
    return typeormPaginate(books(), { page, limit }, { order: { id: 'ASC' } });
  }
  @Get(':id') @Transition() show() {}
}

beforeAll(async () => {
  await database.initialize();
  await books().insert([1, 2, 3, 4, 5].map((id) => ({ id, title: `Book ${id}` })));
});
afterAll(() => database.destroy());

onPlatforms((platform) => {
  let server;
  beforeAll(async () => (server = await serve(platform, { controllers: [Books] })));

  it.each(['nestjs-paginate', 'nestjs-paginate-cursors', 'nestjs-typeorm-paginate'])(
    'next leads through all pages of %s',
    async (path) => {
      const pages = [];
      for (let url = `/books/${path}?limit=2`; url && pages.length < 5;) {
        const page = await server.read('hal', url);
        pages.push(page.items.map((it) => it.href('self').replace(`${server.url}/books/`, '')));
        url = page.href('next');
      }
      // A cursor cannot tell that it is at the end until a page comes back empty.
      const end = path.endsWith('cursors') ? [[]] : [];
      expect(pages).toEqual([['1', '2'], ['3', '4'], ['5'], ...end]);
    },
  );
});
