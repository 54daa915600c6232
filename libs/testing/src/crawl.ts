import { once } from 'node:events';
import type { Server } from 'node:http';
import { Crawler, type CrawlOptions, type CrawlResult } from './crawler.js';

/** As much of a Nest app as `crawl` uses. */
export interface CrawlableApp {
  init(): Promise<unknown>;
  getHttpServer(): unknown;
  getHttpAdapter(): { getInstance(): unknown };
  get(token: string, options: { strict: false }): unknown;
}

/** The same, for an app: `path` is where to start. Default: its `entryPoint`, else `/`. */
export type AppCrawlOptions = CrawlOptions & { path?: string };

/**
 * Follows every safe link of an API in each format, and reports what is wrong. It sends only GET,
 * and stays on the origin. An app that is not listening does so on loopback while the crawl lasts.
 *
 * @example
 * const { problems } = await crawl(app);
 * expect(problems).toEqual([]);
 */
export async function crawl(
  urlOrApp: string | URL | CrawlableApp,
  options: AppCrawlOptions = {},
): Promise<CrawlResult> {
  if (typeof urlOrApp === 'string' || urlOrApp instanceof URL)
    return new Crawler(new URL(options.path ?? '', urlOrApp).href, options).run();

  await urlOrApp.init();
  await (urlOrApp.getHttpAdapter().getInstance() as { ready?(): Promise<unknown> }).ready?.();
  const server = urlOrApp.getHttpServer() as Server;
  const wasListening = server.listening;
  if (!wasListening) await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const address = server.address();
    if (typeof address !== 'object' || !address)
      throw new Error('crawl needs an app that listens on a port, or not yet.');
    const host = ['::', '0.0.0.0'].includes(address.address) ? '127.0.0.1' : address.address;
    const base = `http://${host.includes(':') ? `[${host}]` : host}:${address.port}`;
    return await crawl(options.path === undefined ? entryOf(urlOrApp, base) : base, options);
  } finally {
    if (!wasListening) {
      server.closeAllConnections();
      await once(server.close(), 'close');
    }
  }
}

/** Asks the library, if the app has it, without importing it. */
function entryOf(app: CrawlableApp, base: string): string {
  type Inspector = () => {
    ownRoutes: { url(member: 'index', context: object): string | undefined };
  };
  try {
    const inspect = app.get('nestjs-hypermedia:inspector', { strict: false }) as Inspector;
    return inspect().ownRoutes.url('index', { request: {}, base }) ?? base;
  } catch {
    return base;
  }
}
