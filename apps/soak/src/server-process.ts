import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';

/** What a server says of itself. */
export interface Reading {
  port: number;
  /** Bytes in use after a garbage collection, buffers included. */
  heap: number;
  /** Bytes resident. */
  rss: number;
  /** The most guards, rules and handlers that have waited at once. */
  overlap: number;
}

/** A request. */
export interface Call {
  method: string;
  path: string;
  headers: OutgoingHttpHeaders;
  body?: string;
}

/** A response. */
export interface Answer {
  status: number | undefined;
  headers: IncomingMessage['headers'];
  text: string;
}

const PATIENCE_MS = 60_000;

/** A server in its own process, on loopback. */
export class ServerProcess {
  readonly #agent = new Agent({ keepAlive: true, timeout: PATIENCE_MS });
  readonly #child: ChildProcess;
  readonly #ended = new AbortController();
  #port = 0;

  private constructor(platform: string) {
    this.#child = fork(new URL('server.js', import.meta.url), [platform], {
      execArgv: ['--expose-gc'],
    });
    this.#child.on('exit', () => this.#ended.abort(new Error(`The ${platform} server ended.`)));
  }

  /** Starts one on `express` or `fastify`. */
  static async start(platform: string): Promise<ServerProcess> {
    const server = new ServerProcess(platform);
    server.#port = (await server.#reading()).port;
    return server;
  }

  /** Collects its garbage, and measures what is left. */
  measure(): Promise<Reading> {
    this.#child.send('measure');
    return this.#reading();
  }

  /** Sends a request to loopback, whatever its `Host` says. */
  send({ body, ...call }: Call): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const target = { host: '127.0.0.1', port: this.#port, agent: this.#agent, ...call };
      const sent = request(target, (response) => {
        const { statusCode: status, headers } = response;
        let text = '';
        response.setEncoding('utf8').on('data', (chunk: string) => (text += chunk));
        response.on('error', reject).on('end', () => resolve({ status, headers, text }));
      });
      sent.on('timeout', () => sent.destroy(new Error('No answer came.')));
      sent.on('error', reject).end(body);
    });
  }

  /** Ends the process. */
  stop(): void {
    this.#agent.destroy();
    this.#child.kill();
  }

  async #reading(): Promise<Reading> {
    const { signal } = this.#ended;
    return ((await once(this.#child, 'message', { signal })) as [Reading])[0];
  }
}
