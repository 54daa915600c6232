import type { EntityManager } from 'typeorm';
import { Account } from '../accounts/account.entity.js';
import { hashPassword } from '../accounts/passwords.js';
import { Customer } from '../customers/customer.entity.js';
import { lineFor, Order, OrderStatus } from '../orders/order.entity.js';
import { Product } from '../products/product.entity.js';

/** Fills an empty database: two customers, one of staff, a few products, and an order in each state. */
export async function seed(database: EntityManager): Promise<void> {
  const alice = await database.save(Customer, { name: 'Alice', email: 'alice@shop.example' });
  const bob = await database.save(Customer, { name: 'Bob', email: 'bob@shop.example' });
  const accounts = [
    { username: 'alice', role: 'customer', customerId: alice.id },
    { username: 'bob', role: 'customer', customerId: bob.id },
    { username: 'staff', role: 'staff', customerId: null },
  ] as const;
  for (const account of accounts) {
    // Each password is the name: these accounts are for trying the shop out.
    await database.save(Account, {
      ...account,
      passwordHash: await hashPassword(account.username),
    });
  }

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
