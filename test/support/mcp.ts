import { send } from './server.js';

const HEADERS = { accept: 'application/json, text/event-stream' };

/** One JSON-RPC request with no client, for tests that look at the HTTP response or make many calls. */
export async function rpc(url, method, params?, headers = {}) {
  const body = { jsonrpc: '2.0', id: 1, method, params };
  const response = await send(url, { method: 'POST', body, headers: { ...HEADERS, ...headers } });
  const message = JSON.parse(/^data: (.*)$/m.exec(response.text)?.[1] ?? response.text);
  return Object.assign(response, { result: message.result, error: message.error });
}

/** A tool's structured result, with `isError` on it if it is a refusal. */
export function contentOf({ isError, structuredContent, content }) {
  expect(JSON.parse(content[0].text)).toEqual(structuredContent);
  return isError ? { isError, ...structuredContent } : structuredContent;
}

/** Calls the tools at a URL as one caller. */
export const toolsAt =
  (url, headers = {}) =>
  async (name, args = {}) =>
    contentOf((await rpc(url, 'tools/call', { name, arguments: args }, headers)).result);

/** Takes an order from cart to paid, with nothing but what the tools and their results say. */
export async function buyByTools(client) {
  const { tools } = await client.listTools();
  const call = async (name, args) => contentOf(await client.callTool({ name, arguments: args }));
  const act = (resource, name, inputFor?) => {
    const { tool = 'act', input } = resource.actions.find((it) => it.name === name);
    expect(tools.map((it) => it.name)).toContain(tool);
    const { url, etag } = resource;
    return call(tool, {
      url,
      etag,
      input: inputFor?.(input.properties),
      ...(tool === 'act' && { action: name }),
    });
  };
  const orders = await call('read', { url: (await call('read', {})).links.orders });
  const cart = await act(orders, 'create');
  const filled = await act(cart, 'add-item', ({ productId }) => ({
    productId: productId.oneOf.find((it) => it.title === 'Teapot').const,
  }));
  const placed = await act(filled, 'checkout');
  return { placed, pay: () => act(placed, 'pay', ({ method }) => ({ method: method.enum[0] })) };
}
