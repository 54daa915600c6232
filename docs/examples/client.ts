import type { INestApplication } from '@nestjs/common';
import { Client } from 'nestjs-hypermedia/client';
import { crawl } from 'nestjs-hypermedia/testing';

/** Pays what the caller owes the shop. */
export async function payAll(url: string, headers: Record<string, string>) {
  const shop = await new Client(url, { headers }).get();
  const orders = await shop.follow('orders');
  for await (const order of orders.items<{ total: number }>()) {
    if (order.can('pay')) await order.submit('pay', { method: 'card' });
  }
}

/** What is wrong with an app's links, forms and rules, as this caller sees them. */
export async function findProblems(app: INestApplication, headers: Record<string, string>) {
  const { problems } = await crawl(app, { writes: true, headers });
  return problems;
}
