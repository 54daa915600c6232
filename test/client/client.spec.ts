import { gzipSync } from 'node:zlib';
import { RouterModule } from '@nestjs/core';
import { buildSync } from 'esbuild';
import halson from 'halson';
import {
  Client,
  DocumentError,
  NotOfferedError,
  parse,
  ResponseError,
} from 'nestjs-hypermedia/client';
import Siren from 'siren-builder';
import { ShopModule } from '../../apps/shop/src/shop.module.js';
import { checkout } from '../support/checkout.js';
import { fakeApi } from '../support/fake-api.js';
import { PNG, png } from '../support/files.js';
import { library, libraryApp, restock } from '../support/library.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

const WITH_FORMS = ['han', 'siren', 'hal-forms'];

onPlatforms((platform) => {
  let shop;
  beforeAll(async () => (shop = await serveShop(platform)));
  const enter = (accept, name = 'alice') =>
    new Client(shop.url, { accept, headers: signIn(name) }).get();

  it.each(WITH_FORMS)('one script completes the checkout over %s', async (accept) => {
    expect(await checkout(Client, shop.url, accept)).toEqual({ status: 'shipped', total: 5800 });
  });

  it('and still does after every route has been renamed', async () => {
    // The entry point names a collection after the end of its path, so that one word stays.
    const renamed = new Map();
    const rename = (target, change) => {
      renamed.set(target, Reflect.getMetadata('path', target));
      Reflect.defineMetadata('path', change(renamed.get(target)), target);
    };
    for (const controller of Reflect.getMetadata('controllers', ShopModule)) {
      rename(controller, (path) => `moved/${path.replace('items', 'lines')}`);
      const handlers = Object.getOwnPropertyNames(controller.prototype).map(
        (it) => controller.prototype[it],
      );
      for (const it of handlers.filter((it) => Reflect.hasMetadata('method', it)))
        rename(it, (path) =>
          path.replace(/(?<![:\w])\w+/g, (word) => [...word].reverse().join('')),
        );
    }
    try {
      const moved = await serve(platform, {
        options: null,
        imports: [ShopModule, RouterModule.register([{ path: 'far', module: ShopModule }])],
      });
      expect((await moved.call('/orders/2/pay', { method: 'POST' })).status).toBe(404);
      const order = await new Client(`${moved.url}/far/moved/orders/2`, {
        headers: signIn('alice'),
      }).get();
      expect(order.action('pay').href).toBe(`${moved.url}/far/moved/orders/2/yap`);
      for (const accept of WITH_FORMS)
        expect(await checkout(Client, moved.url, accept)).toEqual({
          status: 'shipped',
          total: 5800,
        });
    } finally {
      for (const [target, path] of renamed) Reflect.defineMetadata('path', path, target);
    }
  });

  it('reads the same from each format', async () => {
    const essence = ({ data, links, actions, embedded }) => ({
      data,
      links: links.map((it) => `${it.rel} ${it.href}`).sort(),
      actions: actions.map((it) => [
        it.name,
        it.method,
        it.href,
        it.fields.map((field) => [field.name, it.method === 'GET' || field.value]),
      ]),
      embedded: Object.entries(embedded).map(([rel, members]) => [rel, members.map(essence)]),
    });
    for (const url of ['/orders/1', '/orders?size=2', '/categories/1?depth=1']) {
      const [first, ...others] = await Promise.all(
        WITH_FORMS.map((accept) =>
          new Client(shop.url, { accept, headers: signIn('alice') }).get({ url }).then(essence),
        ),
      );
      expect(others).toEqual([first, first]);
    }
  });

  describe.each(WITH_FORMS)('over %s', (accept) => {
    it('throws typed errors with the status and the fields', async () => {
      const cart = await (await (await enter(accept)).follow('orders')).follow('item');
      const error = await cart.submit('add-item', { productId: 1, quantity: 0 }).catch((it) => it);
      expect([error instanceof ResponseError, error.status, error.fields]).toEqual([
        true,
        400,
        [{ field: 'quantity', message: 'must not be less than 1' }],
      ]);
      await expect(cart.submit('pay')).rejects.toThrow(
        new NotOfferedError("action 'pay'", ['add-item', 'checkout', 'cancel']),
      );
      await expect(cart.follow('nothing')).rejects.toMatchObject({
        available: expect.arrayContaining(['customer', 'items']),
      });
    });

    it('tells from a 409 what the state is, and what is possible', async () => {
      const stale = await (await (await enter(accept, 'alice')).follow('orders')).submit('create');
      await (await stale.submit('add-item', { productId: 1 })).submit('checkout');
      await expect(stale.submit('add-item', { productId: 1 })).rejects.toMatchObject({
        status: 409,
        state: 'placed',
        possible: ['pay', 'cancel'],
      });
    });

    it('keeps the form’s other values, and sends If-Match', async () => {
      const product = await (
        await (await (await enter(accept, 'staff')).follow('products')).follow('item')
      ).refresh();
      const changed = await product.submit('update', { price: product.data.price + 1 });
      expect(changed.data).toMatchObject({
        name: 'Green tea',
        available: true,
        categoryId: 3,
        price: product.data.price + 1,
      });
      await expect(product.submit('update', { price: 1 })).rejects.toMatchObject({ status: 412 });
    });

    it('uploads in each advertised way', async () => {
      const product = await (
        await (await enter(accept, 'staff')).follow('products')
      ).follow('item');
      const photos = [
        await product.submit('add-photo', { file: png() }),
        await product.submit('add-photo-inline', { file: png() }),
        await (await product.submit('reserve-photo')).submit('upload', png()),
      ];
      for (const photo of photos)
        expect((await shop.get(photo.link('enclosure').href)).buffer).toEqual(PNG);
    });

    it('sends nested values, and what the form needs besides', async () => {
      const server = await serve(platform, libraryApp());
      restock();
      Object.assign(library.books[1], { tags: ['a'], type: 'poem', shelf: { row: 1 } });
      await (
        await new Client(`${server.url}/books/2`, { accept }).get()
      ).submit('edit', { shelf: { row: 4 }, tags: ['b'] });
      expect(library.received).toEqual({
        title: 'Title 2',
        tags: ['b'],
        shelf: { row: 4 },
      });
    });
  });
});

describe('with other servers', () => {
  it('reads halson’s output: CURIEs, templates, relative links, embedded resources and pages', async () => {
    const list = halson({ count: 2 })
      .addLink('curies', { name: 'x', href: 'https://a.test/rels/{rel}', templated: true })
      .addLink('x:find', { href: '../things/{id}{?q}', templated: true, hreflang: 'en' })
      .addLink('next', '?page=2')
      .addEmbed('x:things', [halson({ id: 1 }).addLink('self', '/things/1')]);
    const last = halson({})
      .addLink('next', '?page=2')
      .addEmbed('x:things', [halson({ id: 2 })]);
    const api = await fakeApi({
      '/api/list': { hal: list },
      '/api/list?page=2': { hal: last },
      '/things/a%2Fb?q=%C3%A9': { hal: { found: true } },
    });
    const page = await new Client(`${api.url}/api/list`).get();
    expect([
      (await page.follow('things')).url,
      api.requests.length,
      page.link('x:find').extensions,
    ]).toEqual([`${api.url}/things/1`, 1, { hreflang: 'en' }]);
    expect((await page.follow('https://a.test/rels/find', { id: 'a/b', q: 'é' })).data).toEqual({
      found: true,
    });
    const ids = [];
    for await (const item of page.items()) ids.push(item.data.id);
    expect(ids).toEqual([1, 2]);
  });

  it('reads siren-builder’s output, sends a form by default, and follows Location', async () => {
    const add = Siren.action()
      .addClass('write')
      .setMethod('POST')
      .setHref('/notes')
      .addField('kind', Siren.field().setType('hidden').setValue('memo'));
    const home = Siren.entity()
      .addClass('home')
      .addAction('add', add)
      .addEntity('note', Siren.entity().addClass('memo').addProperty('id', 1));
    const api = await fakeApi({
      '/': { siren: { ...home.toJSON(), novelty: 1 } },
      'POST /notes': (response) => response.writeHead(201, { location: '/notes/2' }).end(),
      '/notes/2': { siren: { properties: { id: 2 } } },
    });
    const entry = await new Client(api.url).get();
    expect([
      entry.extensions,
      entry.withClass('memo').embedded[0].data,
      entry.withClass('write').actions[0].name,
    ]).toEqual([{ novelty: 1 }, { id: 1 }, 'add']);
    expect((await entry.submit('add', { text: 'a&b', tags: [1, 2] })).data).toEqual({ id: 2 });
    expect(api.requests[1]).toMatchObject({
      body: 'kind=memo&text=a%26b&tags=1&tags=2',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });
  });

  it('sends a hard action as it is, or not at all', async () => {
    const api = await fakeApi({ 'POST /go': (response) => response.writeHead(204).end() });
    const transitions = [
      { type: 'hard', name: 'Go On', href: '/go', verbs: ['POST'], params: { a: { b: 1 } } },
    ];
    const resource = new Client(api.url).parse({ han_version: '1.0', resource: { transitions } });
    for (const values of [{ a: { b: 2 } }, { c: 1 }])
      await expect(resource.submit('go-on', values)).rejects.toThrow('cannot be changed');
    await resource.submit('go-on', { a: { b: 1 } });
    expect(api.requests.map((it) => it.body)).toEqual(['{"a":{"b":1}}']);
  });

  it('sends credentials to the entry’s origin alone, also through a redirect', async () => {
    const other = await fakeApi({ '/': { hal: {} } });
    const _links = {
      away: { href: `${other.url}/` },
      moved: { href: '/moved' },
      file: { href: 'file:///etc/hostname' },
    };
    const api = await fakeApi({
      '/': { hal: { _links } },
      '/moved': (response) => response.writeHead(302, { location: other.url }).end(),
    });
    const entry = await new Client(api.url.replace('//', '//ann:p%40ss@'), {
      headers: { 'x-key': 'secret' },
    }).get();
    await Promise.all([entry.follow('away'), entry.follow('moved')]);
    const credentials = ({ requests }) =>
      requests.map(({ headers }) => [headers['x-key'], headers.authorization]);
    expect([credentials(api), credentials(other)]).toEqual([
      Array(2).fill(['secret', `Basic ${btoa('ann:p@ss')}`]),
      Array(2).fill([undefined, undefined]),
    ]);
    await expect(entry.follow('file')).rejects.toThrow('Only http(s)');
  });

  it('can be aborted, and takes a fetch of the caller’s', async () => {
    const api = await fakeApi({ '/': () => {} });
    await expect(
      new Client(api.url).get({ signal: AbortSignal.timeout(20) }),
    ).rejects.toMatchObject({ name: 'TimeoutError' });
    const fetch = async () => new Response('{"_links":{},"a":1}');
    expect((await new Client(api.url, { fetch }).get()).data).toEqual({ a: 1 });
  });

  it('parses without a network, and says what it cannot do', async () => {
    const resource = parse('{"_links":{"self":{"href":"/a"},"bad":null}}', {
      url: 'https://a.test/',
    });
    expect([resource.url, resource.links.length]).toEqual(['https://a.test/a', 1]);
    await expect(resource.refresh()).rejects.toThrow('has no client');
    await expect(resource.submit('self')).rejects.toThrow('pass `method`');
    for (const document of ['<html>', '[]', { a: 1 }])
      expect(() => parse(document)).toThrow(DocumentError);
  });
});

it('is at most 10 kB for a browser, with nothing of Nest or Node', () => {
  const { outputFiles, metafile } = buildSync({
    entryPoints: ['libs/client/src/index.ts'],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    metafile: true,
  });
  expect(
    Object.keys(metafile.inputs).filter((it) => !/^libs\/client|std-uritemplate/.test(it)),
  ).toEqual([]);
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThanOrEqual(10_000);
});

it.each([
  ['address.city', 'address.city must be a string', 'must be a string'],
  ['address.city', 'city must be a string', 'must be a string'],
  ['lines.0.n', 'lines.0.n: Too small', 'Too small'],
  ['tags', 'each value in tags must be a string', 'each value must be a string'],
  ['a.x', 'a.property x should not exist', 'should not exist'],
  ['name', 'That name is taken', 'That name is taken'],
  ['name', 'name', 'name'],
])('does not repeat the field %s in “%s”', async (field, detail, message) => {
  const fetch = async () => Response.json({ errors: [{ field, detail }] }, { status: 400 });
  await expect(new Client('http://127.0.0.1/', { fetch }).get()).rejects.toMatchObject({
    message: `400: ${detail}`,
    fields: [{ field, message }],
  });
});
