import type { EntityManager } from 'typeorm';
import { Customer } from '../customers/customer.entity.js';
import { lineFor, Order, OrderStatus } from '../orders/order.entity.js';
import { Product } from '../products/product.entity.js';

/** Fills an empty database: two customers, a few products, and an order in each state. */
export async function seed(database: EntityManager): Promise<void> {
  const alice = await database.save(Customer, { name: 'Alice', email: 'alice@shop.example' });
  const bob = await database.save(Customer, { name: 'Bob', email: 'bob@shop.example' });

  const tea = await database.save(Product, { name: 'Green tea', price: 450, available: true });
  const pot = await database.save(Product, { name: 'Teapot', price: 2900, available: true });
  const cup = await database.save(Product, { name: 'Cup', price: 800, available: true });
  await database.save(Product, { name: 'Samovar', price: 14900, available: false });

  const orders = [
    { customerId: alice.id, status: OrderStatus.Cart, lines: [lineFor(cup, 4)] },
    { customerId: alice.id, status: OrderStatus.Placed, lines: [lineFor(tea, 2)] },
    { customerId: bob.id, status: OrderStatus.Paid, lines: [lineFor(pot, 1), lineFor(tea, 1)] },
    { customerId: alice.id, status: OrderStatus.Shipped, lines: [lineFor(pot, 1)] },
    { customerId: bob.id, status: OrderStatus.Cancelled, lines: [lineFor(cup, 1)] },
  ];
  for (const order of orders) await database.save(Order, { ...order, internalNote: 'Seed data' });
}
