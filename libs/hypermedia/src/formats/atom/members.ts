import type { Json } from '../../model/json.js';
import type { AtomOptions, ResourceKind } from '../../model/link.js';
import type { Envelope, ResourceNode } from '../../model/representation.js';
import { isObject } from '../../support/objects.js';
import { titleCase } from '../../support/words.js';
import { hrefOf, isLink } from '../model-helpers.js';

/** The namespaces of Atom, of its publishing protocol, and of what this library adds. */
export const ATOM = 'http://www.w3.org/2005/Atom';
export const APP = 'http://www.w3.org/2007/app';
export const OWN = 'urn:nestjs-hypermedia';

/** Stands where a resource has no time. The time of the request would make each poll look like news. */
export const NEVER = '1970-01-01T00:00:00.000Z';

const USUAL: Record<keyof AtomOptions, readonly string[]> = {
  id: [],
  title: ['title', 'name'],
  summary: ['summary', 'description'],
  author: ['author'],
  updated: ['updated', 'modified', 'created'].flatMap((it) => [`${it}At`, `${it}_at`, it]),
};

/** The properties that may hold one of an entry's members, the likeliest first. */
export function propertiesFor(member: keyof AtomOptions, kind: ResourceKind): readonly string[] {
  const told = kind.atom?.[member];
  if (told === undefined) return USUAL[member];
  return typeof told === 'string' ? [told] : [];
}

/** What an entry has to have, and its summary. */
export interface Members extends Record<'id' | 'title' | 'updated' | 'author', string> {
  summary: string | undefined;
}

const textIn = (value: unknown): string | undefined =>
  (typeof value === 'string' && value !== '') || typeof value === 'number'
    ? String(value)
    : undefined;

/** RFC 3339. A time without a zone is taken for UTC, and not for the server's own. */
function timeIn(value: unknown): string | undefined {
  const isZoneless = typeof value === 'string' && /^\d{4}-\d\d-\d\d[T ][\d:.]+$/.test(value);
  const isTime =
    value instanceof Date ||
    typeof value === 'number' ||
    /^\d{4}-\d\d-\d\d/.test(textIn(value) ?? '');
  const time = isTime
    ? new Date(isZoneless ? `${value.replace(' ', 'T')}Z` : (value as string))
    : undefined;
  const text = time?.toJSON() as string | null | undefined;
  return text && /^(?!0000)\d{4}-/.test(text) ? text : undefined;
}

function nameIn(value: unknown): string | undefined {
  if (isObject(value)) return textIn(value.name ?? value.username);
  return typeof value === 'string' ? textIn(value) : undefined;
}

/**
 * An entry's members, from the resource's visible data alone.
 *
 * @param place Makes an id for a resource that has no URL.
 */
export function membersOf(node: ResourceNode, envelope: Envelope, place: string): Members {
  const { kind } = node;
  const { data, embedded } = node.whole ?? node;
  const visible = (key: string): Json | undefined => {
    const [member] = embedded.find((it) => it.relation.name === key)?.members ?? [];
    return Object.hasOwn(data, key)
      ? data[key]
      : member && !isLink(member)
        ? member.data
        : undefined;
  };
  const find = (
    member: keyof AtomOptions,
    read: (value: unknown) => string | undefined,
  ): string | undefined => {
    const told = kind.atom?.[member];
    try {
      const values =
        typeof told === 'function'
          ? [told(data as never)]
          : propertiesFor(member, kind).map(visible);
      return values.map(read).find((it) => it !== undefined);
    } catch {
      envelope.warn?.(`The \`atom.${member}\` of ${kind.name} is left out where it throws.`);
      return undefined;
    }
  };
  const self = hrefOf(node, 'self');
  const key = (self && kind.idOf(self)) ?? textIn(data[kind.ids.at(-1) ?? '']);
  const made =
    self ??
    `${envelope.request.href}#${encodeURIComponent(key?.replace(/\p{Surrogate}/gu, '') ?? place)}`;
  return {
    id:
      find('id', (it) => (URL.canParse(String(it)) ? String(it) : undefined)) ??
      envelope.identify?.(made) ??
      made,
    title:
      find('title', textIn) ?? [kind.title ?? titleCase(kind.name), key ?? []].flat().join(' '),
    updated: find('updated', timeIn) ?? NEVER,
    author: find('author', nameIn) ?? envelope.api.title ?? 'API',
    // It is the one member that an entry can do without.
    summary: node.whole ? undefined : find('summary', textIn),
  };
}
