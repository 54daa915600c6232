import type { Failure, Problem, Trace } from '../../model/failure.js';
import { withStyle } from '../../model/form-style.js';
import type { Body, Format, FormatOptions } from '../../model/format.js';
import type { CollectionNode, Envelope, Representation } from '../../model/representation.js';
import { perText } from '../../support/memo.js';
import { extensions, join, json, members } from '../json-text.js';
import { writing, type Variant } from '../list-writer.js';
import { HanWriter } from './writer.js';

/** What `han` takes. */
export interface HanOptions extends FormatOptions {
  /** Adds HAN 1.2's `request_time`, `response_time` and `duration`. No two bodies, or ETags, are then alike. */
  timing?: boolean;
  /** Adds HAN 1.2's curl `examples` to each action. */
  examples?: boolean;
}

/** HAN 1.0, as `application/vnd.han+json`. The specification names no media type of its own. */
export function han({
  mediaTypes = [],
  timing = false,
  examples = false,
}: HanOptions = {}): Format {
  const plain = perText((mediaType) => new HanWriter(mediaType, examples, false));
  const withXml = perText((mediaType) => new HanWriter(mediaType, examples, true));
  const writerFor = ({ mediaType, readsXml }: Variant): HanWriter =>
    (readsXml ? withXml : plain)(mediaType);
  return withStyle('params', {
    name: 'han',
    mediaTypes: ['application/vnd.han+json', ...mediaTypes],
    write: writing(
      {
        frame: (list, it) => frame(list, it, opening(it, [], timing), writerFor(it)),
        member: (node, variant) => writerFor(variant).resource(node),
      },
      (node, it) =>
        `{${opening(it, [], timing)},"custom":${json(it.meta ?? {})},"resource_type":"object","resource":${writerFor(it).resource(node)}}`,
    ),
    writeError: (it) => writeError(it, opening(it, errorsOf(it.problem), timing), writerFor(it)),
  });
}

/** The members that every response starts with. */
function opening(
  { api, mediaType, request, readsXml }: Envelope,
  errors: readonly object[],
  timing: boolean,
): string {
  const now = timing ? new Date() : undefined;
  return members({
    han_version: '1.0',
    han_spec: 'https://github.com/hopsoft/han/tree/v1.0',
    api_version: api.version,
    api_spec: api.docs,
    request_time: now && new Date(request.time),
    response_time: now,
    duration: now && Math.max(0, now.getTime() - request.time),
    action: {
      type: 'hard',
      name: request.title,
      href: request.href,
      verbs: [request.method],
      headers: { Accept: mediaType, ...request.headers },
      formats: readsXml && request.method !== 'GET' ? ['json', 'xml'] : ['json'],
      params: request.params(),
      rel: request.name,
    },
    errors,
  });
}

function errorsOf({ title: name, status, detail, violations, trace }: Problem): object[] {
  const inside = trace && { backtrace: trace.stack, inner_error: innerError(trace.cause) };
  const faults = violations.length > 0 ? violations : [{ message: detail }];
  return faults.map((fault, i) => ({ name, ...fault, status, ...(i === 0 && inside) }));
}

function writeError(failure: Failure, head: string, writer: HanWriter): Body {
  const transitions = writer.transitions(failure);
  const added = members(extensions(failure.problem.extensions, ['transitions']));
  const custom = join(added, transitions && `"transitions":[${transitions}]`);
  const text = `{${head},"custom":{${custom}},"resource_type":"object","resource":null}`;
  return { mediaType: failure.mediaType, text };
}

function innerError(trace: Trace | undefined): object | null {
  if (!trace) return null;
  const { name, message, stack, cause } = trace;
  return { name, message, backtrace: stack, inner_error: innerError(cause) };
}

function frame(
  root: CollectionNode,
  { meta }: Representation,
  head: string,
  writer: HanWriter,
): [string, string] {
  // A HAN list is a bare array, so its own transitions have only `custom` to go in.
  const transitions = `"transitions":[${writer.transitions(root)}]`;
  const added = { ...extensions(meta, ['transitions']), ...(root.page && { page: root.page }) };
  const custom = join(members(added), transitions);
  return [`{${head},"custom":{${custom}},"resource_type":"list","resource":[`, ']}'];
}
