import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { Client as OldClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport as OldTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { fakeApi } from '../support/fake-api.js';
import { buyByTools, contentOf } from '../support/mcp.js';
import { onPlatforms } from '../support/server.js';
import { serveShop, signIn } from '../support/shop.js';

jest.setTimeout(120_000);

const CLI = resolve('dist/esm/testing/src/cli.js');
const INFO = { name: 'test', version: '1' };
const ACTIONS = [
  '--actions',
  'order.create,order.add-item',
  '--actions',
  'order.checkout,order.pay',
];
const header = (name) => ['--header', `Authorization: ${signIn(name).authorization}`];

const cwd = mkdtempSync(join(tmpdir(), 'hosts-'));
const clients = [];
afterAll(async () => {
  await Promise.all(clients.map((it) => it.close()));
  rmSync(cwd, { recursive: true });
});

async function connect(args, client = new Client(INFO), Transport = StdioClientTransport) {
  clients.push(client);
  await client.connect(
    new Transport({ command: process.execPath, args: [CLI, 'mcp', ...args], stderr: 'ignore' }),
  );
  return client;
}

describe('the command on stdio', () => {
  it.each([
    ['the 1.x client', [], () => new OldClient(INFO), OldTransport],
    [
      'the 2.x client',
      [],
      () => new Client(INFO, { versionNegotiation: { mode: 'auto' } }),
      undefined,
    ],
    ['one tool for all actions', ['--tools', 'generic'], () => undefined, undefined],
  ])(
    'takes an order to paid with %s, and no second user',
    async (_name, flags, client, Transport) => {
      const { url } = await serveShop('fastify');
      const as = (name) =>
        connect([`${url}/`, ...header(name), ...ACTIONS, ...flags], client(), Transport);
      const { placed, pay } = await buyByTools(await as('alice'));
      const own = { url: placed.url, input: { method: 'card' } };
      const theft =
        flags.length > 0
          ? { name: 'act', arguments: { ...own, action: 'pay' } }
          : { name: 'order_pay', arguments: own };
      expect(contentOf(await (await as('bob')).callTool(theft))).toMatchObject({
        isError: true,
        status: 403,
      });
      expect(placed.actions.map((it) => it.name)).toEqual(['pay']);
      expect((await pay()).state).toBe('paid');
    },
  );

  it('serves another server’s API, and keeps to its origin', async () => {
    const other = await fakeApi({ '/': { hal: { _links: {} } } });
    const entry = {
      _links: { self: { href: '/' }, away: { href: `${other.url}/` } },
      _templates: {
        ring: { method: 'POST', target: '/bell' },
        leak: { method: 'POST', target: `${other.url}/` },
      },
    };
    const api = await fakeApi({
      '/': { 'hal-forms': entry },
      'POST /bell': { 'hal-forms': { rung: true, _links: { self: { href: '/bell' } } } },
    });
    const client = await connect([`${api.url}/`, '--actions', 'true']);
    const call = async (name, args) => contentOf(await client.callTool({ name, arguments: args }));
    const { url, links, actions } = await call('read', {});
    expect(actions.map((it) => it.name)).toEqual(['ring']);
    expect((await call('act', { url, action: 'ring' })).data).toEqual({ rung: true });
    expect([
      await call('read', { url: links.away }),
      await call('act', { url, action: 'leak' }),
    ]).toMatchObject([{ status: 403 }, { status: 403 }]);
    expect(other.requests).toEqual([]);
  });

  it('stops for an action that the API does not have', async () => {
    const { url } = await serveShop('fastify');
    await expect(
      promisify(execFile)(process.execPath, [CLI, 'mcp', `${url}/`, '--actions', 'order.pey']),
    ).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no action 'order.pey'"),
    });
  });
});

/** Both of MCP's tools need Node 22. */
const node = process.env.NODE_22 || (parseInt(process.versions.node) >= 22 && process.execPath);
const run = async (name, ...args) => {
  const bin = join(__dirname, 'node_modules/.bin', name);
  const env = { ...process.env, HOME: cwd };
  return (await promisify(execFile)(node, [bin, ...args], { cwd, env })).stdout;
};

(node ? onPlatforms : () => it.skip('needs Node 22, or its path in NODE_22', () => {}))(
  (platform) => {
    let mcp;
    beforeAll(async () => (mcp = `${(await serveShop(platform)).url}/mcp`));

    it('lists and calls the tools with the inspector’s CLI', async () => {
      const inspect = async (...args) =>
        JSON.parse(
          await run(
            'mcp-inspector',
            '--cli',
            mcp,
            '--transport',
            'http',
            ...header('alice'),
            '--method',
            ...args,
          ),
        );
      expect((await inspect('tools/list')).tools.map((it) => it.name)).toContain('order_pay');
      const args = ['--tool-arg', 'url=/orders/2', '--tool-arg', 'input={"method":"card"}'];
      expect(
        contentOf(await inspect('tools/call', '--tool-name', 'order_pay', ...args)).state,
      ).toBe('paid');
    });

    // The others call the tools and prompts of the suite's own example server.
    it.each([
      'server-initialize',
      'ping',
      'tools-list',
      'dns-rebinding-protection',
      'server-sse-multiple-streams',
    ])('passes the conformance scenario %s', async (scenario) => {
      expect(await run('conformance', 'server', '--url', mcp, '--scenario', scenario)).toMatch(
        / 0 failed/,
      );
    });
  },
);
