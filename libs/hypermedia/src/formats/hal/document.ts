import type { Failure } from '../../model/failure.js';
import type { Action } from '../../model/form.js';
import type { Body } from '../../model/format.js';
import type { JsonObject } from '../../model/json.js';
import type { Relation } from '../../model/link.js';
import type { Controls, Embedding, Envelope, ResourceNode } from '../../model/representation.js';
import { perObject } from '../../support/memo.js';
import { dataMembers, each, join, json } from '../json-text.js';
import { writing } from '../list-writer.js';
import { freeName, isLink, withMeta } from '../model-helpers.js';
import { writeProblem } from '../problem.js';
import { LinkTable } from './links.js';

const keyOf = perObject(({ curie }: Relation) => `${json(curie)}:`);

const RESERVED = ['_links', '_embedded', '_templates'];

/** Writes one member of HAL-FORMS' `_templates`. */
export type TemplateWriter = (action: Action) => string;

/** Writes HAL. Without `template`, an action can only be a link to its URL. */
export class HalDocument {
  constructor(private readonly template?: TemplateWriter) {}

  /** The whole document. */
  readonly write = writing(
    {
      frame: (list, { meta, curie }) => [
        `{${join(state({ ...meta, ...list.page }), this.controls(list, curie))},"_embedded":{"item":[`,
        ']}}',
      ],
      member: (node) => this.resource(node),
    },
    (node, { curie, meta }) => this.resource(node, curie, meta),
  );

  /** Problem details, with HAL's members if there is something to do instead. */
  readonly writeError = (failure: Failure): Body => {
    const isDeadEnd = failure.links.length + failure.actions.length === 0;
    return writeProblem(failure, isDeadEnd ? '' : this.controls(failure, failure.curie));
  };

  private resource(node: ResourceNode, curie?: Envelope['curie'], meta?: JsonObject): string {
    const start = join(
      state(withMeta(withMeta(node.data, meta), node.meta)),
      this.controls(node, curie, node),
    );
    const embedded = node.embedded.length === 0 ? '' : each(node.embedded, this.embedding);
    return embedded === '' ? `{${start}}` : `{${start},"_embedded":{${embedded}}}`;
  }

  private readonly embedding = ({ relation, members }: Embedding): string => {
    const nodes = each(members, (member) => (isLink(member) ? '' : this.resource(member)));
    if (nodes === '' && members.length > 0) return '';
    return `${keyOf(relation)}${relation.many ? `[${nodes}]` : nodes}`;
  };

  private controls(
    { links, actions, templates: templated }: Controls,
    curie: Envelope['curie'],
    node?: ResourceNode,
  ): string {
    const table = new LinkTable();
    for (const link of links) table.add(link.relation, link);
    if (node) addRelated(table, node);
    if (templated) for (const it of templated) table.addTemplate(it);
    let templates = '';
    for (const action of actions) {
      const { form } = action;
      if (form.method === 'GET') table.addSearch(action);
      else if (this.template) templates = join(templates, this.template(action));
      else table.add(form.relation, action);
    }
    const start = `"_links":{${table.text(curie)}`;
    return templates === '' ? `${start}}` : `${start}},"_templates":{${templates}}`;
  }
}

/** A to-many rel is there even when empty. And as clients need not read `_embedded`, that has links too. */
function addRelated(table: LinkTable, { toMany, embedded }: ResourceNode): void {
  for (const relation of toMany) table.reserve(relation);
  for (const { relation, members } of embedded) {
    if (table.has(relation)) continue;
    if (members.length === 0) table.reserve(relation);
    for (const member of members) {
      const self = isLink(member) ? member : member.links[0];
      if (self === member || self?.relation.name === 'self') table.add(relation, self);
    }
  }
}

/** Data as root members. A key that HAL reserves gets another leading underscore. */
function state(data: JsonObject): string {
  if (!('_links' in data || '_embedded' in data || '_templates' in data)) return dataMembers(data);
  const entries = Object.entries(data).map(([name, value]) => [
    RESERVED.includes(name) ? freeName(name, data, RESERVED) : name,
    value,
  ]);
  return dataMembers(Object.fromEntries(entries) as JsonObject);
}
