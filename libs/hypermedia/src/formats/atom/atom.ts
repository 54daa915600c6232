import type { Action } from '../../model/form.js';
import type { Format, FormatOptions } from '../../model/format.js';
import type { JsonObject } from '../../model/json.js';
import type { Link } from '../../model/link.js';
import type {
  CollectionNode,
  Envelope,
  Representation,
  ResourceNode,
} from '../../model/representation.js';
import { encodeValue } from '../../support/url.js';
import { hrefOf, isCollection, listTitle, withoutQuery } from '../model-helpers.js';
import { dataElements } from '../xml/data.js';
import { writeXmlProblem } from '../xml/problem.js';
import { DECLARATION, element, textElement } from '../xml/text.js';
import { controlElements } from './controls.js';
import { entryElement } from './entry.js';
import { readEntry } from './input.js';
import { APP, ATOM, membersOf, NEVER, OWN } from './members.js';

const [ATOM_TYPE, SERVICE_TYPE] = ['application/atom+xml', 'application/atomsvc+xml'];
const ENTRIES = `${ATOM_TYPE};type=entry`;

/**
 * Atom and its publishing protocol, as `application/atom+xml`. A list is a feed, a resource an entry, and
 * the entry point a service document. With it, any form can be sent as `application/xml`.
 */
export function atom({ mediaTypes = [] }: FormatOptions = {}): Format {
  return {
    name: 'atom',
    mediaTypes: [ATOM_TYPE, SERVICE_TYPE, ...mediaTypes],
    write,
    writeError: writeXmlProblem,
    headers(envelope): Record<string, string> {
      if ('problem' in envelope) return {};
      if (isEntryPoint(envelope)) return { 'Content-Type': SERVICE_TYPE };
      const type = envelope.mediaType === SERVICE_TYPE ? ATOM_TYPE : envelope.mediaType;
      return { 'Content-Type': type === ATOM_TYPE && !envelope.isList ? ENTRIES : type };
    },
    answersInKind: true,
    readXml: readEntry,
  };
}

const isEntryPoint = ({ entryPoint, request }: Envelope): boolean =>
  request.name === 'index' &&
  request.href.replace(/\/$/, '') === withoutQuery(entryPoint ?? '').replace(/\/$/, '');

function write(representation: Representation): string {
  const { root, meta, language } = representation;
  if (isCollection(root)) return DECLARATION + feed(root, meta, representation);
  if (root.collections) return DECLARATION + service(root, representation);
  const own = { xmlns: ATOM, 'xmlns:app': APP, 'xmlns:h': OWN, 'xml:lang': language };
  return DECLARATION + entryElement(root, membersOf(root, representation), own, meta);
}

function feed(list: CollectionNode, meta: JsonObject | undefined, envelope: Envelope): string {
  const { request, api, language } = envelope;
  const entries = list.items.map((node) => ({ node, members: membersOf(node, envelope) }));
  const title = listTitle(request);
  const create = list.actions.find(
    (it) => it.form.method === 'POST' && withoutQuery(it.href) === request.href,
  );
  const figures = dataElements({ ...meta, ...list.page });
  const head =
    // All pages of a list are one feed.
    textElement(
      'id',
      (envelope.identify ?? String)(list.wholeHref ?? hrefOf(list, 'self') ?? request.href),
    ) +
    textElement('title', title) +
    textElement('subtitle', list.kind.description) +
    textElement(
      'updated',
      entries.reduce(
        (last, { members }) => (members.updated > last ? members.updated : last),
        NEVER,
      ),
    ) +
    element('author', {}, textElement('name', api.title ?? 'API')) +
    controlElements({ ...list, links: list.links.map((it) => inSameFormat(it, request)) }) +
    (create
      ? element(
          'app:collection',
          { href: create.href },
          textElement('title', title) + acceptElements('app:accept', [create]),
        )
      : '') +
    (figures && element('h:meta', { xmlns: '' }, figures));
  const own = { xmlns: ATOM, 'xmlns:app': APP, 'xmlns:h': OWN, 'xml:lang': language };
  return element(
    'feed',
    own,
    head + entries.map(({ node, members }) => entryElement(node, members)).join(''),
  );
}

/** A reader that was given `?accept=atom` sets no header, and would get JSON from the feed's `self`. */
function inSameFormat(link: Link, { query }: Envelope['request']): Link {
  const accept = new URLSearchParams(query).get('accept');
  if (link.relation.name !== 'self' || !accept || /[?&]accept=/.test(link.href)) return link;
  return {
    ...link,
    href: `${link.href}${link.href.includes('?') ? '&' : '?'}accept=${encodeValue(accept)}`,
  };
}

/** What can be POSTed to a collection. An empty element says that it takes nothing from this caller. */
function acceptElements(name: string, actions: readonly Action[]): string {
  const types = actions.flatMap(({ form: { upload, fields, contentType } }) => {
    if (upload) return upload.accept ?? '*/*';
    const needsParts = fields.some((it) => it.type === 'file' && it.required && !it.encoding);
    return needsParts ? contentType : ENTRIES;
  });
  return [...new Set(types.length > 0 ? types : [''])].map((it) => textElement(name, it)).join('');
}

function service(root: ResourceNode, { api, language }: Envelope): string {
  const { collections = [] } = root;
  const collectionOf = (name: string): (typeof collections)[number] | undefined =>
    collections.find((it) => it.name === name);
  const listed = root.links.flatMap(({ relation, href }) => {
    const found = collectionOf(relation.name);
    const accept = acceptElements('accept', found?.actions ?? []);
    return found
      ? element('collection', { href }, textElement('atom:title', relation.label) + accept)
      : [];
  });
  const others = { ...root, links: root.links.filter((it) => !collectionOf(it.relation.name)) };
  const workspace =
    textElement('atom:title', api.title ?? 'API') +
    listed.join('') +
    controlElements(others, 'atom:link');
  const own = { xmlns: APP, 'xmlns:atom': ATOM, 'xmlns:h': OWN, 'xml:lang': language };
  return element('service', own, element('workspace', {}, workspace));
}
