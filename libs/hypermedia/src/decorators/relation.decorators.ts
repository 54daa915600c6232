import { isClass, isObject } from '../support/objects.js';
import type { Class } from '../support/types.js';
import type { LinkInput } from './link-input.js';
import { MetadataStore, noteSubclass } from './metadata.js';

/** What `@LinkTo` and `@Embed` take. */
export interface RelationOptions extends Omit<LinkInput, 'href' | 'templated'> {
  /** Default: the property's name. */
  rel?: string;
  /**
   * For a link by id to a nested route: the property of this resource that holds each of the
   * route's other parameters, such as `{ projectId: 'projectId' }`.
   */
  params?: Record<string, string>;
}

/** A property that leads to another resource. */
export interface RelationRecord extends RelationOptions {
  target: () => Class | readonly [Class];
}

/** A resource of another service. */
export interface ExternalTarget {
  /** Its URL, with `{id}` for the property's value. `params` fills other names. */
  href: string;
  /** Such as `Account`. */
  name: string;
}

/** A property that leads to another service. */
export interface ExternalRecord extends RelationOptions {
  target: ExternalTarget;
}

/** The `@LinkTo` properties of each class that lead to another service. */
export const externalProperties = new MetadataStore<ExternalRecord>('link-to-external');

/** The other `@LinkTo` properties of each class. */
export const linkedProperties = new MetadataStore<RelationRecord>('link-to');

/** The `@Embed` properties of each class. */
export const embeddedProperties = new MetadataStore<RelationRecord>('embed');

/**
 * Turns an id, or an array of ids, into links. The property stays in the data, and `null` gives no link.
 *
 * @example
 * class Order { @LinkTo(() => Customer, { rel: 'customer' }) customerId: number; }
 * @example
 * class Customer {
 *   @LinkTo({ href: 'https://billing.example/accounts/{id}', name: 'Account' }) accountId: string;
 * }
 */
export function LinkTo(
  target: (() => Class | readonly [Class]) | ExternalTarget,
  options: RelationOptions = {},
): PropertyDecorator {
  return (prototype, key) => {
    noteSubclass(prototype.constructor as Class);
    if (typeof target !== 'function' && isObject(target))
      externalProperties.record(prototype, key, { ...options, target });
    else linkedProperties.record(prototype, key, { ...options, target: target as () => Class });
  };
}

/**
 * Turns nested data into sub-resources, each with its own links and actions. `undefined` gives no link.
 *
 * @example
 * class Order { @Embed(() => [LineItem]) items: LineItem[]; }
 */
export function Embed(
  target: () => Class | readonly [Class],
  options: RelationOptions = {},
): PropertyDecorator {
  return (prototype, key) => {
    noteSubclass(prototype.constructor as Class);
    embeddedProperties.record(prototype, key, { ...options, target });
  };
}

/** Calls `() => Dto`. Given the class itself, as untyped code may do, it takes that. */
export function resolveThunk(thunk: unknown): unknown {
  return typeof thunk !== 'function' || isClass(thunk) ? thunk : (thunk as () => unknown)();
}

/** The class that each `@LinkTo` and `@Embed` property of a class names. */
export function relatedClasses(type: Class): Map<string, Class> {
  const records = [...linkedProperties.all(type), ...embeddedProperties.all(type)];
  return new Map(
    records.map(([key, { target }]) => [key, [resolveThunk(target)].flat()[0] as Class]),
  );
}
