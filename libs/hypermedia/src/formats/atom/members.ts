import { createHash } from 'node:crypto';
import type { Json } from '../../model/json.js';
import type { AtomOptions, ResourceKind } from '../../model/link.js';
import type { Envelope, ResourceNode } from '../../model/representation.js';
import { isArray, isObject, listOf } from '../../support/objects.js';
import { dateOf } from '../../support/time.js';
import { titleCase } from '../../support/words.js';
import { hrefOf, isLink } from '../model-helpers.js';

/** The namespaces of Atom, of its publishing protocol, and of what this library adds. */
export const ATOM = 'http://www.w3.org/2005/Atom';
export const APP = 'http://www.w3.org/2007/app';
export const OWN = 'urn:nestjs-hypermedia:atom';

/** Stands where a resource has no time. The time of the request would make each poll look like news. */
export const NEVER = '1970-01-01T00:00:00.000Z';

const USUAL: Record<keyof AtomOptions, readonly string[]> = {
  id: [],
  published: [],
  categories: [],
  content: [],
  html: [],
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

/** What an entry has to have, and what makes it worth reading. */
export interface Members extends Record<'id' | 'title' | 'updated' | 'author', string> {
  summary: string | undefined;
  published: string | undefined;
  categories: readonly string[];
  /** Set if the content is prose, and not the resource's data. */
  content: { type: 'text' | 'html'; text: string } | undefined;
}

/** Which of the options names a resource's prose. */
export const proseOf = ({ atom }: ResourceKind): 'html' | 'content' =>
  atom?.html === undefined ? 'content' : 'html';

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;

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
    /^\d{4}-\d\d-\d\d|^\d{9,13}$/.test(textIn(value) ?? '');
  const time = isTime
    ? dateOf(isZoneless ? `${value.replace(' ', 'T')}Z` : (value as string))
    : undefined;
  const text = time?.toJSON() as string | null | undefined;
  return text && /^(?!0000)\d{4}-/.test(text) ? text : undefined;
}

function nameIn(value: unknown): string | undefined {
  if (isArray(value)) return nameIn(value[0]);
  if (isObject(value)) return textIn(value.name ?? value.username);
  return typeof value === 'string' ? textIn(value) : undefined;
}

function termsIn(value: unknown): string[] {
  const termOf = (it: unknown): unknown => (isObject(it) ? (it.name ?? it.title ?? it.slug) : it);
  return listOf(value).flatMap((it) => textIn(termOf(it)) ?? []);
}

/** An entry's members, from the resource's visible data alone. */
export function membersOf(node: ResourceNode, envelope: Envelope): Members {
  const { kind } = node;
  const { data, embedded } = node.whole ?? node;
  const visible = (key: string): Json | undefined => {
    if (Object.hasOwn(data, key)) return data[key];
    const { relation, members = [] } = embedded.find((it) => it.relation.name === key) ?? {};
    const loaded = members.flatMap((it) => (isLink(it) ? [] : it.data));
    return relation?.many ? loaded : loaded[0];
  };
  const find = <T>(member: keyof AtomOptions, read: (value: unknown) => T): T | undefined => {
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
  const idIn = (value: unknown): string | undefined => {
    const text = textIn(value);
    if (text === undefined || URL.canParse(text)) return text;
    if (UUID.test(text)) return `urn:uuid:${text.toLowerCase()}`;
    return `${new URL(envelope.request.href).origin}/#${kind.slug}/${inFragment(text)}`;
  };
  // Its place in the list would pass to the next entry that is added.
  const digest = (): string =>
    createHash('sha256').update(JSON.stringify(data)).digest('hex').slice(0, 32);
  const made = self ?? `${envelope.request.href}#${inFragment(key ?? digest())}`;
  // `?fields=` asks for less, so the entry does without all that it can.
  const extra = <T>(member: keyof AtomOptions, read: (value: unknown) => T): T | undefined =>
    node.whole ? undefined : find(member, read);
  const text = extra(proseOf(kind), textIn);
  return {
    id: find('id', idIn) ?? envelope.identify?.(made) ?? made,
    title:
      find('title', textIn) ?? [kind.title ?? titleCase(kind.name), key ?? []].flat().join(' '),
    updated: find('updated', timeIn) ?? NEVER,
    author: find('author', nameIn) ?? envelope.api.title ?? 'API',
    summary: extra('summary', textIn),
    published: extra('published', timeIn),
    categories: extra('categories', termsIn) ?? [],
    content:
      text === undefined ? undefined : { type: proseOf(kind) === 'html' ? 'html' : 'text', text },
  };
}

const inFragment = (text: string): string =>
  encodeURIComponent(text.replace(/\p{Surrogate}/gu, ''));
