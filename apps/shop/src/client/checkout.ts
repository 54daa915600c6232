import { connect, type Order } from './api.js';

/** Buys a teapot, knowing the entry URL and names alone. A wrong name, field or value would not compile. */
export async function checkout(url: string, authorization: string): Promise<Order> {
  const shop = await connect(url, { headers: { authorization } }).get();
  const found = await (await shop.follow('products')).submit('list', { name: 'teapot' });
  let order = await (await shop.follow('orders')).submit('create');
  for await (const product of found.items())
    order = await order.submit('add-item', { productId: product.data.id, quantity: 2 });
  order = await order.submit('checkout');
  return order.submit('pay', { method: 'card' });
}
