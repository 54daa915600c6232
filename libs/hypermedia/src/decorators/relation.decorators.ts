import type { Class } from '../support/types.js';
import { Ledger } from './metadata.js';

/** What `@LinkTo` and `@Embed` take. */
export interface RelationOptions {
  /** Default: the property's name. */
  rel?: string;
  /** For people. */
  title?: string;
}

/** A property that leads to another resource. */
export interface RelationRecord extends RelationOptions {
  target: () => Class | readonly [Class];
}

/** The `@LinkTo` properties of each class. */
export const linkedProperties = new Ledger<RelationRecord>('link-to');

/** The `@Embed` properties of each class. */
export const embeddedProperties = new Ledger<RelationRecord>('embed');

/**
 * Turns an id, or an array of ids, into links. The property stays in the data.
 *
 * @example
 * class Order { @LinkTo(() => Customer, { rel: 'customer' }) customerId: number; }
 */
export function LinkTo(
  target: () => Class | readonly [Class],
  options: RelationOptions = {},
): PropertyDecorator {
  return (prototype, key) => linkedProperties.record(prototype, key, { ...options, target });
}

/**
 * Turns nested data into sub-resources, each with its own links and actions.
 *
 * @example
 * class Order { @Embed(() => [LineItem]) items: LineItem[]; }
 */
export function Embed(
  target: () => Class | readonly [Class],
  options: RelationOptions = {},
): PropertyDecorator {
  return (prototype, key) => embeddedProperties.record(prototype, key, { ...options, target });
}
