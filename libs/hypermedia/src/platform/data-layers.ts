import { perObject } from '../support/memo.js';
import { isArray, isObject, isThenable, lineage } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { metadata } from './routes.js';

/*
 * All that the library knows about ORMs. None is imported: their objects are told by their shape.
 * Nothing here starts a query.
 */

/** Where TypeORM keeps a lazy relation once it is loaded. Plain JSON has it under this name too. */
export const lazyKey = (key: string): string => `__${key}__`;

/** Where Mongoose and Sequelize keep an object's values. A class serializer writes these out. */
export const VALUE_STORES: readonly string[] = ['_doc', 'dataValues', '_previousDataValues'];

/** The relations that TypeORM's decorators have called lazy. It keeps them on the global object. */
const lazyRelationsOf = perObject((prototype: object): string[] => {
  type Relation = { target: unknown; propertyName: string; isLazy?: boolean };
  const { typeormMetadataArgsStorage: storage } = globalThis as {
    typeormMetadataArgsStorage?: { relations: Relation[] };
  };
  const classes: unknown[] = lineage(prototype.constructor as Class);
  const own = storage?.relations.filter((it) => it.isLazy && classes.includes(it.target));
  return own?.map((it) => it.propertyName) ?? [];
});

/** Whether reading a property would give a promise, and perhaps start a query. */
export function isLazy(object: object, key: string): boolean {
  // TypeORM puts its getters on the class too, so an object's own properties need no closer look.
  const prototype = Object.getPrototypeOf(object) as object | null;
  if (prototype === null || (prototype !== Object.prototype && !(key in prototype))) return false;
  if (Object.prototype.propertyIsEnumerable.call(object, key)) return false;
  for (let holder: unknown = object; isObject(holder); holder = Object.getPrototypeOf(holder)) {
    const found: { get?: object } | undefined = Object.getOwnPropertyDescriptor(holder, key);
    if (!found) continue;
    if (!found.get) return false;
    return (
      lazyKey(key) in object ||
      lazyRelationsOf(prototype).includes(key) ||
      metadata('design:type', object, key) === Promise
    );
  }
  return false;
}

/** An id. A getter over private state throws on a row, which then has none. */
export function readId(object: Bag, key: string): unknown {
  try {
    const id = object[key];
    // A lean Mongoose document lacks the `id` that a whole one derives.
    return id === undefined && key === 'id' ? object._id : id;
  } catch {
    return undefined;
  }
}

/** A property's value as far as it is in memory, out of any wrapper. */
export function readProperty(object: Bag, key: string): unknown {
  const value = readId(object, isLazy(object, key) ? lazyKey(key) : key);
  if (!isThenable(value)) return unwrap(value);
  // Nobody will await it, and an unhandled rejection ends the process.
  if (value instanceof Promise) value.catch(() => undefined);
  return undefined;
}

/** The same at a path of properties. */
export function readPath(root: unknown, path: readonly string[]): unknown {
  return path.reduce((it, key) => (isObject(it) ? readProperty(it, key) : undefined), root);
}

interface Wrapper {
  isInitialized?(): boolean;
  getItems?(check: boolean): unknown[];
  unwrap?(): unknown;
}

/** The entity in a MikroORM `Ref`, or the members of a `Collection` or Set. Anything else as it is. */
export function unwrap(value: unknown): unknown {
  if (!isObject(value) || isArray(value)) return value;
  if (value instanceof Set) return [...(value as Set<unknown>)];
  const wrapper = value as Wrapper;
  if (typeof wrapper.isInitialized !== 'function') return value;
  if (wrapper.getItems) return wrapper.isInitialized() ? wrapper.getItems(false) : undefined;
  return wrapper.unwrap ? wrapper.unwrap() : value;
}

/** Whether an object is MikroORM's stand-in for an entity, of which only the key is known. */
export function isReference(object: Bag): boolean {
  return (object.__helper as Bag | undefined)?.__initialized === false;
}

/** The usual names of the column that holds a relation's id. */
export function foreignKeysOf(key: string): string[] {
  return [`${key}Id`, `${key.replace(/\p{Lu}/gu, '_$&').toLowerCase()}_id`];
}

/** The one primary key of a Sequelize model that has no `id`. */
export function primaryKeyOf(type: Class): string | undefined {
  const keys = (type as { primaryKeyAttributes?: unknown }).primaryKeyAttributes;
  const [only, second] = isArray(keys) && !('id' in type.prototype) ? keys : [];
  return typeof only === 'string' && second === undefined ? only : undefined;
}

/** The name of a Mongoose document's model, which is no instance of its `@Schema()` class. */
export function modelNameOf(object: object): unknown {
  return (object.constructor as { modelName?: unknown } | undefined)?.modelName;
}

/** Whether an error says that there is no such row: a 404 or 410, or what an ORM's `findOneOrFail` throws. */
export function isNotFound(error: unknown): boolean {
  const { status, name, code } = isObject(error) ? error : ({} as Bag);
  if (status === 404 || status === 410 || code === 'P2025') return true;
  return /^(?:\w*NotFound|SequelizeEmptyResult)Error$/.test(String(name));
}
