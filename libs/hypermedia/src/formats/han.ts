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
  ResourceKind,
  ResourceNode,
} from '../model/representation.js';
import { perText } from '../support/memo.js';
import { setAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { dataMembers, each, extensions, join, json, members, more, prepared } from './json-text.js';
import { fileMembers, isCollection, isLink, valueOf } from './model-helpers.js';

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
    han_version: '1.0',
    han_spec: 'https://github.com/hopsoft/han/tree/v1.0',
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
  const transitions = writerFor(mediaType).transitions(failure);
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
  const writer = writerFor(mediaType);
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

/** Each action names the negotiated type, so each type has its own prepared text. */
class HanWriter {
  constructor(private readonly mediaType: string) {}

  readonly resource = (node: ResourceNode): string => {
    let transitions = this.transitions(node);
    for (const { members } of node.embedded) {
      transitions = join(transitions, each(members.filter(isLink), this.link));
    }
    const start = `${kindText(node.kind).head}${dataMembers(node.data)}},"transitions":[${transitions}`;
    if (!node.meta && node.embedded.length === 0) return `${start}],"custom":{}}`;
    const embedded = each(node.embedded, this.embedding);
    const meta = members(extensions(node.meta, embedded ? ['embedded'] : []));
    return `${start}],"custom":{${join(meta, embedded && `"embedded":{${embedded}}`)}}}`;
  };

  transitions({ links, actions }: Controls): string {
    return join(each(links, this.link), each(actions, this.action));
  }

  /** HAN has no links: a link is a hard GET. */
  private readonly link = ({ relation, href, headers }: Link): string => {
    const { head, tail } = this.linkText(relation);
    return head + href + (headers ? this.tail(asAction(relation), {}, headers) : tail);
  };

  private readonly action = ({ form, href, values, headers }: Action): string => {
    const { head, tail, fixed } = this.formText(form);
    return (
      head + href + (values || headers ? this.tail(fixed, paramsOf(form, values), headers) : tail)
    );
  };

  private readonly embedding = ({ relation, members }: Embedding): string => {
    const nodes = each(members, (member) => (isLink(member) ? '' : this.resource(member)));
    if (nodes === '' && members.length > 0) return '';
    return `${json(relation.name)}:${relation.many ? `[${nodes}]` : nodes}`;
  };

  private readonly linkText = prepared((relation: Relation) => ({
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
  private tail({ verb, contentType, added }: Fixed, params: Bag, needed?: RequestHeaders): string {
    const headers = { Accept: this.mediaType, 'Content-Type': contentType, ...needed };
    return `",${members({ verbs: [verb], headers, formats: ['json'], params })}${more(added)}}`;
  }
}

const writerFor = perText((mediaType) => new HanWriter(mediaType));
const head = (type: string, name: string): string => `{${members({ type, name })},"href":"`;
const kindText = prepared(({ name }: ResourceKind) => ({
  head: `{"name":${json(name)},"value":{`,
}));

/** What never changes about an action. */
interface Fixed {
  verb: string;
  contentType?: string;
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
