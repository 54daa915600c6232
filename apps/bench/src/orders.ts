import { Exclude } from 'class-transformer';
import { IsOptional, IsString } from 'class-validator';
import { LinkTo, Resource } from 'nestjs-hypermedia';

/** What an order links to. */
@Resource()
export class Customer {}

/** Seven visible properties and a hidden one. It has 3 links, and 1 or 2 actions by its state. */
@Resource({ state: 'status' })
export class Order {
  id: number;
  status: string;
  @LinkTo(() => Customer, { rel: 'customer' }) customerId: number;
  total: number;
  currency = 'EUR';
  comment: string;
  createdAt: Date;
  @Exclude() internalNote = 'Not for the customer';

  constructor(id: number) {
    this.id = id;
    this.status = id % 2 === 1 ? 'placed' : 'cart';
    this.customerId = 1000 + (id % 97);
    this.total = id * 1.25;
    this.comment = `Leave it with the neighbour at number ${id}`;
    this.createdAt = new Date(Date.UTC(2026, 0, 1) + id * 3_601_001);
  }
}

/** The form of `pay`. */
export class Payment {
  @IsOptional() @IsString() reference?: string;
}

/** The orders that a server answers with. */
export const store = { orders: [new Order(1)] };

/** Makes the list this long. */
export function fillStore(length: number): void {
  store.orders = Array.from({ length }, (_, i) => new Order(i + 1));
}

/** The visible properties, copied by hand. */
export function visible({
  id,
  status,
  customerId,
  total,
  currency,
  comment,
  createdAt,
}: Order): object {
  return { id, status, customerId, total, currency, comment, createdAt };
}
