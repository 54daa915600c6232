import type { Relation, ResourceKind } from '../../model/link.js';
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

/** A resource's `type`. A link by id cannot tell the subclass, so all that share a self route share a type. */
export const typeOf = (kind: ResourceKind): string => legalName((kind.base ?? kind).slug);

/** The name of an attribute or relationship. `id` and `type` are taken, so those get the type before them. */
export function fieldName(name: string, kind: ResourceKind): string {
  const legal = legalName(name);
  return legal === 'id' || legal === 'type' ? `${typeOf(kind)}-${legal}` : legal;
}

/** Whether a client's type may stand for a resource of this kind, as that of a subclass does. */
export function isTypeOf(type: string, kind: ResourceKind): boolean {
  const isIt = (it: ResourceKind): boolean => isNameOf(type, it);
  return (
    isIt(kind.base ?? kind) || withSubclasses(kind).some(isIt) || superclassesOf(kind).some(isIt)
  );
}

const withSubclasses = (kind: ResourceKind): ResourceKind[] => [
  kind,
  ...(kind.subclasses?.() ?? []),
];

/** The resources that a kind extends, the nearest first. */
export const superclassesOf = (kind: ResourceKind): readonly ResourceKind[] =>
  kind.superclasses?.() ?? [];

/** The relations by a name that a resource of this kind may have. */
export function relationsNamed(name: string, kind: ResourceKind): Relation[] {
  return withSubclasses(kind).flatMap(({ relations }) =>
    relations.filter((it) => fieldName(it.name, kind) === name),
  );
}

/** Whether a client means this very kind. Many make types plural or camel-case on their own. */
export function isNameOf(type: string, kind: ResourceKind): boolean {
  const bare = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');
  const own = bare(legalName(kind.slug));
  return [own, `${own}s`, `${own}es`, own.replace(/y$/, 'ies')].includes(bare(type));
}
