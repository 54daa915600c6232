import { promisify } from 'node:util';
import * as siren from '@siren-js/client';
import { Client } from 'ketting';
import parseSiren from 'siren-parser';
import traverson from 'traverson';
import traversonHal from 'traverson-hal';
import { TYPES } from '../support/read.js';
import { onPlatforms } from '../support/server.js';
import { pagesIn, serveShop, signIn, walk } from '../support/shop.js';

traverson.registerMediaType(traversonHal.mediaType, traversonHal);

const relIn = (format, name) => (format === 'siren' ? `https://shop.example/rels/${name}` : name);

function ketting(shop, format, name = 'staff') {
  const client = new Client(`${shop.url}/`);
  client.use((request, next) => {
    request.headers.set('Accept', TYPES[format]);
    request.headers.set('Authorization', signIn(name).authorization);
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

  it.each(['hal-forms', 'siren'])(
    'ketting takes an order from empty cart to shipped (%s)',
    async (format) => {
      const orders = (name) => ketting(shop, format, name).follow(relIn(format, 'orders'));
      const names = (state) => state.actions().map((it) => it.name);

      let order = await (await (await orders('alice')).get()).action('create').submit({});
      expect([order.data.status, names(order)]).toEqual(['cart', ['add-item', 'cancel']]);
      expect(order.headers.get('location')).toBe(order.links.get('self').href);
      const { options, value } = order.action('add-item').field('productId');
      const choices = options ? Object.entries(options) : value.map((it) => [it.value, it.title]);
      const [productId] = choices.find(([, title]) => title === 'Teapot');
      order = await order.action('add-item').submit({ productId });
      order = await order.action('checkout').submit({});
      order = await order.action('pay').submit({ method: 'card' });
      expect([order.data.status, order.data.total, names(order)]).toEqual(['paid', 2900, []]);

      // ketting drops the actions of a Siren sub-entity, so the order is fetched anew.
      const paid = await (await (await orders('staff')).followAll('item')).at(-1).refresh();
      expect((await paid.action('ship').submit({})).data).toMatchObject({
        id: order.data.id,
        status: 'shipped',
      });
    },
  );

  it('traverson follows links, templates and embedded resources', async () => {
    const get = (rels, parameters = {}) => {
      const builder = traverson
        .from(`${shop.url}/`)
        .jsonHal()
        .withRequestOptions({ headers: { accept: TYPES.hal, ...signIn('staff') } })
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
    const responses = pagesIn('siren', await walk(shop, 'siren'));
    expect(responses.size).toBeGreaterThan(20);
    for (const [url, { text }] of responses)
      expect(parseSiren(text).getLinkByRel('self').href).toBe(url);
  });

  it.each([
    ['', 5],
    ['?status=placed', 1],
  ])('@siren-js/client submits the search of /orders%s untouched', async (query, total) => {
    const options = { requestInit: { headers: { accept: TYPES.siren, ...signIn('staff') } } };
    const orders = await siren.parse(await siren.follow(`${shop.url}/orders${query}`, options));
    const response = await siren.submit(orders.getAction('list'), options);
    expect([response.status, (await response.json()).properties.total]).toEqual([200, total]);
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
