import { PartialType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, Length, Max, MaxLength, Min } from 'class-validator';
import { Field } from 'nestjs-hypermedia';

const MAX_PRICE = 10_000_000;

/** A new product. */
export class NewProduct {
  @Length(1, 80) name!: string;
  @Field({ title: 'Price in cents' }) @IsInt() @Min(0) @Max(MAX_PRICE) price!: number;
  @IsBoolean() available!: boolean;
}

/** Changes to a product. */
export class ProductChanges extends PartialType(NewProduct, { skipNullProperties: false }) {}

/** The filters of the product list. */
export class ProductQuery {
  @Field({ type: 'search' }) @IsOptional() @MaxLength(80) name?: string;
  @IsOptional() @Type(() => Number) @IsInt() @Min(0) @Max(MAX_PRICE) maxPrice?: number;
}
