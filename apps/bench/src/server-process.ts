import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import type { Contender } from './contenders.js';

/** What a server has used since it started: microseconds of CPU, and bytes resident. */
export interface Usage {
  url: string;
  cpu: number;
  memory: number;
  peak: number;
}

/** What a server is to answer with: so many items or, for a floor, these bytes. */
export interface Setting {
  items: number;
  body?: string;
}

/** The cost of one request. */
export interface Sample {
  /** In microseconds, user and system, all threads. */
  cpu: number;
}

/** Runs a module of the benchmark in its own process, and waits for its first message. */
export async function launch<T>(module: string, ...args: string[]): Promise<[ChildProcess, T]> {
  const child = fork(new URL(module, import.meta.url), args);
  const failure = once(child, 'exit').then(() =>
    Promise.reject(new Error(`${module} ${args.join(' ')} ended.`)),
  );
  const [message] = (await Promise.race([once(child, 'message'), failure])) as [T];
  return [child, message];
}

/** A contender's server, on loopback. */
export class ServerProcess {
  private constructor(
    readonly contender: Contender,
    private readonly child: ChildProcess,
    private readonly url: string,
  ) {}

  static async start(platform: string, contender: Contender): Promise<ServerProcess> {
    const [child, { url }] = await launch<Usage>('server.js', platform, contender.name);
    return new ServerProcess(contender, child, url);
  }

  /** Makes the list this long, and reads the usage. */
  async usage(items: number, body?: string): Promise<Usage> {
    this.child.send({ items, body } satisfies Setting);
    return ((await once(this.child, 'message')) as [Usage])[0];
  }

  /** One response's body, with the server's own address taken out. */
  async body(items: number): Promise<string> {
    await this.usage(items);
    const response = await fetch(this.target(items), {
      method: this.method,
      headers: this.headers,
    });
    return (await response.text()).replaceAll(this.url, 'http://127.0.0.1:00000');
  }

  /** Sends a fixed number of requests. */
  async load(items: number, amount: number): Promise<Sample> {
    const before = await this.usage(items);
    const result = await autocannon({
      url: this.target(items),
      method: this.method,
      headers: this.headers,
      connections: Math.min(amount, items > 1000 ? 2 : 10),
      amount,
      sampleInt: 5,
    });
    if (result['2xx'] !== amount) throw new Error(`${this.contender.name} failed some requests.`);
    return {
      cpu: ((await this.usage(items)).cpu - before.cpu) / amount,
    };
  }

  stop(): void {
    this.child.disconnect();
  }

  private get method(): 'GET' | 'POST' {
    return this.contender.post ? 'POST' : 'GET';
  }

  private get headers(): Record<string, string> {
    return { accept: this.contender.accept, authorization: 'Bearer staff' };
  }

  private target(items: number): string {
    return this.url + (this.contender.post ?? (items === 1 ? '/orders/1' : '/orders'));
  }
}
