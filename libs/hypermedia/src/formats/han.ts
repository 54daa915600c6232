import type { Action, Form } from '../model/form.js';
import type { Format, FormatOptions } from '../model/format.js';
import type { JsonObject } from '../model/json.js';
import type { Link, Relation } from '../model/link.js';
import type { Controls, Embedding, Representation, ResourceNode } from '../model/representation.js';
import { perObject } from '../support/memo.js';
import { setAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { each, extensions, join, json, members, more } from './json-text.js';
import { isCollection, isLink, valueOf } from './model-helpers.js';

const SPEC = { han_version: '1.0', han_spec: 'https://github.com/hopsoft/han/tree/v1.0' };
const ACTION_MEMBERS = ['type', 'name', 'href', 'verbs', 'headers', 'formats', 'params', 'rel'];

/** HAN 1.0, as `application/vnd.han+json`. The specification names no media type of its own. */
export function han({ mediaTypes = [] }: FormatOptions = {}): Format {
  return { name: 'han', mediaTypes: ['application/vnd.han+json', ...mediaTypes], write };
}

function write({ root, meta, api, mediaType, request }: Representation): string {
  const headers = { Accept: mediaType };
  const writer = new HanWriter(json(headers));
  const head = members({
    ...SPEC,
    api_version: api.version,
    api_spec: api.docs,
    action: {
      type: 'hard',
      name: request.title,
      href: request.href,
      verbs: [request.method],
      headers,
      formats: ['json'],
      params: request.params(),
      rel: request.name,
    },
    errors: [],
  });
  if (!isCollection(root)) {
    const resource = writer.resource(root);
    return `{${head},"custom":${json(meta ?? {})},"resource_type":"object","resource":${resource}}`;
  }
  // A HAN list is a bare array, so its own transitions have only `custom` to go in.
  const transitions = `"transitions":[${writer.transitions(root)}]`;
  const custom = join(members(extensions(meta, ['transitions'])), transitions);
  const list = each(root.items, writer.resource);
  return `{${head},"custom":{${custom}},"resource_type":"list","resource":[${list}]}`;
}

class HanWriter {
  /** @param headers The JSON text of the headers that every action needs. */
  constructor(private readonly headers: string) {}

  readonly resource = (node: ResourceNode): string => {
    let transitions = this.transitions(node);
    for (const { members } of node.embedded) {
      transitions = join(transitions, each(members.filter(isLink), this.link));
    }
    const embedded = each(node.embedded, this.embedding);
    const custom = join(
      node.meta ? members(extensions(node.meta, embedded ? ['embedded'] : [])) : '',
      embedded && `"embedded":{${embedded}}`,
    );
    const name = json(node.kind.name);
    return `{"name":${name},"value":${json(node.data)},"transitions":[${transitions}],"custom":{${custom}}}`;
  };

  transitions({ links, actions }: Controls): string {
    return join(each(links, this.link), each(actions, this.action));
  }

  /** HAN has no links: a link is a hard GET. */
  private readonly link = ({ relation, href }: Link): string => {
    const { head, verbs, tail } = linkText(relation);
    return `${head}${href}${verbs}${this.headers},"formats":["json"],"params":{}${tail}`;
  };

  private readonly action = ({ form, href, values }: Action): string => {
    const { head, verbs, tail, blank } = formText(form);
    const params = values ? json(paramsOf(form, values)) : blank;
    return `${head}${href}${verbs}${this.headers},"formats":["json"],"params":${params}${tail}`;
  };

  private readonly embedding = ({ relation, members }: Embedding): string => {
    const nodes = each(members, (member) => (isLink(member) ? '' : this.resource(member)));
    if (nodes === '' && members.length > 0) return '';
    return `${json(relation.name)}:${relation.many ? `[${nodes}]` : nodes}`;
  };
}

/** The fixed text of an action: before its href, after it, and after its params. */
interface ActionText {
  head: string;
  verbs: string;
  tail: string;
}

function actionText(type: string, verb: string, rel: string, relation: Relation): ActionText {
  const { label, type: target, deprecated } = relation;
  const added = {
    ...extensions(relation.extensions, ACTION_MEMBERS),
    media_type: target,
    deprecated,
  };
  return {
    head: `{${members({ type, name: label })},"href":"`,
    verbs: `","verbs":${json([verb])},"headers":`,
    tail: `,"rel":${json(rel)}${more(members(added))}}`,
  };
}

const linkText = perObject((it: Relation) => actionText('hard', 'GET', it.name, it));

const formText = perObject((form: Form) => ({
  ...actionText(form.type, form.method, form.name, { ...form.relation, label: form.title }),
  blank: json(paramsOf(form, undefined)),
}));

/** The params in the shape of the request's body; `null` where there is no value yet. */
function paramsOf(form: Form, values: JsonObject | undefined): Bag {
  const params: Bag = {};
  for (const field of form.fields) {
    const path = form.method === 'GET' ? [field.name] : field.name.split('.');
    setAt(params, path, valueOf(field, values) ?? null);
  }
  return params;
}
