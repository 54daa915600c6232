import type { Failure, Violation } from '../../model/failure.js';
import type { Body, Format, FormatOptions } from '../../model/format.js';
import type { JsonObject } from '../../model/json.js';
import type { Link } from '../../model/link.js';
import type { Invocation, Representation, ResourceNode } from '../../model/representation.js';
import { encodeUnsafe, withQuery, pointerStep } from '../../support/url.js';
import { each, json, members } from '../json-text.js';
import { hrefOf, isCollection } from '../model-helpers.js';
import { CompoundDocument, metaMembers } from './document.js';
import { Identities } from './identities.js';
import { acceptsParameters, readBody, readQuery } from './input.js';
import { withRowsEmbedded } from './loaded-rows.js';
import { fieldName } from './names.js';

const VERSION = '"jsonapi":{"version":"1.1"}';

/** The only names that top-level links may have. */
const TOP_LINKS = ['self', 'first', 'prev', 'next', 'last'];
const isTopLink = ({ relation }: Link): boolean => TOP_LINKS.includes(relation.name);

/** JSON:API 1.1, as `application/vnd.api+json`. Transitions are in `meta.transitions`. */
export function jsonApi({ mediaTypes = [] }: FormatOptions = {}): Format {
  return {
    name: 'json-api',
    mediaTypes: ['application/vnd.api+json', ...mediaTypes],
    write,
    writeError,
    acceptsParameters,
    readBody,
    readQuery,
    sizeAliases: ['page[limit]'],
    pageKeys: {
      page: 'page[number]',
      size: 'page[size]',
      cursor: 'page[cursor]',
      offset: 'page[offset]',
    },
  };
}

function write({ root, meta, request, warn, identify }: Representation): string {
  const isList = isCollection(root);
  const isNull = !isList && isNothing(root);
  const query = new URLSearchParams(request.query);
  const primary = (isList ? root.items : [root]).map(withRowsEmbedded);
  const ids = new Identities(primary, withQuery(request.href, encodeUnsafe(request.query)), {
    warn,
    identify,
  });
  const document = new CompoundDocument(primary, ids, query);
  const isOwn = (link: Link): boolean => (isList ? isTopLink(link) : link.relation.name === 'self');
  const links = each(root.links.filter(isOwn), ({ relation, href }) => {
    const isComplete = isList || request.query === '' || /[?&](?:include=|fields%5B)/.test(href);
    return `"${relation.name}":"${isComplete ? href : withQuery(href, shapingOf(query))}"`;
  });
  const added =
    isList || isNull
      ? metaMembers({ ...meta, ...(isList ? root.page : root.meta) }, root, (it) => !isOwn(it))
      : metaMembers(meta, { links: [], actions: [] }, isTopLink);
  const data = isList ? `[${document.data()}]` : isNull ? 'null' : document.data();
  return `{${VERSION},"links":{${links}},"data":${data}${document.included()}${added && `,"meta":{${added}}`}}`;
}

/** What the document's `self` has to repeat for the same document to come back. */
function shapingOf(query: URLSearchParams): string {
  const kept = [...query].filter(([key]) => key === 'include' || key.startsWith('fields['));
  return new URLSearchParams(kept).toString();
}

/** Whether a result has no data, relationship or id, as when the handler returned `null`. */
function isNothing(node: ResourceNode): boolean {
  const { data, embedded, links, kind } = node;
  if (Object.keys(data).length > 0 || embedded.length > 0) return false;
  const self = hrefOf(node, 'self');
  return !links.some((it) => it.relation.target) && (!self || kind.idOf(self) === undefined);
}

function writeError(failure: Failure): Body {
  const { status, title, detail, violations, extensions, trace } = failure.problem;
  const faults = violations.length > 0 ? violations : [{ message: detail }];
  const errors = faults.map((it) => ({
    status: String(status),
    title,
    detail: it.message,
    source: sourceOf(it, failure),
  }));
  const meta = metaMembers(
    { ...extensions, ...(trace && { trace }) } as JsonObject,
    failure,
    () => true,
  );
  return {
    mediaType: failure.mediaType,
    text: `{${VERSION},${members({ errors })}${meta && `,"meta":{${meta}}`}}`,
  };
}

/** The keys that stand for a route's usual paging keys. */
const PAGE_ALIASES = new Map([
  ['page', 'page[number]'],
  ['size', 'page[limit]'],
  ['limit', 'page[size]'],
]);

/** The app's validation knows `size`, where the client may have sent `page[size]`. */
function parameterAsSent(name: string, request: Invocation): string {
  const query = new URLSearchParams(request.query);
  const keys = [name, `filter[${name}]`, `page[${name}]`, PAGE_ALIASES.get(name) ?? name];
  return keys.find((it) => query.has(it)) ?? name;
}

/** A pointer has to lead to something that was sent, so for a missing field it stops at the parent. */
function sourceOf({ field, source }: Violation, { request, kind }: Failure): object | undefined {
  if (source?.parameter)
    return { ...source, parameter: parameterAsSent(source.parameter, request) };
  if (source || field === undefined) return source && json(source) !== '{}' ? source : undefined;
  if (!request.hasSent([])) return undefined;
  const [first = '', ...rest] = field.split('.');
  const relation = kind?.relations.find((it) => it.property === first);
  const name = (own: string): string => (kind ? fieldName(own, kind) : own);
  const places = [
    ['data', 'attributes', name(first), ...rest],
    ['data', 'relationships', name(relation?.name ?? first.replace(/Ids?$/, ''))],
    [first, ...rest],
  ];
  const sent = places.map((path) =>
    path.slice(0, path.findLastIndex((_, i) => request.hasSent(path.slice(0, i + 1))) + 1),
  );
  const path = sent.reduce((best, it) => (it.length > best.length ? it : best));
  return { pointer: path.map((it) => `/${pointerStep(it)}`).join('') };
}
