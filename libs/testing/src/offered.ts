import type { CrawlableApp } from './crawl.js';
import { testSupportOf } from './test-support.js';

/** What `offered` takes. */
export interface OfferedOptions {
  /** `request.user`. With one, Passport's guards count as passed. */
  user?: unknown;
  /** For rules and listed guards that read the request. */
  headers?: Record<string, string>;
  /** The route parameters that the resource has no value for, such as a tenant. */
  params?: Record<string, string>;
  /** The `@Resource` class, if the resource is no instance of it. */
  type?: abstract new (...args: never[]) => object;
}

/**
 * The names of the actions and links that a resource is offered with, but for `self` and `collection`.
 * It asks the rules and the listed guards as a response does, and makes no request.
 *
 * @example
 * expect(await offered(app, order, { user })).toEqual(['pay', 'cancel']);
 */
export async function offered(
  app: Pick<CrawlableApp, 'get'>,
  resource: object,
  options: OfferedOptions = {},
): Promise<string[]> {
  return testSupportOf(app, 'offered').offered(resource, options);
}
