import type { EntityManager } from 'typeorm';
import { Account } from '../accounts/account.entity.js';
import { hashPassword } from '../accounts/passwords.js';
import { Category } from '../categories/category.entity.js';
import { Customer } from '../customers/customer.entity.js';
import { lineFor, Order, OrderStatus } from '../orders/order.entity.js';
import { Product } from '../products/product.entity.js';

/** Fills an empty database: three accounts, a small catalogue, and an order in each state. */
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

  const category = (name: string, parent?: Category): Promise<Category> =>
    database.save(database.create(Category, { name, parentId: parent?.id ?? null }));
  const teas = await category('Tea', await category('Drinks'));
  const green = await category('Green', teas);
  await category('Sencha', await category('Japanese', green));
  await category('Black', teas);
  const tableware = await category('Tableware');

  const updatedAt = new Date().toISOString();
  const product = (
    name: string,
    price: number,
    { id }: Category,
    available = true,
  ): Promise<Product> =>
    database.save(database.create(Product, { name, price, available, categoryId: id, updatedAt }));
  const tea = await product('Green tea', 450, green);
  const pot = await product('Teapot', 2900, tableware);
  const cup = await product('Cup', 800, tableware);
  await product('Samovar', 14900, tableware, false);

  const orders = [
    { customerId: alice.id, status: OrderStatus.Cart, lines: [lineFor(cup, 4)] },
    { customerId: alice.id, status: OrderStatus.Placed, lines: [lineFor(tea, 2)] },
    { customerId: bob.id, status: OrderStatus.Paid, lines: [lineFor(pot, 1), lineFor(tea, 1)] },
    { customerId: alice.id, status: OrderStatus.Shipped, lines: [lineFor(pot, 1)] },
    { customerId: bob.id, status: OrderStatus.Cancelled, lines: [lineFor(cup, 1)] },
  ];
  for (const order of orders) await database.save(Order, { ...order, internalNote: 'Seed data' });
}
