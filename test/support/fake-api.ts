import { once } from 'node:events';
import { createServer } from 'node:http';
import { TYPES } from './read.js';

const servers = [];
afterAll(() => servers.forEach((it) => (it.closeAllConnections(), it.close())));

/**
 * A server that owes nothing to the library. A route is a function of the response, or documents by
 * format. `requests` records what came in, and `unused` the connections on which nothing did.
 */
export async function fakeApi(routes) {
  const requests = [];
  const unused = new Set();
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({
      method,
      url,
      headers,
      body: Buffer.concat(await request.toArray()).toString(),
    });
    const route =
      routes[`${method} ${url}`] ?? (method === 'GET' ? (routes[url] ?? routes['*']) : undefined);
    if (typeof route === 'function') return route(response, url);
    if (!route) return response.writeHead(404).end();
    const format = Object.keys(route).find((it) => headers.accept.includes(TYPES[it]));
    if (!format) return response.writeHead(406).end();
    const body = route[format];
    response
      .writeHead(200, { 'content-type': TYPES[format], ...route.headers })
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  servers.push(server);
  server.on('connection', (socket) => unused.add(socket));
  server.on('request', ({ socket }) => unused.delete(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, requests, unused };
}
