import type { Failure, Trace } from '../model/failure.js';
import type { Action, Form } from '../model/form.js';
import type { ErrorBody, Format, FormatOptions } from '../model/format.js';
import type { JsonObject } from '../model/json.js';
import type { Link, Relation, RequestHeaders } from '../model/link.js';
import type {
  Controls,
  Embedding,
  Envelope,
  Representation,
  ResourceNode,
} from '../model/representation.js';
import { perObject } from '../support/memo.js';
import { setAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { each, extensions, join, json, members, more } from './json-text.js';
import { fileMembers, isCollection, isLink, valueOf } from './model-helpers.js';

const SPEC = { han_version: '1.0', han_spec: 'https://github.com/hopsoft/han/tree/v1.0' };
const ACTION_MEMBERS = ['type', 'name', 'href', 'verbs', 'headers', 'formats', 'params', 'rel'];

/** HAN 1.0, as `application/vnd.han+json`. The specification names no media type of its own. */
export function han({ mediaTypes = [] }: FormatOptions = {}): Format {
  return {
    name: 'han',
    mediaTypes: ['application/vnd.han+json', ...mediaTypes],
    write,
    writeError,
  };
}

/** The members that every response starts with. */
function opening({ api, mediaType, request }: Envelope, errors: readonly object[]): string {
  return members({
    ...SPEC,
    api_version: api.version,
    api_spec: api.docs,
    action: {
      type: 'hard',
      name: request.title,
      href: request.href,
      verbs: [request.method],
      headers: { Accept: mediaType, ...request.headers },
      formats: ['json'],
      params: request.params(),
      rel: request.name,
    },
    errors,
  });
}

function writeError(failure: Failure): ErrorBody {
  const { mediaType, problem } = failure;
  const { title: name, status, detail, violations, trace } = problem;
  const inside = trace && { backtrace: trace.stack, inner_error: innerError(trace.cause) };
  const faults = violations.length > 0 ? violations : [{ message: detail }];
  const errors = faults.map((fault, i) => ({ name, ...fault, status, ...(i === 0 && inside) }));
  const transitions = new HanWriter(mediaType).transitions(failure);
  const custom = join(
    members(extensions(problem.extensions, ['transitions'])),
    transitions && `"transitions":[${transitions}]`,
  );
  const text = `{${opening(failure, errors)},"custom":{${custom}},"resource_type":"object","resource":null}`;
  return { mediaType, text };
}

function innerError(trace: Trace | undefined): object | null {
  if (!trace) return null;
  const { name, message, stack, cause } = trace;
  return { name, message, backtrace: stack, inner_error: innerError(cause) };
}

function write(representation: Representation): string {
  const { root, meta, mediaType } = representation;
  const writer = new HanWriter(mediaType);
  const head = opening(representation, []);
  if (!isCollection(root)) {
    const resource = writer.resource(root);
    return `{${head},"custom":${json(meta ?? {})},"resource_type":"object","resource":${resource}}`;
  }
  // A HAN list is a bare array, so its own transitions have only `custom` to go in.
  const transitions = `"transitions":[${writer.transitions(root)}]`;
  const added = { ...extensions(meta, ['transitions']), ...(root.page && { page: root.page }) };
  const custom = join(members(added), transitions);
  const list = each(root.items, writer.resource);
  return `{${head},"custom":{${custom}},"resource_type":"list","resource":[${list}]}`;
}

class HanWriter {
  /** The headers of an action that needs no others. */
  readonly #accept: string;

  constructor(private readonly mediaType: string) {
    this.#accept = json({ Accept: mediaType });
  }

  #headers(needed: RequestHeaders | undefined, contentType?: string): string {
    if (!needed && !contentType) return this.#accept;
    return json({ Accept: this.mediaType, 'Content-Type': contentType, ...needed });
  }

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
  private readonly link = ({ relation, href, headers }: Link): string => {
    const { head, verbs, tail } = linkText(relation);
    return `${head}${href}${verbs}${this.#headers(headers)},"formats":["json"],"params":{}${tail}`;
  };

  private readonly action = ({ form, href, values, headers }: Action): string => {
    const { head, verbs, tail, blank, contentType } = formText(form);
    const params = values ? json(paramsOf(form, values)) : blank;
    return `${head}${href}${verbs}${this.#headers(headers, contentType)},"formats":["json"],"params":${params}${tail}`;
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

const formText = perObject((form: Form) => {
  const { type, method, name, title, relation, contentType, upload } = form;
  // HAN's params have no types, so files are described in added members.
  const files = form.fields
    .filter((it) => it.type === 'file' || it.encoding)
    .map((it) => [it.name, fileMembers(it)]);
  const added = {
    ...relation.extensions,
    ...fileMembers(upload),
    ...(files.length > 0 && { files: Object.fromEntries(files) as object }),
  };
  return {
    ...actionText(type, method, name, {
      ...relation,
      label: title,
      extensions: added as JsonObject,
    }),
    blank: json(paramsOf(form, undefined)),
    // `formats` says JSON already.
    contentType: method === 'GET' || contentType === 'application/json' ? undefined : contentType,
  };
});

/** The params in the shape of the request's body; `null` where there is no value yet. */
function paramsOf(form: Form, values: JsonObject | undefined): Bag {
  const params: Bag = {};
  for (const field of form.fields) {
    const path = form.method === 'GET' ? [field.name] : field.name.split('.');
    setAt(params, path, valueOf(field, values) ?? null);
  }
  return params;
}
