import type { Failure } from '../../model/failure.js';
import type { Action } from '../../model/form.js';
import type { Body, Format, FormatOptions } from '../../model/format.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { Link, LinkTemplate, Relation } from '../../model/link.js';
import type {
  CollectionNode,
  Controls,
  Envelope,
  Representation,
  ResourceNode,
} from '../../model/representation.js';
import { InputError, IS_DOCUMENT, type Submission } from '../../model/submission.js';
import { isArray, isObject } from '../../support/objects.js';
import { queryTemplate } from '../../support/query-template.js';
import type { Bag } from '../../support/types.js';
import { json } from '../json-text.js';
import {
  headerEntries,
  byRelation,
  freeName,
  hrefOf,
  isCollection,
  isLink,
  valueOf,
  withMeta,
  withoutQuery,
} from '../model-helpers.js';
import { writeDocumentation } from './documentation.js';
import { contextFor, HYDRA, input, operation, term } from './terms.js';

const VIEW = new Map([
  ['first', 'hydra:first'],
  ['prev', 'hydra:previous'],
  ['next', 'hydra:next'],
  ['last', 'hydra:last'],
]);

/** JSON-LD with Hydra, as `application/ld+json`. It adds a route for Hydra's API documentation. */
export function hydra({ mediaTypes = [] }: FormatOptions = {}): Format {
  return {
    name: 'hydra',
    mediaTypes: ['application/ld+json', ...mediaTypes],
    write,
    writeError,
    readBody,
    description: { rel: `${HYDRA}apiDocumentation`, write: writeDocumentation },
  };
}

function document({ description, request, identify }: Envelope, node: Bag): string {
  if (identify) separateUrls(node, identify);
  return json({ '@context': contextFor(description ?? request.href), ...node });
}

/**
 * An `@id` says what a resource is, so it has no carried keys: the URL with those is `schema:url`. The
 * pages of a list and the targets of operations are nothing but URLs.
 */
function separateUrls(node: unknown, identify: (href: string) => string): void {
  if (
    !isObject(node) ||
    node['@type'] === '@json' ||
    node['@type'] === 'hydra:PartialCollectionView'
  )
    return;
  const url = node['@id'];
  const isTarget = 'hydra:operation' in node && !('@type' in node);
  if (typeof url === 'string' && !isTarget && identify(url) !== url)
    Object.assign(node, { '@id': identify(url), 'schema:url': url });
  for (const member of Object.values(node)) separateUrls(member, identify);
}

function write(representation: Representation): string {
  const { root, meta, request } = representation;
  return document(
    representation,
    isCollection(root) ? collection(root, meta, request.href) : resource(root, meta),
  );
}

function writeError(failure: Failure): Body {
  const { title, status, detail, violations, extensions, trace } = failure.problem;
  const added = {
    ...extensions,
    ...(violations.length > 0 && { errors: violations }),
    ...(trace && { trace }),
  };
  const node = {
    '@type': 'hydra:Error',
    'hydra:title': title,
    'hydra:description': detail,
    'hydra:statusCode': status,
    ...(escape(added) as Bag),
  };
  addControls(node, failure, undefined);
  return { mediaType: failure.mediaType, text: document(failure, node) };
}

function resource(node: ResourceNode, meta?: JsonObject): Bag {
  const self = hrefOf(node, 'self');
  const object: Bag = { '@id': self, '@type': term(node.kind.name) };
  escape(withMeta(withMeta(node.data, meta), node.meta), object);
  for (const { relation, members } of node.embedded) {
    const values = members.map((it) => (isLink(it) ? reference(it) : resource(it)));
    add(object, relation.name, relation.many ? values : values[0]);
  }
  const isShown = (link: Link): boolean =>
    link.relation.name !== 'self' &&
    !node.embedded.some((it) => it.relation.name === link.relation.name);
  addControls(object, { ...node, links: node.links.filter(isShown) }, self);
  return object;
}

/** A page is a view of its collection, which has the URL without the query. */
function collection(list: CollectionNode, meta: JsonObject | undefined, href: string): Bag {
  const self = hrefOf(list, 'self');
  const { total, ...figures } = list.page ?? { total: list.items.length };
  const object: Bag = {
    '@id': list.page ? href : self,
    '@type': 'hydra:Collection',
    'hydra:totalItems': total,
  };
  escape(meta ?? {}, object);
  object['hydra:member'] = list.items.map((item) => resource(item));
  if (list.page) {
    const view: Bag = {
      '@id': self === href ? `${href}#view` : self,
      '@type': 'hydra:PartialCollectionView',
      ...figures,
    };
    for (const link of list.links) {
      const key = VIEW.get(link.relation.name);
      if (key) view[key] = reference(link);
    }
    object['hydra:view'] = view;
  }
  const search = list.actions.find(
    (it) =>
      it.form.method === 'GET' && withoutQuery(it.href) === href && it.form.name !== 'modifiers',
  );
  object['hydra:search'] = search && template(search);
  const links = list.links.filter(
    ({ relation: { name } }) => name !== 'self' && !(list.page && VIEW.has(name)),
  );
  addControls(
    object,
    { links, templates: list.templates, actions: list.actions.filter((it) => it !== search) },
    href,
  );
  return object;
}

/** Users' keys become terms at every depth, so that none is taken for a keyword or for Hydra's. */
function escape(value: unknown, into: Bag = {}): unknown {
  if (!isObject(value)) return value;
  if (isArray(value)) return value.map((it) => escape(it));
  for (const [key, member] of Object.entries(value as JsonObject)) into[term(key)] = escape(member);
  return into;
}

function add(object: Bag, rel: string, value: unknown): void {
  object[freeName(term(rel), object)] = value;
}

/** An operation applies to the node that holds it, so one with another URL gets a node of its own. */
function addControls(
  object: Bag,
  { links, actions, templates, toMany }: Controls & { toMany?: readonly Relation[] },
  self: string | undefined,
): void {
  for (const [{ name, many }, all] of byRelation(links, toMany)) {
    const targets = all.map(reference);
    if (targets.length > 0 || !(term(name) in object))
      add(object, name, many || all.length > 1 ? targets : targets[0]);
  }
  for (const it of templates ?? []) add(object, it.relation.name, linkTemplate(it));
  const own: object[] = [];
  for (const action of actions) {
    const { form, href } = action;
    if (form.method === 'GET') add(object, form.relation.name, template(action));
    else if (withoutQuery(href) === withoutQuery(self ?? '')) own.push(operationOf(action));
    else add(object, form.relation.name, { '@id': href, 'hydra:operation': [operationOf(action)] });
  }
  if (own.length > 0) object['hydra:operation'] = own;
}

function operationOf({ form, values, headers, describedBy }: Action): object {
  const described = operation(form, values);
  described['hydra:expectsHeader'] = expectedHeaders(headers, form.relation);
  described['rdfs:seeAlso'] = describedBy && { '@id': describedBy };
  return described;
}

function expectedHeaders(
  headers: Link['headers'],
  { requiredHeaders }: Link['relation'],
): object[] | undefined {
  if (!headers && !requiredHeaders) return undefined;
  return headerEntries(headers, requiredHeaders).map(([name, value]) => ({
    'hydra:headerName': name,
    'hydra:possibleValue': value,
  }));
}

function reference({ href, relation, headers }: Link): object {
  return {
    '@id': href,
    'hydra:title': relation.title,
    'hydra:expectsHeader': expectedHeaders(headers, relation),
  };
}

function linkTemplate({ relation, template, variables }: LinkTemplate): object {
  return {
    '@type': 'hydra:IriTemplate',
    'hydra:title': relation.title,
    'hydra:template': template,
    'hydra:mapping': variables.map((it) => ({
      '@type': 'hydra:IriTemplateMapping',
      'hydra:variable': it,
      'hydra:property': term(it),
    })),
  };
}

function template({ form, href, values, template: own }: Action): object {
  const { expression, variables } = queryTemplate(form);
  return {
    '@type': 'hydra:IriTemplate',
    'hydra:title': form.title,
    'hydra:description': form.description,
    'hydra:template': own ?? href + expression,
    'hydra:mapping': form.fields.flatMap((it, i) =>
      // Such a template has its fixed keys in its text.
      own &&
      it.type === 'hidden' &&
      !own
        .slice(own.indexOf('{'))
        .split(/[{}?&,*]/)
        .includes(variables[i] ?? '')
        ? []
        : {
            '@type': 'hydra:IriTemplateMapping',
            'hydra:variable': variables[i],
            ...input(it, valueOf(it, values)),
          },
    ),
  };
}

/** Reads a compact node with the API's own terms. A link is left for the field that takes its id. */
function readBody(body: Json, { kind, fields }: Submission): JsonObject {
  if (!isObject(body) || isArray(body))
    throw new InputError(400, 'The body must be one compact JSON-LD node.');
  const values: Bag = '@id' in body ? { [IS_DOCUMENT]: true } : {};
  for (const [key, sent] of Object.entries(body)) {
    if (key.startsWith('@') || key === '__proto__') continue;
    const relation = kind.relations.find(
      (it) => term(it.name) === key && fields.some((field) => field.name === it.property),
    );
    const name = relation?.property ?? fields.find((it) => term(it.name) === key)?.name ?? key;
    const read = (value: Json): unknown =>
      isObject(value) && '@value' in value ? value['@value'] : value;
    values[name] = isArray(sent) ? sent.map(read) : read(sent);
  }
  return values as JsonObject;
}
