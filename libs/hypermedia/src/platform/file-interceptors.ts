import { isObject, lineage } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { shapeOf } from './interceptors.js';
import { metadata, type Route } from './routes.js';

/** A field that the app's own upload handling takes files in. */
export interface FileField {
  readonly name: string;
  /** `undefined` for any number. */
  readonly maxCount: number | undefined;
  readonly accept?: readonly string[];
}

/** `FileInterceptor` or one of its kin. */
export interface FileInterceptor {
  readonly isMulter: boolean;
  /** Nest's own method, which a subclass may have overridden. */
  readonly intercept: unknown;
  readonly maxBytes: number | undefined;
}

const MULTER = 'MULTER_MODULE_OPTIONS';

/** Each call of `FileInterceptor()` makes a new class, so they are told by the options that they inject. */
function asFileInterceptor(instance: Bag): FileInterceptor | undefined {
  if (typeof instance.constructor !== 'function') return undefined;
  for (const type of lineage(instance.constructor as Class).reverse()) {
    const [{ param } = { param: undefined }] = (
      metadata<{ param: unknown }[]>('self:paramtypes', type) ?? []
    ).filter((it) => it.param === MULTER || it.param === 'MULTIPART_MODULE_OPTIONS');
    if (!param) continue;
    const { limits } = (instance.multer ?? instance.options ?? {}) as { limits?: Bag };
    const maxBytes = Number.isFinite(limits?.fileSize) ? (limits?.fileSize as number) : undefined;
    return { isMulter: param === MULTER, intercept: shapeOf(type).intercept, maxBytes };
  }
  return undefined;
}

/** Whether an interceptor is one of Nest's file interceptors, and does nothing else. */
export function isFileInterceptor(entry: unknown): boolean {
  const shape = shapeOf(entry);
  const found = asFileInterceptor(shape);
  return found !== undefined && found.intercept === shape.intercept;
}

/** The file interceptor on a route's handler or controller. One of the app's own may extend or hold it. */
export function fileInterceptorOf(route: Route): FileInterceptor | undefined {
  return [route.handler, route.controller]
    .flatMap((it) => metadata<unknown[]>('__interceptors__', it) ?? [])
    .map((entry) => shapeOf(route.injectable(entry) ?? entry))
    .flatMap((instance) => [instance, ...Object.values(instance).filter(isObject)])
    .map(asFileInterceptor)
    .find(Boolean);
}
