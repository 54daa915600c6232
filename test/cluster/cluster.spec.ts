import { multipart, PNG, png } from '../support/files.js';
import { read } from '../support/read.js';
import { send } from '../support/server.js';
import { signIn, walk } from '../support/shop.js';
import { Cluster } from './cluster.js';

jest.setTimeout(120_000);

const cluster = new Cluster();
beforeAll(() => cluster.start());
afterAll(() => cluster.stop());

const [alice, staff] = [signIn('alice'), signIn('staff')];
const call = (path, options) => send(path.startsWith('/') ? cluster.url + path : path, options);
const replicasOf = (responses) => new Set(responses.map((it) => it.headers['x-replica'])).size;
const times = (length, task) => Promise.all(Array.from({ length }, (_, i) => task(i)));

it('is migrated and seeded once, though the replicas start together', async () => {
  expect(
    await cluster.query(
      'SELECT (SELECT count(*) FROM migrations) AS migrations, count(*) AS orders FROM orders',
    ),
  ).toEqual([{ migrations: '1', orders: '5' }]);
});

it.each(['han', 'siren', 'hal-forms'])(
  'has links that all work through the proxy (%s)',
  async (format) => {
    const photo = await call('/products/1/photos', {
      method: 'POST',
      accept: format,
      ...(await multipart({ file: png() }, staff)),
    });
    const shop = {
      url: cluster.url,
      get: (url, accept, headers) => call(url, { accept, headers }),
    };
    const responses = await walk(shop, format);
    expect([...responses.keys()].filter((url) => !url.startsWith(`${cluster.url}/`))).toEqual([]);
    expect(responses.get(`${photo.headers.location}/content`).buffer).toEqual(PNG);
    const reached = new Set(
      [...responses.keys()].map((url) => new URL(url).pathname.split('/')[2]),
    );
    expect([...reached].sort()).toEqual([
      '',
      'categories',
      'customers',
      'orders',
      'photos',
      'products',
      'reference',
      'session',
    ]);
    expect(replicasOf([...responses.values()])).toBe(2);
  },
);

it.each(['application/json', 'han', 'siren', 'hal'])(
  'gives the same ETag from both replicas (%s)',
  async (accept) => {
    for (const path of ['/orders/2', '/products?size=2', '/categories/1']) {
      const responses = await times(4, () => call(path, { accept, headers: alice }));
      const [etag, other] = new Set(responses.map((it) => it.headers.etag));
      expect([replicasOf(responses), other]).toEqual([2, undefined]);
      const again = await times(2, () =>
        call(path, { accept, headers: { ...alice, 'if-none-match': etag } }),
      );
      expect(again.map((it) => it.status)).toEqual([304, 304]);
    }
  },
);

it('lets exactly one of racing writes win', async () => {
  const payments = await times(50, () =>
    call('/orders/2/pay', { method: 'POST', headers: alice, body: { method: 'card' } }),
  );
  expect([payments.map((it) => it.status).sort(), replicasOf(payments)]).toEqual([
    [200, ...Array(49).fill(409)],
    2,
  ]);

  const headers = {
    ...staff,
    'if-match': (await call('/products/2', { accept: 'siren' })).headers.etag,
  };
  const edits = await times(20, (price) =>
    call('/products/2', { method: 'PATCH', headers, body: { price } }),
  );
  expect(edits.map((it) => it.status).sort()).toEqual([200, ...Array(19).fill(412)]);
  expect((await call('/products/2')).json).toEqual(edits.find((it) => it.status === 200).json);
});

it('loses no acknowledged order when a replica is killed', async () => {
  const placed = [];
  const step = async (url, body) => {
    const response = await call(url, { method: 'POST', accept: 'hal', headers: alice, body });
    // A request that was under way on the killed replica fails, and was never acknowledged.
    if (response.status === 502) return undefined;
    expect([200, 201]).toContain(response.status);
    return read('hal', response.json);
  };
  await times(8, async () => {
    for (let i = 0; i < 20; i++) {
      const cart = await step('/orders', {});
      const filled = cart && (await step(cart.href('add-item'), { productId: 1 }));
      const order = filled && (await step(filled.href('checkout'), {}));
      if (order && placed.push(order) === 40) cluster.replicas[0].child.kill('SIGKILL');
    }
  });
  expect([cluster.replicas[0].child.signalCode, placed.length >= 160 - 8]).toEqual([
    'SIGKILL',
    true,
  ]);

  const { port } = await cluster.startReplica(cluster.replicas[0].port);
  for (const { data } of placed) {
    const stored = await send(`http://127.0.0.1:${port}/orders/${data.id}`, { headers: alice });
    expect(stored.json).toMatchObject({ status: 'placed', total: 450 });
  }
});
