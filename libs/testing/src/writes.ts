import { randomUUID } from 'node:crypto';
import { discard } from '../../client/src/discard.js';
import { withQuery } from '../../client/src/encode.js';
import { Client, ResponseError, type Action, type Resource } from '../../client/src/index.js';
import type { Declared, Place, TestSupport } from '../../hypermedia/src/http/test-support.js';
import type { Problem } from './problem.js';
import { isPlainHal, type Target } from './targets.js';

/** Names under which ORMs note a write. */
const STAMP = /^(?:(?:last_?)?(?:updated|modified)(?:_?(?:at|on|by|date))?|__v|version)$/i;

/** What the reading part of a crawl hands over. */
export interface Crawled {
  readonly pages: readonly { readonly target: Target; readonly resource: Resource }[];
  readonly formats: readonly string[];
  readonly headers: Record<string, string>;
  readonly signal: AbortSignal;
  readonly problems: Problem[];
  readonly unverified: string[];
}

/** Sends each edit form back untouched, and then each transition where it is not offered. */
export class Writes {
  /** Each transition is reported once, which also keeps it from doing more harm. */
  readonly #reported = new Set<string>();

  constructor(
    private readonly app: TestSupport,
    private readonly crawled: Crawled,
  ) {}

  /** Deletes come last, so that there is something left for the others. */
  async run(): Promise<void> {
    const places = this.crawled.pages.flatMap(({ target, resource }) => {
      const place = target.url.includes('?') ? undefined : this.app.at(target.url, resource.data);
      return place ? place.transitions.map((it) => ({ target, place, it })) : [];
    });
    const withForms = this.crawled.formats.filter((it) => !isPlainHal(it));
    for (const { target, place, it } of places.filter(({ it }) => it.isEdit))
      for (const format of withForms) await this.#sendBack(target, place, it, format);
    for (const isDelete of [false, true]) {
      for (const { target, it } of places)
        if (it.isAimed && (it.method === 'DELETE') === isDelete) await this.#force(target, it);
    }
  }

  async #sendBack(target: Target, place: Place, declared: Declared, format: string): Promise<void> {
    const [name = ''] = declared.names;
    const key = `broken-form ${declared.where}`;
    const before = this.#reported.has(key) ? undefined : await this.#read(target, format);
    const action = before?.action(name);
    if (!before || !action) return;
    const filled = action.fields.filter((it) => it.value !== undefined);
    const isBlank = (field: string): boolean => !filled.some((it) => it.name === field);
    // No form starts with a password or a file, and one that starts with nothing edits nothing.
    const needsSecret = declared.fields.some(
      (it) => it.required && ['password', 'file'].includes(it.type),
    );
    if (needsSecret || declared.fields.every((it) => it.type === 'hidden' || isBlank(it.name)))
      return this.#doubt(action.href);

    const again = await this.#read(target, format);
    const report = (what: string): void =>
      this.#report(
        key,
        'broken-form',
        target,
        `In ${format}, '${name}' sent back untouched ${what}.`,
      );
    try {
      const values = Object.fromEntries(filled.map((it) => [it.name, it.value]));
      const { signal } = this.crawled;
      await (again ?? before).submit(name, values, { signal, headers: this.#supplied(declared) });
    } catch (error) {
      if (error instanceof ResponseError) return report(`is refused with ${error.message}`);
    }
    const after = await this.#read(target, format);
    if (!after)
      return this.crawled.signal.aborted ? undefined : report('makes the resource unreadable');
    const [old, now, meanwhile] = [
      leavesOf(before.data),
      leavesOf(after.data),
      leavesOf(again?.data),
    ];
    const changed = [...new Set([...old.keys(), ...now.keys()])].find(
      (path) =>
        old.get(path) !== now.get(path) &&
        old.get(path) === meanwhile.get(path) &&
        !path.split('.').some((it) => STAMP.test(it) || place.volatile.includes(it)),
    );
    if (changed === undefined) return;
    report(
      `changes '${changed}' from ${old.get(changed) ?? 'nothing'} to ${now.get(changed) ?? 'nothing'}`,
    );
  }

  async #force(target: Target, declared: Declared): Promise<void> {
    const { names, method, href, fixed } = declared;
    const key = `allowed-but-not-offered ${declared.where}`;
    const { formats, headers, signal } = this.crawled;
    const page = this.#reported.has(key) ? undefined : await this.#read(target, formats[0] ?? '');
    if (!page || names.some((it) => page.can(it))) return;
    if (href === undefined) return this.#doubt(target.url);

    const values = declared.sample(
      (it) =>
        fixed[it] ?? this.#choiceFor(names, it) ?? (method === 'POST' ? undefined : page.data[it]),
    );
    const inQuery = Object.entries(values).filter(([it]) => declared.queryKeys.includes(it));
    const inBody = Object.entries(values).filter(([it]) => !declared.queryKeys.includes(it));
    const response = await fetch(withQuery(href, Object.fromEntries(inQuery)), {
      method,
      signal,
      redirect: 'manual',
      headers: merged(headers, target.headers, this.#supplied(declared), {
        Accept: target.headers.Accept ?? '*/*',
        ...(declared.requiresIfMatch && { 'If-Match': '*' }),
        ...(method !== 'GET' && { 'Content-Type': 'application/json' }),
      }),
      body: method === 'GET' ? undefined : JSON.stringify(Object.fromEntries(inBody)),
    }).catch(() => undefined);
    if (!response) return this.#doubt(href);
    await discard(response);
    const { status } = response;
    if (response.ok || status === 303) {
      const message = `'${names[0]}' is not offered, but ${method} ${href} answers ${status}.`;
      return this.#report(key, 'allowed-but-not-offered', target, message);
    }
    // The refusal may be for the made-up values, and not for the resource or the caller.
    const isMadeUp = Object.keys(values).some((it) => !(it in fixed));
    if (status >= 500 || status === 415 || (isMadeUp && [400, 422].includes(status)))
      this.#doubt(href);
  }

  /** Choices that the server loads are only in the forms that it offers. */
  #choiceFor(names: readonly string[], field: string): unknown {
    const actions = this.crawled.pages.flatMap(
      ({ resource }): readonly Action[] => resource.actions,
    );
    const fields = actions.flatMap((it) => (names.includes(it.name) ? it.fields : []));
    return fields.find((it) => it.name === field && it.options?.length)?.options?.[0]?.value;
  }

  /** A fresh value for each required header that the crawl was not given, as suits an idempotency key. */
  #supplied({ requiredHeaders }: Declared): Record<string, string> {
    const given = new Headers(this.crawled.headers);
    const missing = requiredHeaders.filter((it) => !given.has(it));
    return Object.fromEntries(missing.map((it) => [it, randomUUID()]));
  }

  async #read({ url, headers: needed }: Target, accept: string): Promise<Resource | undefined> {
    const { headers, signal } = this.crawled;
    const { origin } = new URL(url);
    const atHome: typeof fetch = (to, init) =>
      new URL(to).origin === origin
        ? fetch(to, init)
        : Promise.reject(new Error('It leads to another origin.'));
    const client = new Client(url, { accept, headers, fetch: atHome });
    return client.get({ signal, headers: { ...needed } }).catch(() => undefined);
  }

  #doubt(url: string): void {
    if (!this.crawled.unverified.includes(url)) this.crawled.unverified.push(url);
  }

  #report(key: string, kind: Problem['kind'], { url, path }: Target, message: string): void {
    this.#reported.add(key);
    this.crawled.problems.push({ kind, url, path, message });
  }
}

/** Each plain value as JSON, by a path such as `lines.0.count`. */
function leavesOf(value: unknown, path?: string): Map<string, string> {
  const members = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  if (members.length === 0)
    return new Map(path === undefined ? [] : [[path, JSON.stringify(value)]]);
  return new Map(
    members.flatMap(([key, it]) => [...leavesOf(it, path === undefined ? key : `${path}.${key}`)]),
  );
}

function merged(...all: Readonly<Record<string, string>>[]): Headers {
  const headers = new Headers();
  for (const [name, value] of all.flatMap((it) => Object.entries(it))) headers.set(name, value);
  return headers;
}
