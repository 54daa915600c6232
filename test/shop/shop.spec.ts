import { Client } from 'nestjs-hypermedia/client';
import { OrdersService } from '../../apps/shop/src/orders/orders.service.js';
import { TYPES } from '../support/read.js';
import { onPlatforms } from '../support/server.js';
import { serveShop, signIn, walk } from '../support/shop.js';

onPlatforms((platform) => {
  let shop;
  beforeEach(async () => (shop = await serveShop(platform)));
  const call = (name, method, path, body?) =>
    shop.call(path, { method, body, headers: signIn(name) });

  it('takes one of 50 simultaneous payments, and refuses the rest', async () => {
    await call('alice', 'GET', '/orders/2');
    const responses = await Promise.all(
      Array.from({ length: 50 }, () => call('alice', 'POST', '/orders/2/pay', { method: 'card' })),
    );
    expect(responses.map((it) => it.status).sort()).toEqual([200, ...Array(49).fill(409)]);
    expect((await call('alice', 'GET', '/orders/2')).json).toMatchObject({
      status: 'paid',
      version: 2,
    });
  });

  it('writes nothing over an order that has changed since it was read', async () => {
    const orders = shop.app.get(OrdersService);
    const [first, second] = [await orders.find('2'), await orders.find('2')];
    await orders.change(first, { status: 'paid' });
    await expect(orders.change(second, { status: 'cancelled' })).rejects.toMatchObject({
      status: 409,
    });
  });

  it.each(['han', 'siren', 'hal-forms'])(
    'lets the client walk a list in an envelope of its own to the end (%s)',
    async (format) => {
      const products = await (
        await new Client(`${shop.url}/`, { accept: TYPES[format] }).get()
      ).follow('products');
      const list = await products.submit('cheapest', { limit: 2 });
      const [names, pages] = [[], []];
      for await (const it of list.items()) names.push([it.data.name, it.can('photos')]);
      for await (const it of list.pages()) pages.push(it.data.page);
      expect(names).toEqual(['Green tea', 'Cup', 'Teapot'].map((it) => [it, true]));
      expect(pages).toEqual([1, 2]);
      expect((await shop.get('/products/cheapest?limit=1')).json).toEqual({
        products: [expect.objectContaining({ name: 'Green tea' })],
        count: 3,
        priceUnit: 'cent',
      });
    },
  );

  it('shows each caller only links that work for them', async () => {
    const paths = async (headers) =>
      [...(await walk(shop, 'siren', headers)).keys()].map((it) => new URL(it).pathname);
    expect((await paths({})).filter((it) => /orders|customers/.test(it))).toEqual([]);
    expect(
      (await paths(signIn('bob'))).filter((it) => /^\/(orders|customers)\/\d$/.test(it)).sort(),
    ).toEqual(['/customers/2', '/orders/3', '/orders/5']);
  });

  it('asks guests and wrong passwords to sign in, and keeps customers apart', async () => {
    for (const headers of [
      {},
      { authorization: `Basic ${btoa('alice:bob')}` },
      { authorization: 'Bearer x' },
    ]) {
      const response = await shop.call('/orders/1', { headers });
      expect([response.status, response.headers['www-authenticate']]).toEqual([
        401,
        expect.stringMatching(/^Basic/),
      ]);
    }
    expect((await call('bob', 'GET', '/orders/1')).status).toBe(403);
    expect((await call('bob', 'DELETE', '/orders/1/items/3')).status).toBe(403);
  });

  it('keeps a cart’s total as its lines change', async () => {
    const total = async (...args) => (await call('alice', ...args)).json.total;
    expect(await total('POST', '/orders/1/items', { productId: 3 })).toBe(4000);
    expect(await total('PUT', '/orders/1/items/3', { quantity: 2 })).toBe(1600);
    expect((await call('alice', 'POST', '/orders/1/items', { productId: 4 })).status).toBe(400);
    expect(await total('DELETE', '/orders/1/items/3')).toBe(0);
    expect((await call('alice', 'POST', '/orders/1/checkout')).status).toBe(409);
  });
});
