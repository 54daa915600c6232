import { Type } from 'class-transformer';
import { IsInt, Max, Min } from 'class-validator';
import { Page } from 'nestjs-hypermedia';
import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';

/** The query keys of a numbered page. */
export class PageQuery {
  @Type(() => Number) @IsInt() @Min(1) @Max(1_000_000) page: number = 1;
  @Type(() => Number) @IsInt() @Min(1) @Max(100) size: number = 20;
}

/** Runs a query for one page, in the order of the ids. */
export async function pageOf<T extends ObjectLiteral>(
  query: SelectQueryBuilder<T>,
  { page, size }: PageQuery,
): Promise<Page<T>> {
  const [items, total] = await query
    .orderBy(`${query.alias}.id`)
    .offset((page - 1) * size)
    .limit(size)
    .getManyAndCount();
  return Page.of(items, { page, size, total });
}
