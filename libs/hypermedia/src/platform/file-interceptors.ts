import { mentions } from '../support/functions.js';
import { isObject, lineage, listOf } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { shapeOf } from './interceptors.js';
import { metadata, type Route } from './routes.js';

/** A field that the app's own upload handling takes files in. */
export interface FileField {
  readonly name: string;
  /** `undefined` for any number. */
  readonly maxCount: number | undefined;
  readonly maxBytes?: number;
}

type Intercept = (this: object, context: object, next: object) => Promise<unknown>;

/** Where any name will do. */
const ANY: FileField = { name: 'files', maxCount: undefined };

/**
 * The file fields of a route that has one of Nest's file interceptors, or whose handler asks
 * `@fastify/multipart` itself. It is `undefined` for any other route.
 */
export function fileFieldsOf(route: Route): FileField[] | undefined {
  for (const holder of [route.handler, route.controller]) {
    for (const entry of metadata<unknown[]>('__interceptors__', holder) ?? []) {
      const instance = shapeOf(route.injectable(entry) ?? entry);
      // An interceptor of the app's may hold one of Nest's.
      const fields = [instance, ...Object.values(instance).filter(isObject)]
        .map(fieldsOfInterceptor)
        .find(Boolean);
      // On Fastify, taking any file looks like taking none.
      if (fields) return fields.length === 0 && route.takesFiles ? [ANY] : fields;
    }
  }
  if (!route.takesRequest) return undefined;
  if (mentions(route.handler, /\w\.file\(/)) return [{ name: 'file', maxCount: 1 }];
  return mentions(route.handler, /\w\.(?:files|parts|saveRequestFiles)\(/) ? [ANY] : undefined;
}

/** Nest keeps the names in a closure. So its own `intercept`, and no other, is begun on a stand-in. */
function fieldsOfInterceptor(instance: Bag): FileField[] | undefined {
  if (typeof instance.constructor !== 'function') return undefined;
  for (const type of lineage(instance.constructor as Class)) {
    const intercept = Object.getOwnPropertyDescriptor(type.prototype, 'intercept')
      ?.value as unknown;
    const isMulter = mentions(intercept, /this\.multer\.(?:single|array|fields|any|none)\(/);
    if (!isMulter && !mentions(intercept, /this\.options,\s*this\.storage\)/)) continue;
    const { fileSize } = (((instance.multer ?? instance.options) as Bag | undefined)?.limits ??
      {}) as Bag;
    const maxBytes = Number.isFinite(fileSize) ? (fileSize as number) : undefined;
    const fields = (isMulter ? multerFields : fastifyFields)(intercept as Intercept);
    return fields?.map((it) => ({ ...it, maxBytes }));
  }
  return undefined;
}

function begin(intercept: Intercept, self: object, request: object): void {
  const http = { getRequest: () => request, getResponse: () => ({}) };
  const run = async (): Promise<unknown> => intercept.call(self, { switchToHttp: () => http }, {});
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
