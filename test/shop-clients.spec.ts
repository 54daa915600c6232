import { promisify } from 'node:util';
import { Client } from 'ketting';
import parseSiren from 'siren-parser';
import traverson from 'traverson';
import traversonHal from 'traverson-hal';
import { TYPES } from './support/read.js';
import { onPlatforms } from './support/server.js';
import { serveShop, walk } from './support/shop.js';

traverson.registerMediaType(traversonHal.mediaType, traversonHal);

const relIn = (format, name) => (format === 'siren' ? `https://shop.example/rels/${name}` : name);

function ketting(shop, format) {
  const client = new Client(`${shop.url}/`);
  client.use((request, next) => {
    request.headers.set('Accept', TYPES[format]);
    return next(request);
  });
  return client;
}

onPlatforms((platform) => {
  let shop;
  beforeEach(async () => (shop = await serveShop(platform)));

  it.each(['hal', 'hal-forms', 'siren'])(
    'ketting walks from the entry point to a product (%s)',
    async (format) => {
      const rel = (name) => relIn(format, name);
      const orders = await ketting(shop, format).follow(rel('orders')).followAll('item');
      const states = await Promise.all(orders.map((it) => it.get()));
      expect(states.map((it) => it.data.status)).toEqual([
        'cart',
        'placed',
        'paid',
        'shipped',
        'cancelled',
      ]);
      expect((await (await orders[1].follow(rel('customer'))).get()).data.name).toBe('Alice');
      const product = await orders[1].follow(rel('items')).follow(rel('product'));
      expect((await product.get()).data).toMatchObject({ name: 'Green tea', price: 450 });
    },
  );

  it('traverson follows links, templates and embedded resources', async () => {
    const get = (rels, parameters = {}) => {
      const builder = traverson
        .from(`${shop.url}/`)
        .jsonHal()
        .follow(rels)
        .withTemplateParameters(parameters);
      return promisify(builder.getResource.bind(builder))();
    };
    expect((await get(['orders', 'item[2]', 'customer'])).name).toBe('Bob');
    expect((await get(['orders', 'item[2]', 'items[0]', 'product'])).name).toBe('Teapot');
    const found = await get(['products', 'list'], { name: 'TEA', maxPrice: 500 });
    expect(found._embedded.item.map((it) => it.name)).toEqual(['Green tea']);
  });

  it('siren-parser reads every Siren page', async () => {
    const responses = await walk(shop, 'siren');
    expect(responses.size).toBeGreaterThan(20);
    for (const [url, { text }] of responses)
      expect(parseSiren(text).getLinkByRel('self').href).toBe(url);
  });

  it('has the same pages in every format, none with an internal note', async () => {
    const walks = await Promise.all(
      ['han', 'siren', 'hal-forms'].map((format) => walk(shop, format)),
    );
    const [first, ...others] = walks.map((it) => [...it.keys()].sort());
    expect(others).toEqual([first, first]);
    expect(
      walks.flatMap((it) => [...it.values()]).filter((it) => it.text.includes('Seed data')),
    ).toEqual([]);
  });
});
