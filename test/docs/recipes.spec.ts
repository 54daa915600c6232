import { EntityManager, MikroORM } from '@mikro-orm/core';
import { LibSqlDriver } from '@mikro-orm/libsql';
import { JwtService } from '@nestjs/jwt';
import { getModelToken, SchemaFactory } from '@nestjs/mongoose';
import mongoose from 'mongoose';
import { Client } from 'nestjs-hypermedia/client';
import { crawl } from 'nestjs-hypermedia/testing';
import { Sequelize } from 'sequelize-typescript';
import { AgentsModule } from '../../docs/examples/agents.js';
import { CarryModule } from '../../docs/examples/carry.js';
import { RoomsController, TagsController } from '../../docs/examples/crud.js';
import { FeedModule } from '../../docs/examples/feed.js';
import { allowOrigin, forExistingApi, print } from '../../docs/examples/main.js';
import { Topic, TopicsController } from '../../docs/examples/mikro-orm.js';
import { Cat, CatsController } from '../../docs/examples/mongoose.js';
import { OrdersController } from '../../docs/examples/orders.controller.js';
import { PassportRolesModule } from '../../docs/examples/passport.js';
import { Book, BooksController } from '../../docs/examples/sequelize.js';
import { TenantsModule } from '../../docs/examples/tenants.js';
import { testOrders } from '../../docs/examples/testing.js';
import { payAll } from '../../docs/examples/typed-client.js';
import { toolsAt } from '../support/mcp.js';
import { onPlatforms, serve } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

it('tests a controller', () => expect(testOrders()).resolves.toBeUndefined());

onPlatforms((platform) => {
  const linksOf = async ({ read, url }, path, options?) =>
    Object.entries((await read('hal', path, options)).links).map(
      ([rel, [href]]) => `${rel} ${href.replace(url, '')}`,
    );

  it('gives each subclass of a generic controller its own forms and rules', async () => {
    const { app, url, logs } = await serve(platform, {
      controllers: [TagsController, RoomsController],
      options: { strict: true, guess: false, entryPoint: '/' },
    });
    const entry = await new Client(url).get();
    const [tags, rooms] = [await entry.follow('tags'), await entry.follow('rooms')];
    const tag = await tags.submit('create', { name: 'red' });
    const room = await (await rooms.submit('create', { seats: 4 })).submit('edit', { seats: 6 });
    expect(
      [tag, room].map((it) => [it.url, it.action('edit').fields.map((own) => own.value)]),
    ).toEqual([
      [`${url}/tags/1`, ['red']],
      [`${url}/rooms/1`, [6]],
    ]);
    await expect(rooms.submit('create', { name: 'red' })).rejects.toMatchObject({
      fields: [{ field: 'seats', message: 'must be an integer number' }],
    });
    expect([(await crawl(app, { writes: true })).problems, logs.warn]).toEqual([[], []]);
  });

  it('gives an agent its tools', async () => {
    const { url } = await serve(platform, { module: AgentsModule });
    const tool = toolsAt(`${url}/mcp`);
    const order = await tool('read', { url: '/orders/2' });
    expect(order).toMatchObject({
      type: 'order',
      state: 'placed',
      actions: [{ name: 'pay', tool: 'order_pay' }],
    });
    expect((await tool('order_pay', { url: order.url })).state).toBe('paid');
  });

  it('links Mongoose documents', async () => {
    const [id, mother] = ['a', 'b'].map((it) => it.repeat(24));
    const model = mongoose.createConnection().model('Cat', SchemaFactory.createForClass(Cat));
    // Only the driver's answer is made up, as no database server is at hand.
    model.collection.findOne = async () => ({ _id: id, name: 'Tom', mother });
    const providers = [{ provide: getModelToken('Cat'), useValue: model }];
    const server = await serve(platform, { controllers: [CatsController], providers });
    expect(await linksOf(server, `/cats/${id}`)).toEqual([
      `self /cats/${id}`,
      `mother /cats/${mother}`,
    ]);
  });

  it('links Sequelize models', async () => {
    const sequelize = new Sequelize({ dialect: 'postgres', models: [Book] });
    sequelize.query = async () => Book.build({ id: 1, title: 'One', sequelId: 2 });
    const server = await serve(platform, { controllers: [BooksController] });
    expect(await linksOf(server, '/books/1')).toEqual(['self /books/1', 'sequel /books/2']);
  });

  it('links MikroORM entities, and keeps what they hide', async () => {
    const orm = await MikroORM.init({
      driver: LibSqlDriver,
      entities: [Topic],
      dbName: ':memory:',
    });
    try {
      await orm.schema.createSchema();
      await orm.em.fork().insertMany(Topic, [
        { id: 1, note: 'a' },
        { id: 2, note: 'b', parent: 1 },
      ]);
      const providers = [{ provide: EntityManager, useValue: orm.em.fork() }];
      const server = await serve(platform, { controllers: [TopicsController], providers });
      expect(await linksOf(server, '/topics/2')).toEqual(['self /topics/2', 'parent /topics/1']);
      expect((await server.read('hal', '/topics/2')).data).toEqual({ id: 2, parent: 1 });
    } finally {
      await orm.close();
    }
  });

  it('offers what needs a role to those who have it, also on a public page', async () => {
    const server = await serve(platform, { module: PassportRolesModule });
    const as = (role) => ({
      headers: { authorization: `Bearer ${new JwtService({ secret: 'example' }).sign({ role })}` },
    });
    const counts = [];
    for (const caller of [{}, as('reader'), as('admin')])
      counts.push((await linksOf(server, '/comments/1', caller)).length);
    expect([counts, server.logs.warn]).toEqual([[1, 1, 2], []]);
  });

  it('keeps tenants apart', async () => {
    const server = await serve(platform, { module: TenantsModule });
    expect(await linksOf(server, '/north/invoices/1')).toEqual([
      'self /north/invoices/1',
      'pay /north/invoices/1/pay',
    ]);
    expect((await server.call('/south/invoices/1/pay', { method: 'POST' })).status).toBe(409);
  });

  it('lets another origin write and read the tag', async () => {
    const { call } = await serve(platform, {
      options: null,
      imports: forExistingApi,
      controllers: [OrdersController],
      setup: allowOrigin,
    });
    const headers = {
      origin: 'https://app.example',
      'access-control-request-method': 'PATCH',
      'access-control-request-headers': 'if-match',
    };
    expect((await call('/orders/2', { method: 'OPTIONS', headers })).headers).toMatchObject({
      'access-control-allow-methods': expect.stringContaining('PATCH'),
      'access-control-allow-headers': 'if-match',
    });
    expect((await call('/index', { headers })).headers['access-control-expose-headers']).toContain(
      'ETag',
    );
  });

  it('prints what the library made of the app', async () => {
    const log = jest.spyOn(console, 'log').mockImplementation(() => {});
    await serve(platform, { controllers: [OrdersController], setup: print });
    expect(log.mock.calls).toEqual([[expect.stringContaining("from 'placed': enforced")]]);
    log.mockRestore();
  });

  it('carries a modifier and a context', async () => {
    const { read, url } = await serve(platform, { module: CarryModule });
    const href = (await read('hal', '/posts?q=tea&tf=plain')).items[0].href('self');
    expect([href, (await read('hal', href)).data]).toEqual([
      `${url}/posts/1?tf=plain&context=tea`,
      { id: 1, text: 'Hi', foundBy: 'tea' },
    ]);
  });

  it('gives a feed its titles and authors', async () => {
    const { get } = await serve(platform, { module: FeedModule });
    expect((await get('/stories', 'atom')).text).toMatch(
      /<title>News<\/title>.*<name>The desk<\/name>/,
    );
  });

  it('pays with the typed client', async () => {
    const shop = await serveShop(platform);
    await payAll(shop.url, signIn('alice'));
    expect((await shop.get('/orders/2', undefined, signIn('alice'))).json.status).toBe('paid');
  });
});
