import type { TestSupport } from '../../hypermedia/src/http/test-support.js';

/** Asks for the library's provider by its name, so that the command runs without Nest. */
export function testSupportOf(
  app: { get(token: string, options: { strict: false }): unknown },
  what: string,
): TestSupport {
  try {
    return app.get('nestjs-hypermedia:test-support', { strict: false }) as TestSupport;
  } catch (cause) {
    throw new Error(`${what} needs an app that imports HypermediaModule.forRoot().`, { cause });
  }
}
