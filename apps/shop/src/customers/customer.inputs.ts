import { Type } from 'class-transformer';
import { IsEmail, IsInt, Max, Min } from 'class-validator';
import { Field } from 'nestjs-hypermedia';
import { MAX_INTEGER } from '../database/ids.js';
import { IsText } from '../database/is-text.decorator.js';

/** What can be changed about a customer. */
export class CustomerDetails {
  @IsText(1, 80) name!: string;
  @IsEmail() email!: string;
}

/** Where the customer list goes on. */
export class CustomerQuery {
  /** The last id of the page before. */
  @Field({ type: 'hidden' }) @Type(() => Number) @IsInt() @Min(0) @Max(MAX_INTEGER) cursor: number =
    0;
  @Type(() => Number) @IsInt() @Min(1) @Max(100) size: number = 20;
}
