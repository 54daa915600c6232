import { Exclude, Expose } from 'class-transformer';
import { Embed, LinkTo, Resource } from 'nestjs-hypermedia';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import { Customer } from '../customers/customer.entity.js';
import { Product } from '../products/product.entity.js';

/** cart → placed → paid → shipped, or cancelled before it is paid. */
export enum OrderStatus {
  Cart = 'cart',
  Placed = 'placed',
  Paid = 'paid',
  Shipped = 'shipped',
  Cancelled = 'cancelled',
}

/** A line as it is stored: with the name and price that the product had when it was added. */
export interface Line {
  productId: number;
  name: string;
  unitPrice: number;
  quantity: number;
}

/** The line for some of a product. */
export function lineFor(product: Pick<Product, 'id' | 'name' | 'price'>, quantity: number): Line {
  return { productId: product.id, name: product.name, unitPrice: product.price, quantity };
}

/** One product in an order. It is in its order's state. */
@Resource({
  id: ['orderId', 'productId'],
  state: (item: LineItem) => item.order.status,
  states: OrderStatus,
})
export class LineItem implements Line {
  @LinkTo(() => Product, { rel: 'product' }) productId!: number;
  @Expose() name!: string;
  @Expose() unitPrice!: number;
  @Expose() quantity!: number;
  /** Hidden, and still the source of a link. */
  @Exclude() @LinkTo(() => Order) order!: InstanceType<typeof Order>;

  get orderId(): number {
    return this.order.id;
  }
}

/** An order. Its lines are in its own row, so that one conditional write covers any change. */
@Resource({
  description: 'A cart, and what becomes of it. Amounts are in cents.',
  state: 'status',
  states: OrderStatus,
  version: 'version',
})
@Entity('orders')
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') status!: OrderStatus;
  @Column('integer', { default: 1 }) version!: number;
  @Column('integer') @LinkTo(() => Customer, { rel: 'customer' }) customerId!: number;
  @Column('text', { default: '' }) @Exclude() internalNote!: string;
  @Column('simple-json') @Exclude() lines!: Line[];

  /** In cents. */
  @Expose()
  get total(): number {
    return this.lines.reduce((sum, line) => sum + line.unitPrice * line.quantity, 0);
  }

  @Expose()
  @Embed(() => [LineItem])
  get items(): LineItem[] {
    return this.lines.map((line) => Object.assign(new LineItem(), line, { order: this }));
  }
}
