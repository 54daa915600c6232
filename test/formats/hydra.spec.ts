import { parseHydraDocumentation } from '@api-platform/api-doc-parser';
import jsonld from 'jsonld';
import { library, libraryApp, restock } from '../support/library.js';
import { onPlatforms, serve } from '../support/server.js';
import { pagesIn, serveShop, signIn, walk } from '../support/shop.js';

const HYDRA = 'http://www.w3.org/ns/hydra/core#';

/** Safe mode throws on whatever would be dropped, and this loader on any context that is not inline. */
const expand = (document) =>
  jsonld.expand(document, { safe: true, documentLoader: (url) => Promise.reject(new Error(url)) });

onPlatforms((platform) => {
  let shop;
  beforeAll(async () => (shop = await serveShop(platform)));

  it('has pages, errors and documentation that all expand in safe mode', async () => {
    const pages = [...pagesIn('hydra', await walk(shop, 'hydra')).values()];
    pages.push(await shop.get('/reference/formats/hydra'), await shop.get('/orders/1', 'hydra'));
    for (const path of ['/orders/1/pay', '/orders/2/pay'])
      pages.push(
        await shop.call(path, {
          method: 'POST',
          accept: 'hydra',
          headers: signIn('alice'),
          body: {},
        }),
      );
    expect(pages.length).toBeGreaterThan(30);
    for (const { json, headers } of pages) {
      expect(await expand(json)).toHaveLength(1);
      if (json['@type'] !== 'hydra:ApiDocumentation')
        expect(headers.link).toContain(
          `<${shop.url}/reference/formats/hydra>; rel="${HYDRA}apiDocumentation"`,
        );
    }
  });

  it('never lets Hydra or a keyword capture a user’s name', async () => {
    const server = await serve(platform, libraryApp());
    restock();
    const keys = [
      'description',
      'member',
      'hydra',
      'hydra:member',
      'schema',
      '@id',
      '@value',
      'http://a.test/x',
      'a b',
      '',
    ];
    const odd = Object.fromEntries(keys.map((key) => [key, 'mine']));
    Object.assign(library.books[1], odd, { nested: odd });
    const [node] = await expand((await server.get('/books/2', 'hydra')).json);
    const vocabulary = `${server.url}/reference/formats/hydra#`;
    for (const holder of [node, node[`${vocabulary}nested`][0]]) {
      const mine = Object.keys(holder).filter((key) => holder[key][0]?.['@value'] === 'mine');
      expect(mine.filter((it) => it.startsWith(vocabulary))).toHaveLength(keys.length);
    }
    expect(node['@id']).toBe(`${server.url}/books/2`);
  });

  it('writes a page as a view of a collection with a search template', async () => {
    expect((await shop.get('/products?size=3', 'hydra')).json).toMatchObject({
      '@id': `${shop.url}/products`,
      'hydra:totalItems': 4,
      'hydra:view': {
        '@id': `${shop.url}/products?size=3`,
        'hydra:next': { '@id': `${shop.url}/products?page=2&size=3` },
      },
      'hydra:search': { 'hydra:template': expect.stringMatching(/\/products\{\?.*maxPrice.*\}$/) },
    });
  });

  it('has documentation that api-doc-parser reads', async () => {
    const { api } = await parseHydraDocumentation(shop.url, { headers: signIn('staff') });
    expect([api.title, api.resources.map((it) => it.name).sort()]).toEqual([
      'The Shop',
      ['categories', 'customers', 'orders', 'products', 'session'],
    ]);
    const products = api.resources.find((it) => it.name === 'products');
    expect(products.writableFields.map((it) => `${it.name} ${it.type}`)).toEqual([
      'name string',
      'price integer',
      'available boolean',
      'categoryId integer',
    ]);
    expect(products.operations.map((it) => it.type)).toEqual(['list', 'create', 'show', 'edit']);
    expect(products.fields.find((it) => it.name === 'category').reference.name).toBe('categories');
  });
});
