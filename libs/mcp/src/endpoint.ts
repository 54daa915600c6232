import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Server } from 'node:net';
import { Readable } from 'node:stream';
import { createMcpHandler } from '@modelcontextprotocol/server';
import { BadRequestException, ForbiddenException, Logger } from '@nestjs/common';
import type { Outline } from '../../client/src/outline.js';
import type { Directory } from '../../hypermedia/src/http/directory.js';
import type { HttpRequest } from '../../hypermedia/src/platform/http.js';
import type { Api, Settings } from './api.js';
import { callersHeaders, inject } from './injection.js';
import { createServer } from './server.js';

/** Fastify wraps Node's request and response, and the other platforms extend them. */
export type PlatformRequest = HttpRequest & { readonly raw?: IncomingMessage };

/** The same for a response. */
export interface PlatformResponse {
  readonly raw?: ServerResponse;
  hijack?(): unknown;
  getHeaders(): OutgoingHttpHeaders;
}

const LOOPBACK = /^(?:localhost|127\.0\.0\.1|\[::1\])$/;

/** Answers the requests to one app's MCP route. */
export class Endpoint {
  /** The async context of the boot, which holds no request's tenant or transaction. */
  readonly #root = new AsyncResource('nestjs-hypermedia');
  readonly #logger = new Logger('Hypermedia');

  constructor(
    private readonly directory: Directory,
    private readonly server: () => Server,
    private readonly settings: Settings,
    private readonly origins: readonly string[],
  ) {}

  /**
   * Throws a refusal, or else returns at once and answers later. So the app's interceptors end before the requests
   * begin, which may need the connection that one of them holds.
   */
  handle(request: PlatformRequest, response: PlatformResponse): void {
    const place = this.directory.placeOf(request);
    if (!place)
      throw new BadRequestException(
        'The Host header is not a valid host name with an optional port.',
      );
    this.#checkOrigin(request, place.base);
    const headers = response.getHeaders();
    response.hijack?.();
    const raw = response.raw ?? (response as unknown as ServerResponse);
    this.#root
      .runInAsyncScope(() => this.#answer(request, place, raw))
      .then(async (answer) => {
        const body = Buffer.from(await answer.arrayBuffer());
        const own = {
          ...Object.fromEntries(answer.headers),
          'cache-control': 'no-store',
          'content-length': body.length,
        };
        if (!raw.headersSent) raw.writeHead(answer.status, { ...headers, ...own }).end(body);
      })
      .catch((error: unknown) => {
        this.#logger.error('The MCP route has failed.', (error as Error | undefined)?.stack);
        if (!raw.headersSent) raw.writeHead(500).end();
      });
  }

  /** A page whose name has been bound to this address has its own name for `Host` too, so that proves nothing. */
  #checkOrigin({ headers: { origin } }: PlatformRequest, base: string): void {
    if (origin === undefined || this.origins.includes(origin)) return;
    const own = new URL(base);
    if (origin === own.origin && (this.directory.hasFixedBase || LOOPBACK.test(own.hostname)))
      return;
    throw new ForbiddenException(
      'A page of this origin may not use the tools. List it in `origins`.',
    );
  }

  async #answer(
    request: PlatformRequest,
    { base, entry }: { base: string; entry: string | undefined },
    response: ServerResponse,
  ): Promise<Response> {
    const { directory } = this;
    const caller = request.raw ?? (request as unknown as IncomingMessage);
    // A proxy's prefix is in the links, and not in the routes.
    const pathOf = ({ origin, pathname }: URL): string | undefined =>
      `${origin}${pathname}/`.startsWith(`${new URL(base).href.replace(/\/$/, '')}/`)
        ? pathname.slice(new URL(base).pathname.replace(/\/$/, '').length) || '/'
        : undefined;
    let challenge: string | null = null;
    const api: Api = {
      base: entry ?? `${base}/`,
      hasEntry: entry !== undefined,
      outline: directory.outline as Outline,
      givenHeaders: Object.keys(callersHeaders(caller)),
      ownersAt(method, url) {
        const path = pathOf(url);
        return path === undefined ? undefined : directory.ownersAt(method, path);
      },
      fetch: async (href, init) => {
        const url = new URL(href);
        const answer = await inject(this.server(), caller, `${pathOf(url)}${url.search}`, init);
        if (init.method !== 'GET' && answer.status < 400) isWritten = true;
        if (answer.status === 401 && !isWritten) challenge = answer.headers.get('WWW-Authenticate');
        return answer;
      },
    };
    // A host repeats the call once it has signed in.
    let isWritten = false;
    const settings = {
      ...this.settings,
      isGeneric: this.settings.isGeneric || !directory.hasReference,
    };
    const handler = createMcpHandler(() => createServer(api, settings, directory.info), {
      maxSubscriptions: 0,
      keepAliveMs: 0,
    });
    try {
      const answer = await handler.fetch(webRequest(request, caller, base, response), {
        parsedBody: request.body,
      });
      const body = await answer.arrayBuffer();
      const headers = new Headers(answer.headers);
      if (challenge) headers.set('WWW-Authenticate', challenge);
      return new Response(body.byteLength > 0 ? body : null, {
        status: challenge ? 401 : answer.status,
        headers,
      });
    } finally {
      await handler.close();
    }
  }
}

function webRequest(
  request: PlatformRequest,
  raw: IncomingMessage,
  base: string,
  response: ServerResponse,
): Request {
  const headers = new Headers();
  for (const [name, value = ''] of Object.entries(request.headers))
    if (!name.startsWith(':')) headers.set(name, String(value));
  const gone = new AbortController();
  response.once('close', () => gone.abort());
  // Without a body parser, the SDK reads it.
  const isUnread = request.method === 'POST' && request.body === undefined && raw.readable;
  const body = isUnread ? (Readable.toWeb(raw) as ReadableStream) : undefined;
  const init = {
    method: request.method,
    headers,
    body,
    duplex: 'half',
    signal: gone.signal,
  } as const;
  return new Request(base, init);
}
