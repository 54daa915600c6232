import { once } from 'node:events';
import type { Server } from 'node:http';
import { Crawler, type CrawlOptions, type CrawlResult } from './crawler.js';
import { testSupportOf } from './test-support.js';

/** As much of a Nest app as `crawl` uses. */
export interface CrawlableApp {
  init(): Promise<unknown>;
  getHttpServer(): unknown;
  getHttpAdapter(): { getInstance(): unknown };
  get(token: string, options: { strict: false }): unknown;
}

/** What `crawl` takes for an app. */
export type AppCrawlOptions = CrawlOptions & {
  /** Where to start. Default: its `entryPoint`, else `/`. */
  path?: string;
  /**
   * Also sends each edit form back untouched, and each transition where it is not offered. That can
   * change and delete data, so it is for a test's own.
   */
  writes?: boolean;
};

/**
 * Follows every safe link of an API in each format, and reports what is wrong. It stays on the origin,
 * and without `writes` sends only GET. An app that is not listening does so on loopback while the crawl lasts.
 *
 * @example
 * const { problems } = await crawl(app);
 * expect(problems).toEqual([]);
 */
export async function crawl(
  urlOrApp: string | URL | CrawlableApp,
  options: AppCrawlOptions = {},
): Promise<CrawlResult> {
  const crawlerAt = (url: string | URL): Crawler =>
    new Crawler(new URL(options.path ?? '', url).href, options);
  if (typeof urlOrApp === 'string' || urlOrApp instanceof URL) {
    if (options.writes)
      throw new Error('crawl writes only to the app of a test. Pass that, and not a URL.');
    return crawlerAt(urlOrApp).run();
  }

  const support = options.writes ? testSupportOf(urlOrApp, '`writes`') : undefined;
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
    const entry = options.path === undefined ? entryOf(urlOrApp, base) : base;
    // A `path` may be a whole URL.
    if (support && new URL(options.path ?? '', entry).origin !== new URL(base).origin)
      throw new Error(`crawl writes only to the app of a test, which is at ${base}.`);
    return await crawlerAt(entry).run(support);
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
