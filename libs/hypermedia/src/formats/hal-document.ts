import type { Failure } from '../model/failure.js';
import type { Action, Form } from '../model/form.js';
import type { ErrorBody } from '../model/format.js';
import type { JsonObject } from '../model/json.js';
import type { Link, Relation } from '../model/link.js';
import type { Controls, Embedding, Representation, ResourceNode } from '../model/representation.js';
import { perObject } from '../support/memo.js';
import { encodeValue } from '../support/url.js';
import { each, extensions, join, json, members, more } from './json-text.js';
import { headersMember, isCollection, isLink, withMeta } from './model-helpers.js';
import { writeProblem } from './problem.js';

const RESERVED = ['_links', '_embedded', '_templates'];

/** Writes the `_templates` of HAL-FORMS, given the actions that are no GET. */
export type TemplateWriter = (actions: readonly Action[]) => string;

/** Writes HAL. Without `templates`, an action can only be a link to its URL. */
export class HalDocument {
  constructor(private readonly templates?: TemplateWriter) {}

  /** The whole document. */
  readonly write = ({ root, meta, curie }: Representation): string => {
    const links = new LinkTable(curie);
    if (!isCollection(root)) return this.resource(root, links, meta);
    const items = `"_embedded":{"item":[${each(root.items, (item) => this.resource(item))}]}`;
    return `{${join(join(state({ ...meta, ...root.page }), this.controls(root, links)), items)}}`;
  };

  /** Problem details, with HAL's members if there is something to do instead. */
  readonly writeError = (failure: Failure): ErrorBody => {
    const isDeadEnd = failure.links.length + failure.actions.length === 0;
    return writeProblem(
      failure,
      isDeadEnd ? '' : this.controls(failure, new LinkTable(failure.curie)),
    );
  };

  private resource(node: ResourceNode, links = new LinkTable(), meta?: JsonObject): string {
    const data = state(withMeta(withMeta(node.data, meta), node.meta));
    const embedded = each(node.embedded, (embedding) => this.embedding(embedding));
    const controls = this.controls(node, links, node);
    return `{${join(data, controls)}${embedded && `,"_embedded":{${embedded}}`}}`;
  }

  private embedding({ relation, members }: Embedding): string {
    const nodes = each(members, (member) => (isLink(member) ? '' : this.resource(member)));
    if (nodes === '' && members.length > 0) return '';
    return `${json(relation.curie)}:${relation.many ? `[${nodes}]` : nodes}`;
  }

  private controls({ links, actions }: Controls, table: LinkTable, node?: ResourceNode): string {
    for (const link of links) table.add(link);
    for (const relation of node?.toMany ?? []) table.reserve(relation);
    // Clients need not read `_embedded`, so what is embedded keeps its link.
    for (const { relation, members } of node?.embedded ?? []) {
      if (table.has(relation)) continue;
      if (members.length === 0) table.reserve(relation);
      for (const member of members) {
        const self = isLink(member) ? member : member.links[0];
        if (self === member || self?.relation.name === 'self') table.add({ ...self, relation });
      }
    }
    const writes: Action[] = [];
    for (const action of actions) {
      const { form, href, headers } = action;
      if (form.method === 'GET')
        table.add({ relation: form.relation, href, headers }, templateText(form));
      else if (this.templates) writes.push(action);
      else table.add({ relation: form.relation, href, headers });
    }
    const templates = this.templates && writes.length > 0 ? this.templates(writes) : '';
    return `"_links":{${table.text()}}${more(templates)}`;
  }
}

/** The members of `_links`: one link for each rel, or an array. */
class LinkTable {
  readonly #rels = new Map<string, { many: boolean; text: string }>();

  /** @param curie Given at the root alone. */
  constructor(private readonly curie?: Representation['curie']) {}

  has(relation: Relation): boolean {
    return Boolean(this.#rels.get(linkText(relation).key)?.text);
  }

  reserve(relation: Relation): void {
    if (!this.has(relation)) this.#rels.set(linkText(relation).key, { many: true, text: '' });
  }

  add({ relation, href, headers }: Link, template = ''): void {
    const { key, tail } = linkText(relation);
    const text = `{"href":"${href}${template ? `${template}","templated":true` : '"'}${headersMember(headers)}${tail}`;
    const earlier = this.#rels.get(key);
    this.#rels.set(key, {
      many: relation.many || !!earlier,
      text: join(earlier?.text ?? '', text),
    });
  }

  text(): string {
    let all = '';
    for (const [key, { many, text }] of this.#rels)
      all = join(all, key + (many ? `[${text}]` : text));
    if (!this.curie) return all;
    const { name, base } = this.curie;
    return join(all, members({ curies: [{ name, href: `${base}{rel}`, templated: true }] }));
  }
}

const linkText = perObject(({ curie, title, type, deprecated, extensions: extra }: Relation) => {
  const details = {
    title,
    type,
    deprecation: deprecated,
    ...extensions(extra, ['href', 'templated', 'headers']),
  };
  return { key: `${json(curie)}:`, tail: `${more(members(details))}}` };
});

/** A GET form as an RFC 6570 query expansion: `{?status,tags*}`. */
const templateText = perObject(({ fields }: Form) => {
  const escape = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
  const variable = (name: string): string => encodeValue(name).replace(/[-~!*'()]/g, escape);
  return `{?${fields.map(({ name, multiple }) => variable(name) + (multiple ? '*' : '')).join(',')}}`;
});

/** Data as root members. A key that HAL reserves gets another leading underscore. */
function state(data: JsonObject): string {
  if (!('_links' in data || '_embedded' in data || '_templates' in data)) return members(data);
  const free = (name: string): string =>
    name in data || RESERVED.includes(name) ? free(`_${name}`) : name;
  const entries = Object.entries(data).map(([name, value]) => [
    RESERVED.includes(name) ? free(name) : name,
    value,
  ]);
  return members(Object.fromEntries(entries) as object);
}
