import type { Bag, Class } from './types.js';

/** Whether the value has properties. Arrays count. */
export function isObject(value: unknown): value is Bag {
  return typeof value === 'object' && value !== null;
}

/** `Array.isArray` without the `any`. */
export const isArray: (value: unknown) => value is readonly unknown[] = Array.isArray;

/** Whether the value can be awaited. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

/** The class of an instance; `undefined` for a plain object of any realm. */
export function classOf(value: object): Class | undefined {
  const prototype = Object.getPrototypeOf(value) as { constructor?: Class } | null;
  if (prototype === Object.prototype || prototype === null) return undefined;
  return Object.getPrototypeOf(prototype) === null ? undefined : prototype.constructor;
}

/** Whether the value is an object that belongs to no class. */
export function isPlain(value: unknown): value is Bag {
  return isObject(value) && classOf(value) === undefined;
}

/** Tells a class from other functions, whose `prototype` can be replaced. */
export function isClass(value: unknown): value is Class {
  if (typeof value !== 'function') return false;
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

/** A class and its ancestors, nearest first. */
export function lineage(type: Class): Class[] {
  const parent: unknown = Object.getPrototypeOf(type);
  const isClass = typeof parent === 'function' && parent.prototype !== undefined;
  return isClass ? [type, ...lineage(parent as Class)] : [type];
}

/** One value or several as a list; `undefined` as an empty one. */
export function listOf<T>(value: T | readonly T[] | undefined): readonly T[] {
  if (value === undefined) return [];
  return isArray(value) ? value : [value];
}

/** The value at a path of own keys, if there is one. */
export function valueAt(root: unknown, path: readonly string[]): unknown {
  let value = root;
  for (const key of path) {
    if (!isObject(value) || !Object.hasOwn(value, key)) return undefined;
    value = value[key];
  }
  return value;
}

/** Sets the value at a path, making the objects on the way. */
export function setAt(root: Bag, path: readonly string[], value: unknown): void {
  if (path.includes('__proto__')) return;
  let holder = root;
  for (const key of path.slice(0, -1)) {
    const next = valueAt(holder, [key]);
    // A list's `length`, or a far index, would make it billions of members long.
    holder = isObject(next) && !isArray(next) ? next : (holder[key] = {});
  }
  holder[path.at(-1) ?? ''] = value;
}

/** A copy without the members that are `undefined`. */
export function defined<T extends object>(value: T): T {
  const copy = {} as T;
  for (const key in value) if (value[key] !== undefined) copy[key] = value[key];
  return copy;
}

/** Whether a value is an object with named properties, as a resource is. */
export function isRecord(value: unknown): value is Bag {
  if (!isObject(value) || isArray(value)) return false;
  return !(value instanceof Date || value instanceof Map || value instanceof Set);
}

/** Whether `JSON.stringify` would ask an object what to write for it. */
export function hasToJson(value: Bag): boolean {
  return typeof value.toJSON === 'function';
}

/** What `JSON.stringify` would go on with for a value. */
export function jsonOf(value: unknown): unknown {
  return isObject(value) && hasToJson(value) ? (value.toJSON as () => unknown)() : value;
}
