import { findProblems, payAll } from '../../docs/examples/client.js';
import { onPlatforms } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

onPlatforms((platform) => {
  let shop;
  beforeAll(async () => {
    shop = await serveShop(platform);
  });

  it('pays the orders that offer it, with the client', async () => {
    const statuses = async () =>
      (await shop.get('/orders', undefined, signIn('alice'))).json.items.map((it) => it.status);
    expect(await statuses()).toEqual(['cart', 'placed', 'shipped']);
    await payAll(shop.url, signIn('alice'));
    expect(await statuses()).toEqual(['cart', 'paid', 'shipped']);
  });

  it('crawls the shop, and finds no problem', async () => {
    const visited = new Set();
    shop.app.getHttpServer().prependListener('request', ({ url }) => visited.add(url));
    expect(await findProblems(shop.app, signIn('alice'))).toEqual([]);
    expect(visited).toContain('/orders/2');
  });
});
