import type { Format, FormatOptions } from '../../model/format.js';
import type { JsonObject } from '../../model/json.js';
import type {
  CollectionNode,
  Envelope,
  Representation,
  ResourceNode,
} from '../../model/representation.js';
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
      return envelope.mediaType === SERVICE_TYPE ? { 'Content-Type': ATOM_TYPE } : {};
    },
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
  const own = { xmlns: ATOM, 'xmlns:h': OWN, 'xml:lang': language };
  return DECLARATION + entryElement(root, membersOf(root, representation, 'result'), own, meta);
}

function feed(list: CollectionNode, meta: JsonObject | undefined, envelope: Envelope): string {
  const { request, api, language } = envelope;
  const start = ((list.page?.page ?? 1) - 1) * (list.page?.size ?? 0);
  const entries = list.items.map((node, i) => ({
    node,
    members: membersOf(node, envelope, String(start + i)),
  }));
  const title = listTitle(request);
  const create = list.actions.find(
    (it) => it.form.method === 'POST' && withoutQuery(it.href) === request.href,
  );
  const figures = dataElements({ ...meta, ...list.page });
  const head =
    // All pages of a list are one feed.
    textElement(
      'id',
      list.page
        ? request.href
        : (envelope.identify ?? String)(hrefOf(list, 'self') ?? request.href),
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
    controlElements(list) +
    (create
      ? element(
          'app:collection',
          { href: create.href },
          textElement('title', title) + textElement('app:accept', ENTRIES),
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

/** An empty `<accept>` says that a collection takes no new entries from this caller. */
function service(root: ResourceNode, { api, language }: Envelope): string {
  const { collections = [] } = root;
  const collectionOf = (name: string): (typeof collections)[number] | undefined =>
    collections.find((it) => it.name === name);
  const listed = root.links.flatMap(({ relation, href }) => {
    const found = collectionOf(relation.name);
    const accept = textElement('accept', found?.actions.length ? ENTRIES : '');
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
