import type { Failure } from '../model/failure.js';
import type { Action } from '../model/form.js';
import { withStyle } from '../model/form-style.js';
import type { Body, Format, FormatOptions } from '../model/format.js';
import type { Json, JsonObject } from '../model/json.js';
import type { Link } from '../model/link.js';
import type { Controls, Representation, ResourceNode } from '../model/representation.js';
import { InputError, type Submission } from '../model/submission.js';
import { isArray, isObject, setAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { controlObjects } from './control-objects.js';
import { each, members } from './json-text.js';
import {
  hrefOf,
  isCollection,
  isLink,
  linksWithEmbedded,
  textOf,
  valueOf,
  withMeta,
  withoutQuery,
} from './model-helpers.js';

/** Collection+JSON 1.0, as `application/vnd.collection+json`. */
export function collectionJson({ mediaTypes = [] }: FormatOptions = {}): Format {
  const types = ['application/vnd.collection+json', ...mediaTypes];
  return withStyle('flat', {
    name: 'collection-json',
    mediaTypes: types,
    write,
    writeError,
    readBody,
  });
}

/** A single resource is a collection of one. Its links stand at both levels: some clients read only one. */
function write({ root, meta, request }: Representation): string {
  const isList = isCollection(root);
  const self = hrefOf(root, 'self');
  const href = (isList ? self : (hrefOf(root, 'collection') ?? self)) ?? request.href;
  // The one template is what POST to the collection takes, or PUT to the item. The format knows no PATCH.
  const [method, target] = isList ? ['POST', request.href] : ['PUT', self];
  const template = root.actions.find(
    (it) => it.form.method === method && withoutQuery(it.href) === withoutQuery(target ?? ''),
  );
  const head = members({
    version: '1.0',
    href,
    links: (isList ? root.links : linksWithEmbedded(root)).map(link),
    queries: root.actions.filter((it) => it.form.method === 'GET').map(query),
    template: template && { data: formData(template) },
    page: isList ? root.page : undefined,
    meta,
  });
  return `{"collection":{${head},"items":[${each(isList ? root.items : [root], item)}]${isList ? actions(root) : ''}}}`;
}

function writeError(failure: Failure): Body {
  const { title, status, detail, violations, extensions, trace } = failure.problem;
  const added = { ...(violations.length > 0 && { errors: violations }), ...(trace && { trace }) };
  const error = { ...extensions, title, code: String(status), message: detail, ...added };
  const head = members({
    version: '1.0',
    href: failure.request.href,
    links: failure.links.map(link),
    error,
  });
  return { mediaType: failure.mediaType, text: `{"collection":{${head}${actions(failure)}}}` };
}

function item(node: ResourceNode): string {
  const links = linksWithEmbedded(node).filter((it) => it.relation.name !== 'self');
  return `{${members({ href: hrefOf(node, 'self'), data: dataOf(node, ''), links: links.map(link) })}${actions(node)}}`;
}

/** An added member: the format itself can state only one write, and no method. */
function actions(controls: Controls): string {
  const text = controlObjects(controls, () => false);
  return text && `,"actions":[${text}]`;
}

function link({ relation, href, headers }: Link): object {
  const { uri: rel, title: prompt, type, deprecated, extensions } = relation;
  return { ...extensions, rel, href, prompt, type, deprecated, headers };
}

function query(action: Action): object {
  const { relation, name, title: prompt } = action.form;
  return {
    rel: relation.uri,
    href: withoutQuery(action.href),
    name,
    prompt,
    data: formData(action),
  };
}

function formData({ form, values }: Action): object[] {
  // In an edit, `""` is a value like any other.
  const blank = values ? undefined : '';
  return form.fields.map((field) => {
    const value = valueOf(field, values) ?? blank;
    return {
      name: field.name,
      value: isObject(value) ? textOf(value) : value,
      prompt: field.title,
    };
  });
}

/** The data, and that of the embedded resources that have no URL. */
function dataOf(node: ResourceNode, prefix: string): object[] {
  const inline = node.embedded.flatMap(({ relation, members }) =>
    members.flatMap((it, i) =>
      isLink(it) || hrefOf(it, 'self')
        ? []
        : dataOf(it, `${prefix}${relation.name}.${relation.many ? `${i}.` : ''}`),
    ),
  );
  return [...flatten(withMeta(node.data, node.meta), prefix), ...inline];
}

/** A value may not nest, so nesting becomes dotted names: `address.city`, `tags.0`. An empty one is `"[]"` or `"{}"`. */
function flatten(data: JsonObject | readonly Json[], prefix: string): object[] {
  return Object.entries(data).flatMap(([key, value]: [string, Json]) => {
    const name = prefix + key;
    if (typeof value !== 'object' || value === null) return { name, value };
    return Object.keys(value).length > 0
      ? flatten(value, `${name}.`)
      : { name, value: textOf(value) };
  });
}

/** Reads `{ template: { data: [{ name, value }] } }`. Any other body is taken as it is. */
function readBody(body: Json, { fields, purpose }: Submission): JsonObject {
  if (!isObject(body) || !('template' in body)) return body as JsonObject;
  const data: unknown = isObject(body.template) ? (body.template as Bag).data : undefined;
  if (!isArray(data))
    throw new InputError(400, 'template.data must be an array.', { pointer: '/template' });

  const byName = new Map<string, unknown[]>();
  data.forEach((entry, i) => {
    if (!isObject(entry) || typeof entry.name !== 'string') {
      throw new InputError(400, 'Each entry of template.data must have a name.', {
        pointer: `/template/data/${i}`,
      });
    }
    const field = fields.find((it) => it.name === entry.name);
    // A template that is no edit has `""` for what has no value.
    const isBlank =
      entry.value === '' &&
      field &&
      !field.required &&
      (purpose !== 'update' || field.type === 'password');
    if (entry.value === undefined || isBlank) return;
    const list = byName.get(entry.name) ?? [];
    byName.set(entry.name, list);
    list.push(entry.value);
  });

  const values: Bag = {};
  for (const [name, list] of byName)
    setAt(values, name.split('.', 16), list.length > 1 ? list : list[0]);
  for (const { name, multiple } of fields) if (multiple) restoreList(values, name.split('.'));
  return values as JsonObject;
}

/** `tags.0` and `tags.1` have made an object, and one `tags` a single value. */
function restoreList(holder: Bag, [key = '', ...rest]: string[]): void {
  const value = holder[key];
  if (rest.length > 0) return isObject(value) ? restoreList(value, rest) : undefined;
  if (
    value === undefined ||
    value === null ||
    isArray(value) ||
    (typeof value === 'string' && value.startsWith('['))
  )
    return;
  holder[key] = isObject(value) ? Object.values(value) : [value];
}
