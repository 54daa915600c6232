import { BadRequestException } from '@nestjs/common';
import { isObject } from '../support/objects.js';

/** Refuses values that were put together after the app's parser had looked for poisoning. */
export function refusePoisoned(values: unknown): void {
  if (isPoisoned(values))
    throw new BadRequestException('The input must not name __proto__ or constructor.prototype.');
}

/** Whether any path in a value leads to a prototype. */
export function isPoisoned(value: unknown, outerKey = ''): boolean {
  if (!isObject(value)) return false;
  return Object.keys(value).some(
    (key) => leadsToPrototype([outerKey, key]) || isPoisoned(value[key], key),
  );
}

/** Whether an app that merges the values into an object would reach a prototype by this path. */
export function leadsToPrototype(path: readonly string[]): boolean {
  return path.some(
    (key, i) => key === '__proto__' || (key === 'prototype' && path[i - 1] === 'constructor'),
  );
}
