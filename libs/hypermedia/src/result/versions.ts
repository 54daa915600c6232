import { createHash, hash } from 'node:crypto';
import { readProperty } from '../platform/data-layers.js';
import type { ResourceType } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { textOf } from '../support/id-text.js';
import { listOf } from '../support/objects.js';
import { dateOf } from '../support/time.js';
import type { Bag } from '../support/types.js';
import { encodeValue } from '../support/url.js';
import { idOf } from './recognition.js';
import { isLoaded } from './relations.js';
import { Visibility } from './visibility.js';

/** The same on every route, whatever its serializer's options. */
const plain = new Visibility({ serializer: 'none', options: {}, isKnown: true });

/** A short hash that is fit for an entity tag. */
export function digest(start: string, content: string | Buffer = ''): string {
  // The one-shot call saves making a stream, but would copy a long text to join it.
  const whole =
    typeof content === 'string' && content.length < 16_384
      ? hash('sha256', start + content, 'base64url')
      : createHash('sha256').update(start).update(content).digest('base64url');
  return whole.slice(0, 22);
}

/**
 * The part of a resource's entity tags that `If-Match` compares. Without a `version` property it is,
 * if `mayDerive`, a hash of the visible data of the resource and of those that it embeds. A version that the caller does not see
 * is hashed too.
 */
export function versionOf(
  { type, resource }: TypedResource,
  mayDerive: boolean,
  isShown: (key: string) => boolean,
): string | undefined {
  const { version } = type.options;
  if (version !== undefined) {
    const value = readProperty(resource, version);
    // SQL Server's row versions are bytes.
    const text = Buffer.isBuffer(value) ? value.toString('hex') : textOf(value);
    if (text === undefined) return undefined;
    return isShown(version) ? encodeValue(text) : digest(`${idOf(resource, type) ?? ''}:`, text);
  }
  if (!mayDerive) return undefined;
  const embedded = [...type.embedded.values()].map(({ key, target }) => {
    const value = plain.hides(type.type, key) ? undefined : readProperty(resource, key);
    const members = listOf(value).map((it) => (isLoaded(it, target) ? hashOf(it, target) : null));
    // An id in place of the object says nothing of it.
    const isKnown = value === null || (value !== undefined && !members.includes(null));
    return isKnown ? digest(JSON.stringify(members)).slice(0, 11) : '';
  });
  return [hashOf(resource, type), ...embedded].join('.').replace(/\.+$/, '');
}

/** A hash of a resource's own visible data. */
function hashOf(resource: Bag, type: ResourceType): string {
  const data = plain.data({ source: resource, sent: resource }, type.type, {
    ancestors: { value: resource, outer: undefined },
    setAside: (key) => type.embedded.has(key),
  });
  return digest(JSON.stringify(Object.entries(data).sort(([a], [b]) => (a < b ? -1 : 1))));
}

/**
 * Whether two derived versions are of one state. Each has a part for each `@Embed`, which is empty
 * where that relation was not loaded.
 */
export function isSameDerived(first: string, second: string): boolean {
  const [a, b] = [first.split('.'), second.split('.')];
  return a[0] === b[0] && a.every((part, i) => !part || !b[i] || part === b[i]);
}

/** When a resource last changed, in whole seconds as HTTP has it, and never in the future. */
export function lastModifiedOf({ type, resource }: TypedResource): Date | undefined {
  const key = type.options.lastModified;
  const value = key === undefined ? undefined : readProperty(resource, key);
  const isTime = value instanceof Date || typeof value === 'string' || typeof value === 'number';
  const time = isTime ? Math.min(dateOf(value).getTime(), Date.now()) : Number.NaN;
  return Number.isNaN(time) ? undefined : new Date(Math.floor(time / 1000) * 1000);
}
