import type { ResourceKind } from '../../model/link.js';
import { perText } from '../../support/memo.js';

/** A name with only what JSON:API and its schema allow: letters and digits, and inner `-` or `_`. */
export const legalName = perText(
  (name) =>
    name
      .replace(/[^\w-]/gu, (char) =>
        char < '\x80' ? '-' : `u${char.codePointAt(0)?.toString(16)}`,
      )
      .replace(/^[_-]+|(?<![_-])[_-]+$/g, '') || 'unnamed',
  4096,
);

/** A resource's `type`. */
export const typeOf = (kind: ResourceKind): string => legalName(kind.slug);

/** The name of an attribute or relationship. `id` and `type` are taken, so those get the type before them. */
export function fieldName(name: string, kind: ResourceKind): string {
  const legal = legalName(name);
  return legal === 'id' || legal === 'type' ? `${typeOf(kind)}-${legal}` : legal;
}

/** Whether a client means this kind. Many make types plural or camel-case on their own. */
export function isTypeOf(type: string, kind: ResourceKind): boolean {
  const bare = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');
  const own = bare(typeOf(kind));
  return [own, `${own}s`, `${own}es`, own.replace(/y$/, 'ies')].includes(bare(type));
}
