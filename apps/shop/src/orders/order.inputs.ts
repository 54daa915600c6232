import { PickType } from '@nestjs/mapped-types';
import { IsEnum, IsIn, IsInt, IsOptional, Max, Min } from 'class-validator';
import { Field } from 'nestjs-hypermedia';
import { MAX_INTEGER } from '../database/ids.js';
import { PageQuery } from '../database/paging.js';
import { ProductChoices } from '../products/product-choices.js';
import { OrderStatus } from './order.entity.js';

/** The most of one product that an order can hold. */
export const MAX_QUANTITY = 99;

/** The filters of the order list. */
export class OrderQuery extends PageQuery {
  @IsOptional() @IsEnum(OrderStatus) status?: OrderStatus;
}

/** Something to put in a cart. */
export class NewItem {
  @Field({ title: 'Product', options: ProductChoices })
  @IsInt()
  @Min(1)
  @Max(MAX_INTEGER)
  productId!: number;
  @IsInt() @Min(1) @Max(MAX_QUANTITY) quantity: number = 1;
}

/** How many of a product to put in a cart. */
export class Amount extends PickType(NewItem, ['quantity']) {}

/** A change to a line item. */
export class ItemChanges {
  @IsInt() @Min(1) @Max(MAX_QUANTITY) quantity!: number;
}

/** How an order is paid. */
export class Payment {
  @Field({ description: 'Nothing is charged: this shop is an example.' })
  @IsIn(['card', 'transfer'])
  method!: string;
}
