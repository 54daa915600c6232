import { PartialType, PickType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, Max, Min } from 'class-validator';
import { Field } from 'nestjs-hypermedia';
import { CategoriesService } from '../categories/categories.service.js';
import { IsText } from '../database/is-text.decorator.js';
import { PageQuery } from '../database/paging.js';

const MAX_PRICE = 10_000_000;

/** A new product. */
export class NewProduct {
  @IsText(1, 80) name!: string;
  @Field({ title: 'Price in cents' }) @IsInt() @Min(0) @Max(MAX_PRICE) price!: number;
  @IsBoolean() available!: boolean;
  @Field({ title: 'Category', options: CategoriesService })
  @IsOptional()
  @IsInt()
  @Min(1)
  categoryId?: number | null;
}

/** Changes to a product. */
export class ProductChanges extends PartialType(NewProduct, { skipNullProperties: false }) {}

/** The filters of the product list. */
export class ProductQuery extends PageQuery {
  @Field({ type: 'search' }) @IsOptional() @IsText(0, 80) name?: string;
  @IsOptional() @Type(() => Number) @IsInt() @Min(0) @Max(MAX_PRICE) maxPrice?: number;
}

/** The query keys of the price list. The library knows `limit` for the size of a page. */
export class PriceListQuery extends PickType(PageQuery, ['page']) {
  @Type(() => Number) @IsInt() @Min(1) @Max(100) limit: number = 20;
}
