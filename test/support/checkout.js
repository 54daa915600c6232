/**
 * Buys a teapot, knowing the entry URL and names alone. It needs nothing but its arguments, so the
 * same text runs in Node and in a browser.
 */
export async function checkout(Client, url, accept) {
  const as = (name) =>
    new Client(url, {
      accept,
      headers: { authorization: `Basic ${btoa(`${name}:${name}`)}` },
    }).get();
  const shop = await as('alice');
  const found = await (await shop.follow('products')).submit('list', { name: 'teapot' });
  const [teapot] = found.embedded.item;

  let order = await (await shop.follow('orders')).submit('create');
  order = await order.submit('add-item', { productId: teapot.data.id });
  order = await (await order.follow('items')).submit('change-quantity', { quantity: 2 });
  order = await order.submit('checkout');
  order = await order.submit('pay', { method: 'card' });

  const paid = await (
    await (await as('staff')).follow('orders')
  ).submit('list', { status: 'paid', size: 1 });
  for await (const each of paid.items()) {
    if (each.data.id === order.data.id && each.can('ship')) await each.submit('ship');
  }
  const { status, total } = (await order.refresh()).data;
  return { status, total };
}
