import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { Client as OldClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport as OldTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { PNG } from '../support/files.js';
import { buyByTools, contentOf, rpc, toolsAt } from '../support/mcp.js';
import { onPlatforms } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

const INFO = { name: 'test', version: '1' };
const CLIENTS = {
  'the 1.x client': () => [new OldClient(INFO), OldTransport],
  'the 2.x client': () => [new Client(INFO), StreamableHTTPClientTransport],
  'the 2.x client on the newest revision': () => [
    new Client(INFO, { versionNegotiation: { mode: 'auto' } }),
    StreamableHTTPClientTransport,
  ],
};

onPlatforms((platform) => {
  let shop, mcp;
  beforeAll(async () => {
    shop = await serveShop(platform);
    mcp = `${shop.url}/mcp`;
  });

  it.each(Object.keys(CLIENTS))(
    'lets %s take an order to paid, and no second user',
    async (kind) => {
      const connect = async (name) => {
        const [client, Transport] = CLIENTS[kind]();
        await client.connect(
          new Transport(new URL(mcp), { requestInit: { headers: signIn(name) } }),
        );
        return client;
      };
      const [alice, bob] = [await connect('alice'), await connect('bob')];
      const { placed, pay } = await buyByTools(alice);
      const theft = {
        name: 'order_pay',
        arguments: { url: placed.url, input: { method: 'card' } },
      };
      expect(contentOf(await bob.callTool(theft))).toMatchObject({ isError: true, status: 403 });
      expect(await pay()).toMatchObject({ type: 'order', state: 'paid', actions: [] });
      await expect(
        alice.callTool({ name: 'session_sign_in', arguments: {} }),
      ).rejects.toMatchObject({ code: -32602 });
      await Promise.all([alice.close(), bob.close()]);
    },
  );

  it('has a tool for each listed action, with annotations by its method', async () => {
    const { tools } = (await rpc(mcp, 'tools/list')).result;
    const byName = Object.fromEntries(tools.map((it) => [it.name, it]));
    expect(Object.keys(byName).filter((it) => !/^(?:order|line_item|product)_/.test(it))).toEqual([
      'read',
    ]);
    expect(
      ['read', 'order_create', 'order_cancel', 'line_item_remove'].map(
        (it) => byName[it].annotations,
      ),
    ).toMatchObject([
      { readOnlyHint: true },
      { readOnlyHint: false, destructiveHint: false, idempotentHint: false },
      { readOnlyHint: false, destructiveHint: true, idempotentHint: false },
      { readOnlyHint: false, destructiveHint: true, idempotentHint: true },
    ]);
    expect(byName.order_pay.inputSchema).toMatchObject({
      required: ['url', 'input'],
      properties: { input: { properties: { method: { enum: ['card', 'transfer'] } } } },
    });
    // The products are the choices of a form.
    expect(JSON.stringify(tools)).not.toContain('Teapot');
  });

  it('says what figures mean, and leaves out what says nothing', async () => {
    const { tools } = (await rpc(mcp, 'tools/list')).result;
    const { input } = tools.find((it) => it.name === 'product_update').inputSchema.properties;
    expect([input.properties.price.title, input.properties.name.title]).toEqual([
      'Price in cents',
      undefined,
    ]);

    const call = toolsAt(mcp, signIn('alice'));
    const [list, order] = [
      await call('read', { url: '/orders' }),
      await call('read', { url: '/orders/2' }),
    ];
    expect([list.about, order.about]).toEqual(Array(2).fill(expect.stringContaining('in cents')));
    expect(list.links).toEqual({});
    expect(order.actions.find((it) => it.name === 'cancel')).toEqual({
      name: 'cancel',
      title: 'Cancel',
      tool: 'order_cancel',
    });
  });

  it('passes a 401 on with its challenge', async () => {
    const call = { name: 'read', arguments: { url: '/orders' } };
    for (const headers of [{}, { authorization: 'Bearer wrong' }]) {
      const { status, headers: sent } = await rpc(mcp, 'tools/call', call, headers);
      expect([status, sent['www-authenticate']]).toEqual([
        401,
        expect.stringContaining('realm="The Shop"'),
      ]);
    }
  });

  it('says what is wrong with an input, and what is possible instead', async () => {
    const call = toolsAt(mcp, signIn('alice'));
    const { url } = await call('order_create', { url: '/orders' });
    expect(
      await call('order_add_item', { url, input: { productId: 1, quantity: 0 } }),
    ).toMatchObject({
      isError: true,
      status: 400,
      fields: [{ field: 'quantity', message: 'must not be less than 1' }],
    });
    expect(await call('order_pay', { url, input: { method: 'card' } })).toMatchObject({
      status: 409,
      message: "'pay' needs the state placed.",
      state: 'cart',
      possible: ['add-item', 'cancel'],
    });
    const wrong = [
      { url, productId: 1 },
      { url: 1 },
      {},
      { url: '/products/1' },
      { url, input: 'x' },
    ];
    const answers = await Promise.all(wrong.map((it) => call('order_add_item', it)));
    expect(answers.map((it) => `${it.status} ${it.message}`)).toEqual([
      expect.stringMatching(/^400 .*no argument 'productId'/),
      expect.stringMatching(/^400 `url` has to be/),
      '400 `url` is missing.',
      expect.stringMatching(/^400 .*type 'order'.*'product'/),
      expect.stringMatching(/^400 `input` has to be/),
    ]);
  });

  it('makes a write conditional on what was read, on a page or in a list', async () => {
    const call = toolsAt(mcp, signIn('staff'));
    const page = await call('read', { url: '/products/1' });
    const [member] = (await call('read', { url: '/products', query: { name: 'Green' } })).items;
    const update = ({ url, etag }, price) =>
      call('product_update', { url, etag, input: { price } });
    const changed = await update(member, 451);
    expect([await update(page, 452), await update(member, 453)]).toMatchObject([
      { status: 412 },
      { status: 412 },
    ]);
    expect((await update(changed, 454)).data).toMatchObject({ name: 'Green tea', price: 454 });
  });

  it('uploads a data: URL, and tells of a file only its type', async () => {
    const call = toolsAt(mcp, signIn('staff'));
    const file = `data:image/png;base64,${PNG.toString('base64')}`;
    const { links } = await call('product_add_photo', { url: '/products/1', input: { file } });
    expect((await shop.get(links.enclosure)).buffer).toEqual(PNG);
    expect(await call('read', { url: links.enclosure })).toMatchObject({
      type: 'file',
      data: { mediaType: 'image/png' },
    });
  });
});
