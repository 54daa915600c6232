import SwaggerParser from '@apidevtools/swagger-parser';
import { Controller, Post, VersioningType } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import Ajv from 'ajv/dist/2020';
import { Resource, stateDiagram, Transition } from 'nestjs-hypermedia';
import { addHypermedia } from 'nestjs-hypermedia/swagger';
import { openApiOf } from '../../apps/shop/src/open-api.js';
import { Book, libraryApp, restock } from '../support/library.js';
import { create, inFormats, onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

onPlatforms((platform) => {
  let server;
  beforeAll(async () => (server = await serve(platform, libraryApp({ reference: true }))));
  beforeEach(restock);

  inFormats(
    'links the profile, the page about the resource, and each form’s schema',
    async (format) => {
      const book = await server.read(format, '/books/2');
      const [profile, page] = await Promise.all(
        ['profile', 'describedby'].map((rel) => server.get(book.href(rel))),
      );
      expect([profile.type, page.type, page.text.includes('POST /books/{id}/lend')]).toEqual([
        'application/alps+json',
        'text/html',
        true,
      ]);
      expect((await server.get('/books/2', format)).text).toContain(
        `"describedby":"${server.url}/reference/schemas/book/edit"`,
      );
    },
  );

  it('has a schema that accepts what the route does', async () => {
    const validate = new Ajv().compile((await server.get('/reference/schemas/book/create')).json);
    const bodies = [
      { title: 'a', shelf: { row: 1 }, tags: ['x'], type: 'poem' },
      {},
      { title: 'a', pages: 0 },
      { title: 'a', shelf: { row: 'x' } },
      { title: 'a', type: 'play' },
    ];
    for (const body of bodies)
      expect([body, validate(body)]).toEqual([
        body,
        (await server.call('/books', { method: 'POST', body })).status === 201,
      ]);
  });

  it('has pages whose links all work, and none names a hidden property', async () => {
    const urls = new Set([`${server.url}/reference`, `${server.url}/reference/formats/hydra`]);
    for (const url of urls) {
      const { status, text } = await server.get(url);
      expect([url, status, text.match(/\bcost\b|draft(?!\/2020)/)]).toEqual([url, 200, null]);
      for (const [, href] of text.matchAll(/href="([^"]*\/reference[^"]*)"/g)) urls.add(href);
    }
    expect([...urls].map((it) => it.slice(server.url.length))).toEqual(
      expect.arrayContaining([
        '/reference/rels/author',
        '/reference/rels/give-back',
        '/reference/resources/chapter',
      ]),
    );
    expect((await server.get('/reference/resources/constructor')).status).toBe(404);
  });

  it('is off unless asked for, and under the app’s guards, prefix and versions', async () => {
    const off = await serve(platform, libraryApp({ entryPoint: undefined }));
    expect((await off.get('/reference/formats/hydra')).status).toBe(200);
    expect([
      (await off.get('/reference')).status,
      (await off.read('hal', '/books/2')).href('profile'),
    ]).toEqual([404, undefined]);
    const guarded = await serve(
      platform,
      libraryApp({ reference: '/about' }, (app) => {
        app
          .setGlobalPrefix('api')
          .enableVersioning({ type: VersioningType.URI, defaultVersion: '1' });
        app.useGlobalGuards({
          canActivate: (context) => context.switchToHttp().getRequest().headers.key === 'yes',
        });
      }),
    );
    const profile = (
      await guarded.read('hal', '/api/v1/books/2', { headers: { key: 'yes' } })
    ).href('profile');
    expect([
      profile,
      (await guarded.get(profile)).status,
      (await guarded.get(profile, '*/*', { key: 'yes' })).status,
    ]).toEqual([`${guarded.url}/api/v1/about/profile`, 403, 200]);
  });

  it('gives a state machine as Mermaid text', () => {
    expect(stateDiagram(server.app, Book).split('\n  ')).toEqual([
      'stateDiagram-v2',
      'state "shelved" as s0',
      'state "lent" as s1',
      '[*] --> s0: Create',
      's0 --> s1: Lend',
      's1 --> s0: Give Back',
    ]);
  });

  it('warns at boot of a state that nothing leads to', async () => {
    @Resource({ state: 'stage', states: ['new', 'open', 'lost'] })
    class Case {}
    @Resource(Case)
    @Controller()
    class Cases {
      @Post(':id') @Transition({ to: 'open' }) open() {}
    }
    expect((await serve(platform, { controllers: [Cases] })).logs.warn).toEqual([
      expect.stringMatching(/^No transition of Case leads to 'lost'\./),
    ]);
  });

  describe('OpenAPI', () => {
    it('of the shop is valid, with media types, refusals and links', async () => {
      const document = openApiOf((await serveShop(platform)).app);
      await SwaggerParser.validate(JSON.parse(JSON.stringify(document)));
      const { responses } = document.paths['/orders/{id}/pay'].post;
      expect(Object.keys(responses)).toEqual(['200', '400', '403', '404', '406', '409', '412']);
      expect(Object.keys(responses[200].content)).toEqual(
        expect.arrayContaining(['application/json', 'application/vnd.siren+json']),
      );
      expect(responses[200].links).toEqual({
        show: expect.anything(),
        ship: {
          operationId: 'OrdersController_ship',
          parameters: { id: '$response.body#/id' },
          description: 'Ship',
        },
        customer: {
          operationId: 'CustomersController_show',
          parameters: { id: '$response.body#/customerId' },
          description: 'Show',
        },
      });
      expect(document.paths['/products/{id}'].patch.parameters.map((it) => it.name)).toEqual([
        'id',
        'If-Match',
      ]);
    });

    it('has multipart where a form does, and links whose values are in the responses', async () => {
      const shop = await serveShop(platform);
      const { paths } = openApiOf(shop.app);
      const { schema } =
        paths['/products/{productId}/photos'].post.requestBody.content['multipart/form-data'];
      expect([schema.properties.file, schema.required]).toEqual([
        { type: 'string', format: 'binary' },
        ['file'],
      ]);

      const headers = signIn('staff');
      await shop.call('/products/1/photos/reservations', { method: 'POST', headers, body: {} });
      const checked = [];
      for (const [path, { get }] of Object.entries(paths)) {
        const { links = {} } = get?.responses[200] ?? {};
        if (Object.keys(links).length === 0) continue;
        const { json } = await shop.get(
          path.replace(/items\/.*/, 'items/3').replace(/\{.*?\}/g, '1'),
          undefined,
          headers,
        );
        const expressions = Object.values(links).flatMap((it) => Object.values(it.parameters));
        const isThere = (it) =>
          it.startsWith('$request.path.')
            ? path.includes(`{${it.slice(14)}}`)
            : it.split('#/')[1] in json;
        expect([path, expressions.filter((it) => !isThere(it))]).toEqual([path, []]);
        checked.push(...expressions);
      }
      expect(checked).toEqual(
        expect.arrayContaining(['$request.path.orderId', '$response.body#/productId']),
      );
    });

    it('promises no refusal under `enforce: false`', async () => {
      const { app } = await create(platform, libraryApp({ enforce: false }));
      const document = addHypermedia(
        app,
        SwaggerModule.createDocument(app, new DocumentBuilder().build()),
      );
      expect(document.paths['/books/{id}/lend'].post.responses).not.toHaveProperty('409');
    });

    it('can be made before the boot, which then goes as ever', async () => {
      const { app } = await create(
        platform,
        libraryApp({}, (it) => it.setGlobalPrefix('api')),
      );
      const document = addHypermedia(
        app,
        SwaggerModule.createDocument(app, new DocumentBuilder().build()),
      );
      expect(document.paths['/api/books/{id}/lend'].post.responses[409].description).toBe(
        'The state is not shelved.',
      );
      await app.listen(0, '127.0.0.1');
      expect(
        (await fetch(`${await app.getUrl()}/api/books/2?accept=hal`)).headers.get('content-type'),
      ).toBe('application/hal+json');
    });
  });
});
