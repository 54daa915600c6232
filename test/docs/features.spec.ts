import { CachingModule } from '../../docs/examples/caching.js';
import { EnvelopesModule } from '../../docs/examples/envelopes.js';
import { ErrorFilterModule, AllErrorsFilter } from '../../docs/examples/error-filter.js';
import { ExplorerModule, serveOpenApi } from '../../docs/examples/explorer.js';
import { BatchedRulesModule, Membership, Project } from '../../docs/examples/batched-rules.js';
import { HierarchyModule } from '../../docs/examples/hierarchy.js';
import { LanguagesModule } from '../../docs/examples/languages.js';
import { MeModule } from '../../docs/examples/me.js';
import { OwnLinksModule } from '../../docs/examples/own-links.js';
import { PagingModule } from '../../docs/examples/paging.js';
import { UploadsModule } from '../../docs/examples/uploads.js';
import { StatusModule } from '../../docs/examples/status.js';
import { WorkflowModule } from '../../docs/examples/workflow.js';
import { DataSource } from 'typeorm';
import { multipart, PNG, png } from '../support/files.js';
import { TYPES } from '../support/read.js';
import { onPlatforms, serve } from '../support/server.js';

const ACCOUNTS = { owner: { id: 1, role: 'customer' }, staff: { id: 2, role: 'staff' } };

const signInByHeader = (app) =>
  app.useGlobalGuards({
    canActivate(context) {
      const request = context.switchToHttp().getRequest();
      request.user = ACCOUNTS[request.headers.user];
      return true;
    },
  });

onPlatforms((platform) => {
  const start = (module, setup?) => serve(platform, { module, setup });

  it('asks the database once for a rule, however long the list', async () => {
    const server = await start(BatchedRulesModule, signInByHeader);
    const database = server.app.get(DataSource);
    await database.manager.insert(
      Project,
      Array.from({ length: 300 }, (_, i) => ({ id: i + 1 })),
    );
    await database.manager.insert(
      Membership,
      [2, 299].map((projectId) => ({ projectId, userId: 1 })),
    );
    const queries = jest.spyOn(database.logger, 'logQuery');
    const headers = { user: 'owner' };
    const { items } = await server.read('siren', '/projects', { headers });
    expect(
      items.filter((it) => it.actions.archive && it.actions.restore).map((it) => it.data.id),
    ).toEqual([2, 299]);
    expect(queries.mock.calls.map(([sql]) => /FROM "(\w+)"/.exec(sql)[1])).toEqual([
      'project',
      'membership',
    ]);
    const archive = async (id) =>
      (await server.call(`/projects/${id}/archive`, { method: 'POST', headers })).status;
    expect([await archive(2), await archive(3)]).toEqual([201, 403]);
  });

  it('links what is in an envelope, by a route’s `result` or the app’s', async () => {
    const { read, url, logs } = await start(EnvelopesModule);
    const next = async (path) => (await read('hal', path)).href('next').slice(url.length);
    expect(await next('/articles')).toBe('/articles?offset=2&limit=2');
    expect(await next('/articles/search')).toBe('/articles/search?page=2&take=2');
    expect((await read('hal', '/articles/b')).data).toEqual({ slug: 'b' });
    expect(logs.warn).toEqual([]);
  });

  describe('workflows', () => {
    it('offers a route without an id on the caller alone', async () => {
      const { read } = await start(MeModule, signInByHeader);
      const headers = { user: 'staff' };
      expect((await read('hal', '/people/1', { headers })).offers).toEqual(['self']);
      const href = (await read('hal', '/people/2', { headers })).href('edit-me');
      const me = await read('hal', href, { method: 'PATCH', headers, body: { name: 'Ada' } });
      expect(me.data).toEqual({ id: 2, name: 'Ada' });
    });

    it('offers and allows a transition only where its rules and guards hold', async () => {
      const { call, read } = await start(WorkflowModule, signInByHeader);
      const offers = async (user) => (await read('hal', '/orders/1', { headers: { user } })).offers;
      const post = async (user, path, body?) =>
        (await call(`/orders/1/${path}`, { method: 'POST', headers: { user }, body })).status;

      expect(await offers('owner')).toEqual(['add-item', 'self']);
      expect(await post('owner', 'checkout')).toBe(409);
      expect(await post('owner', 'items', { productId: 1 })).toBe(201);
      expect(await offers('owner')).toEqual(['add-item', 'checkout', 'self']);
      expect(await offers('staff')).toEqual(['add-item', 'self']);
      expect(await post('staff', 'checkout')).toBe(403);
      expect(await post('owner', 'checkout')).toBe(201);
      expect(await offers('owner')).toEqual(['self']);
      expect(await offers('staff')).toEqual(['self', 'ship']);
    });

    it('lets the caller choose among the states that may follow', async () => {
      const { call, read } = await start(StatusModule);
      const set = async (status) =>
        (await call('/orders/1/status', { method: 'PUT', body: { status } })).status;
      expect([await set('shipped'), await set('paid'), await set('shipped')]).toEqual([
        409, 200, 200,
      ]);
      expect((await read('hal', '/orders/1')).offers).toEqual(['self']);
    });

    it('loads the choices of a field from a provider', async () => {
      const { get } = await start(WorkflowModule, signInByHeader);
      const { _templates } = (await get('/orders/1', 'hal-forms', { user: 'owner' })).json;
      expect(_templates['add-item'].properties).toMatchObject([
        { name: 'productId', options: { inline: [{ value: '1', prompt: 'Green tea' }] } },
      ]);
    });

    it('renders errors from the app’s own filter', async () => {
      const caught = jest.spyOn(AllErrorsFilter.prototype, 'catch').mockClear();
      const { get } = await start(ErrorFilterModule);
      expect((await get('/orders/9', 'hal')).type).toBe('application/problem+json');
      expect((await get('/orders/9')).json.statusCode).toBe(404);
      expect(caught).toHaveBeenCalledTimes(2);
    });
  });

  describe('pages and hierarchies', () => {
    it('links numbered pages and cursors', async () => {
      const { url, read } = await start(PagingModule);
      const page = await read('hal', '/entries?page=2&size=2');
      expect(page.data).toEqual({ page: 2, size: 2, total: 5, pages: 3 });
      expect(page.href('next')).toBe(`${url}/entries?page=3&size=2`);
      const feed = await read('hal', '/entries/feed?cursor=2');
      expect(feed.items.map((it) => it.data.id)).toEqual([3, 4]);
      expect(feed.href('prev')).toBe(`${url}/entries/feed?cursor=0`);
      expect(feed.href('next')).toBe(`${url}/entries/feed?cursor=4`);
    });

    it('embeds to the depth asked for, and links the next level', async () => {
      const { url, read } = await start(HierarchyModule);
      const deepest = (it) => (it.embedded.children ? deepest(it.embedded.children[0]) : it);
      const firstLinked = async (query) =>
        deepest(await read('hal', `/categories/0${query}`)).href('children');
      expect(await firstLinked('')).toBe(`${url}/categories/4`);
      expect(await firstLinked('?depth=1')).toBe(`${url}/categories/2`);
      expect(await firstLinked('?depth=99')).toBe(`${url}/categories/11`);
    });
  });

  describe('uploads', () => {
    it('takes a multipart file of the stated type', async () => {
      const { call } = await start(UploadsModule);
      const post = async (file) =>
        call('/photos', { method: 'POST', ...(await multipart({ caption: 'Dot', file })) });
      expect((await post(png())).json).toMatchObject({ caption: 'Dot', size: PNG.length });
      expect((await post(png(PNG, 'text/plain'))).status).toBe(415);
    });

    it('takes a file as the whole body, once', async () => {
      const { call } = await start(UploadsModule);
      const headers = { 'content-type': 'image/png' };
      const put = () => call('/photos/1/content', { method: 'PUT', headers, body: PNG });
      expect((await put()).json).toEqual({ id: 1, status: 'stored', size: PNG.length });
      expect((await put()).status).toBe(409);
    });
  });

  describe('deployment', () => {
    it('caches reads and guards writes by the version', async () => {
      const { call, get } = await start(CachingModule);
      const { headers } = await get('/products/1', 'hal');
      expect(headers).toMatchObject({
        etag: expect.stringMatching(/^"1:.+"$/),
        'cache-control': 'private, max-age=60',
        'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT',
      });
      expect((await get('/products/1', 'hal', { 'if-none-match': headers.etag })).status).toBe(304);
      const patch = async (headers) =>
        (await call('/products/1', { method: 'PATCH', headers, body: { name: 'Pot' } })).status;
      expect(await patch({})).toBe(428);
      expect(await patch({ 'if-match': headers.etag })).toBe(200);
      expect(await patch({ 'if-match': headers.etag })).toBe(412);
    });

    it('translates titles', async () => {
      const { get } = await start(LanguagesModule);
      const title = async (language) =>
        (await get('/orders/2', 'hal', { 'accept-language': language })).json._links.pay.title;
      expect([await title('de-AT'), await title('fr')]).toEqual(['Bezahlen', 'Pay']);
    });
  });

  it('serves the explorer, the entry point, the reference and OpenAPI', async () => {
    const { get, read } = await start(ExplorerModule, serveOpenApi);
    expect((await get('/orders/2', 'text/html')).text).toMatch(/<form[^>]+\/orders\/2\/pay/);
    expect((await read('hal', '/')).offers).toContain('self');
    for (const path of ['', '/resources/order', '/rels/pay', '/profile'])
      expect([path, (await get(`/reference${path}`)).status]).toEqual([path, 200]);
    const { paths } = (await get('/openapi-json')).json;
    expect(Object.keys(paths['/orders/{id}'].get.responses[200].content)).toContain(TYPES.hal);
    expect(paths['/orders/{id}/pay'].post.responses).toHaveProperty('409');
  });

  it('has a templated link, and one to another service', async () => {
    const { url, get } = await start(OwnLinksModule);
    expect((await get('/customers/2', 'hal')).json._links).toMatchObject({
      find: { href: `${url}/search{?q}`, templated: true },
      account: { href: 'https://billing.example/accounts/A7' },
    });
  });

  it('adds links and meta with represent, but not to plain JSON', async () => {
    const { url, get } = await start(OwnLinksModule);
    expect((await get('/orders/2', 'hal')).json).toMatchObject({
      currency: 'EUR',
      _links: {
        help: { href: 'https://example.com/help' },
        up: { href: `${url}/orders`, title: 'All orders' },
      },
    });
    expect((await get('/orders/2')).json).toEqual({ id: 2, status: 'placed' });
  });
});

it('offers and takes the file that multer reads', async () => {
  const { get, call } = await serve('express', { module: UploadsModule });
  const { actions } = (await get('/photos/1', 'siren')).json;
  const { href, fields } = actions.find((it) => it.name === 'scan');
  expect(fields).toMatchObject([{ name: 'scan', type: 'file' }]);
  const { json } = await call(href, { method: 'POST', ...(await multipart({ scan: png() })) });
  expect(json.size).toBe(PNG.length);
});
