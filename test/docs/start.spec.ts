import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { allFormats } from 'nestjs-hypermedia';
import { DataSource } from 'typeorm';
import { User } from '../../docs/examples/entities.js';
import { OrdersController } from '../../docs/examples/orders.controller.js';
import { RowsModule } from '../../docs/examples/rows.js';
import { TYPES } from '../support/read.js';
import { inFormats, onPlatforms, serve } from '../support/server.js';

const readme = readFileSync(join(__dirname, '../../README.md'), 'utf8');
const samples = new Map(
  [...readme.matchAll(/^\/\/ Accept: (.+)\n([^]+?)\n(?:\n|```)/gm)].map(([, type, body]) => [
    type,
    body,
  ]),
);

onPlatforms((platform) => {
  describe('the README', () => {
    const start = (options = {}) => serve(platform, { options, controllers: [OrdersController] });

    it('shows the responses that the server gives', async () => {
      const { url, get } = await start();
      const shown = (format) => JSON.parse(samples.get(TYPES[format]).replaceAll('…', url));
      expect([...samples.keys()]).toEqual([TYPES.hal, TYPES.siren, TYPES.han]);
      expect((await get('/orders/2', 'hal')).json).toEqual(shown('hal'));
      expect((await get('/orders/2', 'siren')).json).toEqual(shown('siren'));
      expect((await get('/orders/2', 'han')).json).toMatchObject(shown('han'));
      expect((await get('/orders/2')).text).toBe('{"id":2,"status":"placed"}');
    });

    it('takes one payment, and then gives a 409', async () => {
      const { call, read, logs } = await start();
      const paid = await read('hal', '/orders/2/pay', { method: 'POST' });
      expect([paid.data.status, paid.offers]).toEqual(['paid', ['self']]);
      expect((await call('/orders/2/pay', { method: 'POST' })).status).toBe(409);
      expect(logs).toEqual({ warn: [], error: [], debug: [] });
    });

    it('answers in every format with allFormats()', async () => {
      const { get, read } = await start({ formats: allFormats() });
      for (const format of Object.keys(TYPES))
        expect((await read(format, '/orders/2')).offers).toEqual(['pay', 'self']);
      expect((await get('/orders/2', 'text/html')).text).toContain('/orders/2/pay');
    });
  });

  describe('adding it to an API', () => {
    let server;
    beforeAll(async () => {
      server = await serve(platform, { module: RowsModule });
      const database = server.app.get(DataSource);
      await database.manager.save(User, [
        { name: 'Ada', passwordHash: 'a' },
        { name: 'Bo', passwordHash: 'b', managerId: 1 },
      ]);
      await database.query('CREATE TABLE notes (id, text, authorId, spamScore)');
      await database.query(`INSERT INTO notes VALUES (7, 'Hello', 2, 0.5)`);
    });

    inFormats('links a TypeORM entity, and hides what it excludes', async (format) => {
      const user = await server.read(format, '/users/2');
      expect(user.data).toEqual({ id: 2, name: 'Bo', managerId: 1 });
      expect((await server.get('/users/2')).json).toEqual(user.data);
      expect((await server.read(format, user.href('manager'))).offers).toEqual(['self']);
    });

    inFormats('gives a plain row the links and rules of its class', async (format) => {
      const [listed] = (await server.read(format, '/notes')).items;
      const note = await server.read(format, listed.href('self'));
      expect(note.data).toEqual({ id: 7, text: 'Hello', authorId: 2 });
      expect(note.href('author')).toBe(`${server.url}/users/2`);
    });

    it('leaves the plain JSON of a row as it was, with what the class excludes', async () => {
      expect((await server.get('/notes/7')).json.spamScore).toBe(0.5);
    });
  });
});
