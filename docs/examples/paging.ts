import { Controller, Get, Module, Query, ValidationPipe } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, Max, Min } from 'class-validator';
import { HypermediaModule, Page, Resource, Transition } from 'nestjs-hypermedia';

@Resource()
export class Entry {
  id!: number;
}

const entries: Entry[] = [1, 2, 3, 4, 5].map((id) => ({ id }));

class PageQuery {
  @Type(() => Number) @IsInt() @Min(1) page: number = 1;
  @Type(() => Number) @IsInt() @Min(1) @Max(100) size: number = 2;
}

@Resource(Entry)
@Controller('entries')
class EntriesController {
  @Get()
  @Transition()
  list(@Query(new ValidationPipe({ transform: true })) { page, size }: PageQuery) {
    const items = entries.slice((page - 1) * size, page * size);
    const total = entries.length;

    return Page.of(items, { page, size, total }); // from 1; query keys `page` and `size`
  }

  @Get('recent')
  @Transition()
  recent(@Query(new ValidationPipe({ transform: true })) { page, size }: PageQuery) {
    const items = entries.toReversed().slice((page - 1) * size, page * size);
    const hasNext = page * size < entries.length;

    return Page.of(items, { page, size, hasNext }); // without a count, and so without `last`
  }

  @Get('feed')
  @Transition()
  feed(@Query('cursor') cursor: string = '0') {
    const start = Number(cursor);
    const items = entries.slice(start, start + 2);
    const next = start + 2 < entries.length ? start + 2 : null;
    const prev = start > 0 ? Math.max(start - 2, 0) : null;

    return Page.cursor(items, { next, prev }); // query key `cursor`
  }
}

@Module({ imports: [HypermediaModule.forRoot({ guess: false })], controllers: [EntriesController] })
export class PagingModule {}
