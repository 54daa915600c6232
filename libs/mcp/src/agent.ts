import type { Bag } from '../../client/src/document.js';
import { withQuery } from '../../client/src/encode.js';
import type { Action, Link, Resource } from '../../client/src/index.js';
import { bag, isBag, takesRawFile, targetOf } from '../../client/src/reading.js';
import { checkValue } from '../../client/src/values.js';
import type { Allowance } from './allowance.js';
import type { Api } from './api.js';
import { fitted, partIn } from './cut.js';
import { Refusal, refusalOf } from './refusal.js';
import { Trip } from './trip.js';
import { isSameVersion, versionOf } from './versions.js';
import { isList, Viewer } from './view.js';

/** What says who is calling, or from where. No agent may choose those. */
const CALLERS_OWN =
  /^(?:authorization|cookie|host|origin|forwarded|via|x-forwarded-.*|x-real-ip|proxy-.*|content-.*|transfer-encoding)$/i;

/** What a tool that writes is called with. */
export interface Step {
  readonly url: string;
  readonly action: string;
  /** The type of resource that the tool is for. */
  readonly type?: string;
  readonly input?: object;
  readonly etag?: string;
  readonly headers?: Bag;
}

/** Does what an agent asks, as one caller. Each method throws a `Refusal`, or gives the result. */
export class Agent {
  readonly #viewer: Viewer;

  constructor(
    private readonly api: Api,
    private readonly allowance: Allowance,
  ) {
    this.#viewer = new Viewer(allowance, api.givenHeaders);
  }

  /** Reads a resource or a list. */
  async read(given: string | undefined, query: Bag, signal: AbortSignal): Promise<Bag> {
    checkValue('query', query);
    const url = this.#resolve(given, query);
    const part = partIn(url);
    url.hash = '';
    const resource = await new Trip(url.href, this.api, this.allowance).client.get({ signal });
    const view = this.#viewer.view(resource, resource.url ?? url.href);
    return fitted(view, url.href, this.allowance.settings.maxBytes, part);
  }

  /** Reads a resource, and sends an action if that is offered on it now. */
  async act(step: Step, signal: AbortSignal): Promise<Bag> {
    const { href } = Object.assign(this.#resolve(step.url, {}), { hash: '' });
    const trip = new Trip(href, this.api, this.allowance);
    const resource = await trip.client.get({ signal });
    const [action, types] = this.#offered(resource, step);
    checkVersion(resource, step.etag);
    const headers = this.#headersFor(action, step.headers ?? {});
    const values = withFiles(step.input ?? {}, action);

    trip.permit(action.method, action.href);
    try {
      const result = await resource.submit(action.name, values, { signal, headers });
      // An answer such as `{ message }` does not say what has become of the resource.
      const now =
        isBare(result) && !isList(resource) && action.method !== 'DELETE'
          ? await trip.client.get({ signal }).catch(() => undefined)
          : undefined;
      const view = { status: trip.written, ...this.#outcome(result, now, href) };
      return fitted(view, (now ?? result).url, this.allowance.settings.maxBytes);
    } catch (error) {
      const refusal = refusalOf(
        error,
        (it) => this.allowance.allows(types, it) && !this.#isRead(types, it),
      );
      // An error would invite the agent to do it again.
      if (trip.written !== undefined)
        return {
          status: trip.written,
          note: `It is done, but its result cannot be read: ${refusal.message}`,
        };
      if (refusal.status !== 502 || !trip.isSent) throw refusal;
      throw new Refusal(
        502,
        `${refusal.message} It may have been done: read ${href} before you try again.`,
      );
    }
  }

  /** @param now The resource at `href`, if it was read again after the action. */
  #outcome(result: Resource, now: Resource | undefined, href: string): Bag {
    const isEmpty = Object.keys({ ...result.data, ...result.embedded }).length === 0;
    if (!now) return isEmpty && result.url === undefined ? {} : this.#viewer.view(result);
    return {
      answer: isEmpty ? undefined : result.data,
      ...this.#viewer.view(now, now.url ?? href),
    };
  }

  #isRead(types: readonly string[], name: string): boolean {
    const { transitions = [] } = this.allowance.outlineOf(types) ?? {};
    return transitions.some((it) => it.rel === name && it.method === 'GET');
  }

  #resolve(given: string | undefined, query: Bag): URL {
    const { base, hasEntry } = this.api;
    const href = given || (hasEntry ? base : undefined);
    if (href === undefined) throw new Refusal(400, 'This API has no entry point. Give a `url`.');
    if (!URL.canParse(href, base)) throw new Refusal(400, '`url` is no URL.');
    const { username, password } = new URL(href, base);
    // The client would sign in with them.
    if (username || password) throw new Refusal(400, '`url` may hold no user name or password.');
    const [path = '', fragment] = href.split('#');
    const isTemplate = /\{.*\}/.test(path);
    const target = isTemplate
      ? targetOf({ href: path, templated: true } as Link, base, query)
      : withQuery(path, flat(query));
    return Object.assign(new URL(target, base), { hash: fragment ?? '' });
  }

  #offered(resource: Resource, { url, action: name, type }: Step): [Action, types: string[]] {
    const action = resource.actions.find((it) => it.name === name);
    const types = action && this.allowance.typesFor(resource, action);
    if (action && types && (type === undefined || types.includes(type))) return [action, types];

    const own = this.allowance.typesOf(resource);
    const details = {
      state: this.#viewer.stateOf(resource),
      possible: this.#viewer.possible(resource, url),
    };
    if (action?.method === 'GET')
      throw new Refusal(400, `'${name}' is a search. Use the tool read.`, details);
    if (type !== undefined && own.length > 0 && !own.includes(type))
      throw new Refusal(
        400,
        `This tool is for the type '${type}', and that URL is of '${own[0]}'.`,
        details,
      );
    if (action ?? !this.allowance.allows(type === undefined ? own : [type], name))
      throw new Refusal(
        403,
        `'${name}' is not among the actions that an agent may use here.`,
        details,
      );
    const { from } = this.allowance.toolFor(own, name)?.transition ?? {};
    const isWrongState = from && details.state !== undefined && !from.includes(details.state);
    const message = isWrongState
      ? `'${name}' needs the state ${from.join(' or ')}.`
      : `'${name}' is not offered at this URL now, or not to you.`;
    throw new Refusal(409, message, details);
  }

  /** An agent supplies only the headers that the action asks for, and that the caller has not. */
  #headersFor({ requiredHeaders = [] }: Action, given: Bag): Record<string, string> {
    const open = requiredHeaders
      .map((it) => it.toLowerCase())
      .filter((it) => !this.api.givenHeaders.includes(it) && !CALLERS_OWN.test(it));
    for (const [name, value] of Object.entries(given)) {
      if (!open.includes(name.toLowerCase()))
        throw new Refusal(400, `This action takes no header '${name}'.`);
      if (typeof value !== 'string' || !/^[ -~]*$/.test(value))
        throw new Refusal(400, `The header '${name}' has to be text in ASCII.`);
    }
    return given as Record<string, string>;
  }
}

const isBare = (it: Resource): boolean =>
  it.url === undefined && !isList(it) && Object.keys(it.embedded).length === 0;

/** The write that follows is conditional on this reading, and so on the agent's. */
function checkVersion(resource: Resource, etag: string | undefined): void {
  if (etag === undefined) return;
  const version = versionOf(resource);
  if (version === undefined) throw new Refusal(400, 'This resource has no `etag`. Leave that out.');
  if (!isSameVersion(etag.replace(/^"|"$/g, ''), version))
    throw new Refusal(
      412,
      'The resource has changed since you read it, or the `etag` is that of another URL. Nothing was done. Read it again.',
    );
}

/** A search's nested values under their dotted names. */
function flat(values: Bag, prefix = ''): Bag {
  const entries = Object.entries(values).flatMap(([key, it]) =>
    isBag(it) ? Object.entries(flat(it, `${prefix}${key}.`)) : [[prefix + key, it] as const],
  );
  return Object.fromEntries(entries);
}

function fileIn(value: unknown): Blob | undefined {
  const [, type = '', base64, data] =
    /^data:([^;,]*)[^,]*?(;base64)?,(.*)$/s.exec(String(value)) ?? [];
  if (typeof value !== 'string' || data === undefined) return undefined;
  const text = data.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  const bytes = base64
    ? Buffer.from(text, 'base64')
    : Buffer.from(text, data === text ? 'utf8' : 'latin1');
  return new Blob([bytes], { type });
}

/** The values, with a `Blob` for each data: URL that is meant for a file. */
function withFiles(input: object, action: Action): object {
  if (takesRawFile(action)) {
    const file = fileIn(bag(input).file);
    if (!file) throw new Refusal(400, '`input.file` has to be a data: URL.');
    return file;
  }
  const files = action.fields.filter((it) => it.type === 'file').map((it) => it.name);
  const convert = (value: unknown, name: string): unknown => {
    if (Array.isArray(value)) return value.map((it) => convert(it, name));
    if (!isBag(value)) return (files.includes(name) && fileIn(value)) || value;
    const members = Object.entries(value).map(([key, it]) => [
      key,
      convert(it, name ? `${name}.${key}` : key),
    ]);
    return Object.fromEntries(members) as unknown;
  };
  return files.length > 0 ? (convert(input, '') as object) : input;
}
