import { once } from 'node:events';
import { request as httpRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { Server, Socket } from 'node:net';
import { duplexPair, Readable } from 'node:stream';
import { Server as TlsServer } from 'node:tls';

/** The core's mark on a connection that may reach nothing but transitions. */
const ONLY_TRANSITIONS = Symbol.for('nestjs-hypermedia:only-transitions');

/** What a guard, a throttler or a logger may read of a caller's connection. */
const PEER = [
  'remoteAddress',
  'remotePort',
  'remoteFamily',
  'localAddress',
  'localPort',
  'encrypted',
  'authorized',
  'servername',
];
const PEER_METHODS = ['address', 'getPeerCertificate', 'getPeerX509Certificate'];

/** Those of a caller's headers that are about the message to the MCP endpoint, and not about the caller. */
const OWN_TO_MESSAGE =
  /^(?::.*|accept|accept-encoding|content-.*|transfer-encoding|connection|keep-alive|te|upgrade|expect|range|if-.*|last-event-id|mcp-.*|x-(?:http-)?method(?:-override)?)$/;

/** The caller's headers that each request on their behalf has. */
export function callersHeaders({ headers }: IncomingMessage): OutgoingHttpHeaders {
  const kept = Object.entries(headers).filter(([name]) => !OWN_TO_MESSAGE.test(name));
  return { host: String(headers[':authority']), ...Object.fromEntries(kept) };
}

/**
 * Sends a request to the app's own server over a connection in memory, which Node lets one hand to a server. It passes
 * all that a request from outside does, and has the caller's address, which one over loopback would not.
 */
export async function inject(
  server: Server,
  caller: IncomingMessage,
  path: string,
  init: RequestInit,
): Promise<Response> {
  // A `Request` encodes a form, and names its boundary.
  const encoded = new Request('http://localhost/', {
    method: init.method,
    headers: init.headers,
    body: init.body,
  });
  const body = encoded.body ? Buffer.from(await encoded.arrayBuffer()) : undefined;
  const [near, far] = duplexPair();
  for (const [one, other] of [
    [near, far],
    [far, near],
  ] as const)
    one.once('close', () => other.push(null));
  server.emit(
    server instanceof TlsServer ? 'secureConnection' : 'connection',
    asSocketOf(caller.socket, far),
  );

  const request = httpRequest({
    path,
    method: encoded.method,
    headers: {
      ...callersHeaders(caller),
      ...Object.fromEntries(encoded.headers),
      connection: 'close',
    },
    signal: init.signal ?? undefined,
    createConnection: () => near,
  });
  const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
  // From here on an abort shows as an error of the body.
  request.on('error', () => undefined);
  const headers = new Headers();
  for (const [name, values = []] of Object.entries(response.headersDistinct))
    for (const value of values) headers.append(name, value);
  const { statusCode: status = 502 } = response;
  const isEmpty = [204, 205, 304].includes(status);
  if (isEmpty) response.resume();
  return new Response(isEmpty ? null : (Readable.toWeb(response) as ReadableStream), {
    status,
    headers,
  });
}

function asSocketOf(real: Socket, stream: object): object {
  const members = real as unknown as Record<string, unknown>;
  const self = (): object => stream;
  return Object.assign(
    stream,
    Object.fromEntries(PEER.map((it) => [it, members[it]])),
    Object.fromEntries(
      PEER_METHODS.map((it) => [it, (members[it] as (() => unknown) | undefined)?.bind(real)]),
    ),
    {
      setTimeout: self,
      setNoDelay: self,
      setKeepAlive: self,
      alpnProtocol: false,
      [ONLY_TRANSITIONS]: true,
    },
  );
}
