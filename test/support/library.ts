import { Body, Controller, Get, Param, Patch, Post, Query, ValidationPipe } from '@nestjs/common';
import { Exclude, Type } from 'class-transformer';
import { Allow, IsIn, IsInt, IsOptional, IsString, Min, ValidateNested } from 'class-validator';
import {
  allFormats,
  Current,
  Embed,
  Field,
  LinkTo,
  Loader,
  Page,
  Resource,
  Transition,
} from 'nestjs-hypermedia';

// A small API with a bit of everything, for the tests of the formats.

@Resource()
export class Author {}

@Resource()
export class Chapter {
  @Exclude() draft;
  @Embed(() => Author) editor;
}

@Resource({ state: 'stage', states: ['shelved', 'lent'], version: 'revision' })
export class Book {
  id: string;
  title: string;
  @Exclude() cost;
  @LinkTo(() => Author, { rel: 'author' }) authorId;
  @Embed(() => [Chapter]) chapters;
}

class Shelf {
  @IsInt() row: number;
}

class Edit {
  @IsString() title: string;
  @IsOptional() @IsInt() @Min(1) pages?: number;
  @IsOptional() @IsInt() authorId?: number;
  @IsOptional() @IsString({ each: true }) tags?: string[];
  @IsOptional() @ValidateNested() @Type(() => Shelf) shelf?: Shelf;
  @IsOptional() @IsIn(['novel', 'poem']) type?: string;
}

class Search {
  @IsOptional() @IsString() title?: string;
  @Type(() => Number) @IsInt() page: number = 1;
  @Type(() => Number) @IsInt() size: number = 2;
}

class Cover {
  @Field({ type: 'file' }) @Allow() image;
}

export const library = { books: [], received: undefined };

export function restock() {
  library.books = ['a/é', '2', '3'].map((id) => ({
    id,
    title: `Title ${id}`,
    stage: 'shelved',
    revision: 1,
    cost: 'SECRET',
    authorId: 7,
    chapters: [{ id: 1, heading: 'One', draft: 'SECRET', editor: { id: 8 } }],
  }));
}

@Resource(Book)
@Controller('books')
class Books {
  @Loader() load({ id }) {
    return library.books.find((it) => it.id === id);
  }
  @Get() @Transition() list(@Query() { title = '', page, size }: Search) {
    const found = library.books.filter((it) => it.title.includes(title));
    return Page.of(found.slice((page - 1) * size, page * size), {
      page,
      size,
      total: found.length,
    });
  }
  @Post() @Transition({ to: 'shelved' }) create(@Body() edit: Edit) {
    library.received = edit;
    return library.books[1];
  }
  @Get(':id') @Transition() show(@Current() book) {
    return book;
  }
  @Patch(':id') @Transition() edit(@Current() book, @Body() edit: Edit) {
    library.received = edit;
    return book;
  }
  @Post(':id/lend') @Transition({ from: 'shelved', to: 'lent' }) lend(@Current() book) {
    return Object.assign(book, { stage: 'lent' });
  }
  @Post(':id/return') @Transition({ from: 'lent', to: 'shelved' }) giveBack(@Current() book) {
    return book;
  }
  @Post(':id/cover') @Transition() cover(@Body() cover: Cover) {
    library.received = cover;
  }
}

@Resource(Author)
@Controller()
class Others {
  @Get('authors/:id') @Transition() show(@Param('id') id) {
    return { id };
  }
  @Get('chapters/:id') @Transition({ on: () => Chapter, returns: () => Chapter }) chapter() {
    return library.books[0].chapters[0];
  }
}

export const libraryApp = (options = {}, setup?) => ({
  controllers: [Books, Others],
  options: { formats: allFormats(), entryPoint: '/', ...options },
  setup(app) {
    app.useGlobalPipes(
      new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
    );
    return setup?.(app);
  },
});
