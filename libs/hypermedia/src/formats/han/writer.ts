import type { Action, Form } from '../../model/form.js';
import type { JsonObject } from '../../model/json.js';
import type { Link, LinkTemplate, Relation, ResourceKind } from '../../model/link.js';
import type { Controls, Embedding, ResourceNode } from '../../model/representation.js';
import { setAt } from '../../support/objects.js';
import type { Bag } from '../../support/types.js';
import { curl } from '../curl.js';
import {
  dataMembers,
  each,
  extensions,
  join,
  json,
  members,
  more,
  prepared,
} from '../json-text.js';
import { fileMembers, isLink, valueOf } from '../model-helpers.js';

const ACTION_MEMBERS = [
  'type',
  'name',
  'href',
  'verbs',
  'headers',
  'formats',
  'params',
  'examples',
  'describedby',
  'rel',
];

/** Writes HAN's resources and actions. Each action names the negotiated type, so each type has a writer. */
export class HanWriter {
  constructor(
    private readonly mediaType: string,
    private readonly hasExamples: boolean,
    private readonly readsXml: boolean,
  ) {}

  readonly resource = (node: ResourceNode): string => {
    let transitions = this.transitions(node);
    for (const { members } of node.embedded) {
      for (const it of members) if (isLink(it)) transitions = join(transitions, this.link(it));
    }
    const start = `${kindText(node.kind).head}${dataMembers(node.data)}},"transitions":[${transitions}`;
    if (!node.meta && node.embedded.length === 0) return `${start}],"custom":{}}`;
    const embedded = each(node.embedded, this.embedding);
    const meta = node.meta ? members(extensions(node.meta, embedded ? ['embedded'] : [])) : '';
    return `${start}],"custom":{${join(meta, embedded && `"embedded":{${embedded}}`)}}}`;
  };

  transitions({ links, actions, templates }: Controls): string {
    const text = join(each(links, this.link), each(actions, this.action));
    return templates ? join(text, each(templates, this.template)) : text;
  }

  /** A soft GET, whose params go into its href. */
  private readonly template = ({ relation, template, variables }: LinkTemplate): string => {
    const params = Object.fromEntries(variables.map((it) => [it, null]));
    const tail = this.tail(asAction(relation, { templated: true }), params);
    return head('soft', relation.label) + template + tail;
  };

  /** HAN has no links: a link is a hard GET. */
  private readonly link = (link: Link): string => {
    const { relation, href, headers } = link;
    const { head, tail } = this.linkText(relation);
    return (
      head + href + (headers || this.hasExamples ? this.tail(asAction(relation), {}, link) : tail)
    );
  };

  private readonly action = (action: Action): string => {
    const { form, href, values } = action;
    const isOwn = values ?? action.headers ?? action.describedBy ?? this.hasExamples;
    const { head, tail, fixed } = this.formText(form);
    return head + href + (isOwn ? this.tail(fixed, paramsOf(form, values), action) : tail);
  };

  private readonly embedding = ({ relation, members }: Embedding): string => {
    const nodes = each(members, (member) => (isLink(member) ? '' : this.resource(member)));
    if (nodes === '' && members.length > 0) return '';
    return `${this.linkText(relation).key}${relation.many ? `[${nodes}]` : nodes}`;
  };

  private readonly linkText = prepared((relation: Relation) => ({
    key: `${json(relation.name)}:`,
    head: head('hard', relation.label),
    tail: this.tail(asAction(relation), {}),
  }));

  private readonly formText = prepared((form: Form) => {
    const fixed = fixedMembers(form);
    return {
      fixed,
      head: head(form.type, form.title),
      tail: this.tail(fixed, paramsOf(form, undefined)),
    };
  });

  /** An action's members after its href. */
  private tail(
    { verb, contentType, isForm, added }: Fixed,
    params: Bag,
    target?: Omit<Action, 'form' | 'values'>,
  ): string {
    const headers = { Accept: this.mediaType, 'Content-Type': contentType, ...target?.headers };
    const body =
      verb === 'GET' || contentType || Object.keys(params).length === 0 ? undefined : params;
    const examples =
      this.hasExamples && target ? { curl: curl(verb, target.href, headers, body) } : undefined;
    const own = {
      verbs: [verb],
      headers,
      formats: isForm && this.readsXml ? ['json', 'xml'] : ['json'],
      params,
      examples,
      describedby: target?.describedBy,
    };
    return `",${members(own)}${more(added)}}`;
  }
}

const head = (type: string, name: string): string => `{${members({ type, name })},"href":"`;
const kindText = prepared(({ name }: ResourceKind) => ({
  head: `{"name":${json(name)},"value":{`,
}));

/** What never changes about an action. */
interface Fixed {
  verb: string;
  contentType?: string;
  /** Whether its body is its params. */
  isForm?: boolean;
  /** The members that HAN does not define. */
  added: string;
}

function asAction({ name, type, deprecated, extensions: extra }: Relation, more?: object): Fixed {
  const added = {
    rel: name,
    ...extensions(extra, ACTION_MEMBERS),
    media_type: type,
    deprecated,
    ...more,
  };
  return { verb: 'GET', added: members(added) };
}

function fixedMembers({ name, method, relation, contentType, fields, upload }: Form): Fixed {
  // HAN's params have no types, so files are described in added members.
  const files = fields
    .filter((it) => it.type === 'file' || it.encoding)
    .map((it) => [it.name, fileMembers(it)]);
  const described = {
    ...fileMembers(upload),
    files: files.length > 0 ? (Object.fromEntries(files) as object) : undefined,
  };
  // `formats` says JSON already.
  const isImplied = method === 'GET' || contentType === 'application/json';
  return {
    ...asAction({ ...relation, name }, described),
    verb: method,
    isForm: method !== 'GET' && !upload,
    contentType: isImplied ? undefined : contentType,
  };
}

/** The params in the shape of the request's body; `null` where there is no value yet. */
function paramsOf(form: Form, values: JsonObject | undefined): Bag {
  const params: Bag = {};
  for (const field of form.fields) {
    const path = form.method === 'GET' ? [field.name] : field.name.split('.');
    setAt(params, path, valueOf(field, values) ?? null);
  }
  return params;
}
