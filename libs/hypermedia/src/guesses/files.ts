import { fileInterceptorOf, type FileField } from '../platform/file-interceptors.js';
import type { Route } from '../platform/routes.js';
import { listOf } from '../support/objects.js';
import { follows } from './source.js';

type Intercept = (this: object, context: object, next: object) => unknown;

/** Where any name will do. */
const ANY: FileField = { name: 'files', maxCount: undefined };

/**
 * The file fields of a route that has one of Nest's file interceptors, or whose handler asks
 * `@fastify/multipart` itself. It is `undefined` for any other route.
 */
export function fileFieldsOf(route: Route): FileField[] | undefined {
  const found = fileInterceptorOf(route);
  if (found) {
    // Nest keeps the names in a closure. So its own `intercept`, and no other, is begun on a stand-in.
    const fields = (found.isMulter ? multerFields : fastifyFields)(found.intercept as Intercept);
    // On Fastify, taking any file looks like taking none.
    return fields?.length === 0 && route.takesFiles ? [ANY] : fields;
  }
  const calls = (methods: string): boolean =>
    follows(route.handler, route.requestIndex, `\\??\\.(?:${methods})\\(`);
  if (!route.takesRequest) return undefined;
  if (calls('file')) return [{ name: 'file', maxCount: 1 }];
  return calls('files|parts|saveRequestFiles') ? [ANY] : undefined;
}

function begin(intercept: Intercept, self: object, request: object): void {
  const http = { getRequest: () => request, getResponse: () => ({}) };
  const run = async (): Promise<unknown> =>
    await intercept.call(self, { switchToHttp: () => http }, {});
  run().catch(() => undefined);
}

function multerFields(intercept: Intercept): FileField[] | undefined {
  let found: FileField[] | undefined;
  const note = (fields: readonly FileField[]): never => {
    found = fields.map(({ name, maxCount }) => ({ name, maxCount }));
    throw new Error('The names are known.');
  };
  const multer = {
    single: (name: string) => note([{ name, maxCount: 1 }]),
    array: (name: string, maxCount?: number) => note([{ name, maxCount }]),
    fields: (fields: FileField[]) => note(listOf(fields)),
    any: () => note([ANY]),
    none: () => note([]),
  };
  begin(intercept, { multer }, { headers: {} });
  return found;
}

/**
 * Fastify's show their names only to a `Map` of counts, which they fill between asking whether the
 * request is multipart and giving it a body. No other code can run in between.
 */
function fastifyFields(intercept: Intercept): FileField[] | undefined {
  const original = Object.getOwnPropertyDescriptor(Map.prototype, 'set') as PropertyDescriptor;
  const fields: FileField[] = [];
  let isComplete = false;
  const value = (name: string, count: number): void =>
    void fields.push({ name, maxCount: Number.isFinite(count) ? count : undefined });
  const request = {
    isMultipart: () => Reflect.defineProperty(Map.prototype, 'set', { value }),
    set body(_: unknown) {
      Reflect.defineProperty(Map.prototype, 'set', original);
      isComplete = true;
      throw new Error('The names are known.');
    },
  };
  try {
    begin(intercept, { options: {} }, request);
  } finally {
    Reflect.defineProperty(Map.prototype, 'set', original);
  }
  return isComplete ? fields : undefined;
}
