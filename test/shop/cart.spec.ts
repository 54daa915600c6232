import { Client } from 'nestjs-hypermedia/client';
import { onPlatforms } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

onPlatforms((platform) => {
  let shop;
  beforeAll(async () => {
    shop = await serveShop(platform);
  });
  const read = (name, url) => new Client(shop.url, { headers: signIn(name) }).get({ url });

  it('starts one cart for a customer, and links it from the session', async () => {
    expect((await read('bob', '/session')).can('cart')).toBe(false);
    const teapot = await read('bob', '/products/2');
    await teapot.submit('add-to-cart');
    await teapot.submit('add-to-cart', { quantity: 2 });
    const cart = await (await read('bob', '/session')).follow('cart');
    expect(cart.data).toMatchObject({ id: 6, status: 'cart', total: 3 * 2900 });
    expect((await shop.get('/session', undefined, signIn('bob'))).json).toEqual({
      name: 'bob',
      role: 'customer',
      customerId: 2,
    });
  });

  it.each([
    ['staff', 2, 403],
    ['alice', 4, 409],
  ])('neither offers nor allows it to %s for product %i', async (name, id, status) => {
    expect((await read(name, `/products/${id}`)).can('add-to-cart')).toBe(false);
    const options = { method: 'POST', headers: signIn(name), body: {} };
    expect((await shop.call(`/products/${id}/cart`, options)).status).toBe(status);
  });
});
