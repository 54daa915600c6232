import { setTimeout as sleep } from 'node:timers/promises';
import { crawl } from 'nestjs-hypermedia/testing';
import { ShopModule } from '../../apps/shop/src/shop.module.js';
import { runCommand } from '../../libs/testing/src/run-command.js';
import { fakeApi } from '../support/fake-api.js';
import { libraryApp, restock } from '../support/library.js';
import { briefOr } from '../support/properties.js';
import { create, onPlatforms } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

/** A page in HAL and Siren. */
function page(self, data = {}, links = {}) {
  const all = Object.entries({ self, ...links });
  return {
    hal: { ...data, _links: Object.fromEntries(all.map(([rel, href]) => [rel, { href }])) },
    siren: { properties: data, links: all.map(([rel, href]) => ({ rel: [rel], href })) },
  };
}

const withPage = (planted) => ({
  '/': page('/', {}, { things: '/things' }),
  '/things': page('/things', {}, { thing: '/things/1' }),
  '/things/2': page('/things/2', { id: 2 }),
  '/things/1': planted,
});

onPlatforms((platform) => {
  const callers = [
    ['a guest', {}],
    ['a customer', signIn('alice')],
    ['staff', signIn('staff')],
  ];
  it.each(briefOr(callers.slice(0, 1), callers))(
    'finds nothing in the shop as %s',
    async (_name, headers) => {
      const { app } = await create(platform, { module: ShopModule });
      const { visited, ...rest } = await crawl(app, { headers });
      expect([rest, visited.length > 20, app.getHttpServer().listening]).toEqual([
        { problems: [], unverified: [], complete: true },
        true,
        false,
      ]);
    },
  );

  it('takes no HAL link to an action for a dead one, even when asked for HAL alone', async () => {
    const shop = await serveShop(platform);
    const { visited, problems } = await crawl(shop.url, {
      formats: ['hal'],
      headers: signIn('alice'),
    });
    expect([
      problems,
      visited.includes(`${shop.url}/orders/2`),
      visited.includes(`${shop.url}/orders/2/pay`),
    ]).toEqual([[], true, false]);
  });

  it('starts at an app’s entry point, wherever that is', async () => {
    restock();
    const { app } = await create(
      platform,
      libraryApp({ entryPoint: 'start' }, (it) => it.setGlobalPrefix('api')),
    );
    const { visited, problems } = await crawl(app);
    expect([new URL(visited[0]).pathname, problems]).toEqual(['/api/start', []]);
  });
});

const sound = page('/things/1', { id: 1 });
it.each([
  ['dead-link', undefined, /answers 404/],
  ['dead-link', (response) => response.writeHead(500).end(), /answers 500\.$/],
  ['dead-link', (response) => response.writeHead(429).end(), /429\. Turn your throttler off/],
  ['dead-link', (response) => response.destroy(), /It fails/],
  [
    'dead-link',
    (response) => response.writeHead(302, { location: '/things/1' }).end(),
    /redirects/,
  ],
  ['dead-link', { hal: sound.hal }, /406 in siren/],
  ['wrong-self', page('/things/2', { id: 1 }), /the id 2, not 1/],
  ['malformed', { ...sound, hal: '{"id":' }, /In hal, it is not a JSON object/],
  [
    'malformed',
    { ...sound, hal: { _links: { self: {}, x: null } } },
    /self has no href.*x is not an array/,
  ],
  [
    'malformed',
    { ...sound, siren: { links: [{ rel: 'self', href: '/things/1' }] } },
    /rel is not a list/,
  ],
  [
    'formats-disagree',
    { ...sound, hal: { ...sound.hal, id: 3 } },
    /'id' is 1 in siren, and 3 in hal/,
  ],
  [
    'formats-disagree',
    { ...sound, hal: page('/things/1', { id: 1 }, { up: '/things' }).hal },
    /things is offered in hal, and not in siren/,
  ],
])('finds a planted %s, with the path that leads there (%#)', async (kind, planted, message) => {
  const { url } = await fakeApi(withPage(planted));
  expect((await crawl(url)).problems).toEqual([
    {
      kind,
      url: `${url}/things/1`,
      path: [`${url}/`, 'things', 'thing'],
      message: expect.stringMatching(message),
    },
  ]);
});

it('tells a plain HAL API’s actions from its dead links, as far as that can be done', async () => {
  const links = { pay: '/orders/1/pay', remove: '/trash', owner: '/people/1' };
  const api = await fakeApi({
    '/orders/1': { hal: page('/orders/1', {}, links).hal },
    '/trash': (response) => response.writeHead(405).end(),
  });
  const { problems, unverified } = await crawl(`${api.url}/orders/1`);
  expect([problems.map((it) => it.url), unverified]).toEqual([
    [api.url + links.owner],
    [api.url + links.pay, api.url + links.remove],
  ]);
});

it('sends only GET, and nothing to another origin', async () => {
  const other = await fakeApi({});
  const entry = page('/', {}, { away: `${other.url}/`, moved: '/moved' });
  const api = await fakeApi({
    '/': { siren: { ...entry.siren, actions: [{ name: 'go', method: 'POST', href: '/go' }] } },
    '/moved': (response) => response.writeHead(302, { location: other.url }).end(),
  });
  expect((await crawl(api.url)).problems).toEqual([]);
  expect([
    [...new Set(api.requests.map((it) => `${it.method} ${it.url}`))],
    other.requests,
  ]).toEqual([['GET /', 'GET /moved'], []]);
});

it('leaves no unused connection, which would hold up the server’s close', async () => {
  const inParts = (status, headers) => (response) => {
    response.writeHead(status, { 'content-type': 'text/html', ...headers }).write('<p>');
    setTimeout(() => response.end('</p>'), 20);
  };
  const api = await fakeApi({
    '/': page('/', {}, { moved: '/moved' }),
    '/moved': inParts(302, { location: '/help' }),
    '/help': inParts(200),
  });
  expect((await crawl(api.url)).problems).toEqual([]);
  await sleep(100);
  expect(api.unused.size).toBe(0);
});

it('does not wait for the end of an event stream or a large download', async () => {
  const endless = (type, chunk) => (response) =>
    response.writeHead(200, { 'content-type': type }).write(chunk);
  const api = await fakeApi({
    '/': page('/', {}, { events: '/events', video: '/video' }),
    '/events': endless('text/event-stream', 'data: 1\n\n'),
    '/video': endless('video/mp4', Buffer.alloc(2 ** 21)),
  });
  expect(await crawl(api.url)).toMatchObject({ problems: [], complete: true });
});

it('is bounded in pages and in time', async () => {
  const endless = (response, url) =>
    response
      .writeHead(200, { 'content-type': 'application/hal+json' })
      .end(JSON.stringify(page(url, {}, { next: `${url}x` }).hal));
  const { visited, complete } = await crawl((await fakeApi({ '*': endless })).url, { maxPages: 5 });
  expect([visited.length, complete]).toEqual([5, false]);
  expect(await crawl((await fakeApi({ '/': () => {} })).url, { timeout: 50 })).toMatchObject({
    complete: false,
    problems: [{ kind: 'dead-link' }],
  });
});

describe('the command', () => {
  async function run(args, isTTY = false) {
    const output = { stdout: '', stderr: '' };
    const stream = (name) => ({ isTTY, write: (text) => (output[name] += text) });
    return {
      code: await runCommand(args, { stdout: stream('stdout'), stderr: stream('stderr') }),
      ...output,
    };
  }

  it('exits with 0, sends headers, and shows progress on a terminal alone', async () => {
    const api = await fakeApi(withPage(sound));
    expect(await run(['check', api.url, '--header', 'X-Key: a: b'])).toEqual({
      code: 0,
      stdout: '3 URLs checked, 0 problems.\n',
      stderr: '',
    });
    expect(api.requests[0].headers['x-key']).toBe('a: b');
    expect((await run(['check', api.url], true)).stderr).toContain(
      `2 checked, 0 problems: ${api.url}/things`,
    );
  });

  it('exits with 1 on problems, as text or as JSON', async () => {
    const { url } = await fakeApi(withPage(undefined));
    expect(await run(['check', url])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`Reached by: ${url}/ → things → thing`),
    });
    expect(JSON.parse((await run(['check', url, '--json'])).stdout).problems).toHaveLength(1);
  });

  it.each([
    '',
    'check',
    'check localhost:1',
    'check http://a.test --odd',
    'check http://a.test -H x',
    'check http://a.test --timeout soon',
  ])('exits with 2 for “%s”', async (line) => {
    expect(await run(line.split(' '))).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--help'),
    });
  });

  it('has help', async () => {
    expect(await run(['--help'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Usage:'),
    });
  });
});
