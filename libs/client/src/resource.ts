import type { Action, Document, Field, Link, Snapshot } from './document.js';
import { encode, searchUrl } from './encode.js';
import { DocumentError, HypermediaError, NotOfferedError } from './errors.js';
import { bag, choicesIn, isBag, parseJson, resolve, shortName, targetOf } from './reading.js';
import { request, send, type Origin } from './request.js';
import { withoutIfMatch, type RequestOptions } from './transport.js';

/** What `submit` takes. */
export interface SubmitOptions extends RequestOptions {
  /** The method for a plain HAL link, which does not say. */
  method?: string;
  /** `false` writes whatever has changed since the resource was read. */
  ifMatch?: boolean;
}

/** Those of some things that go by a name: exactly if any does, else by its short form. */
function named<T>(all: readonly T[], name: string, namesOf: (it: T) => readonly string[]): T[] {
  const exact = all.filter((it) => namesOf(it).includes(name));
  return exact.length > 0
    ? exact
    : all.filter((it) => namesOf(it).some((own) => shortName(own) === name));
}

/** The rels that a page has its members under. */
export function itemRels(page: Resource<unknown>): string[] {
  const rels = Object.keys(page.embedded);
  const isList = rels.length === 1 || isBag(bag(page.data).page);
  return isList && !page.can('item') ? rels : ['item'];
}

/** A resource, the same whichever format carried it. `T` is the type of its data, which is not checked. */
export class Resource<T = Record<string, unknown>> {
  readonly data: T;
  readonly links: readonly Link[];
  readonly actions: readonly Action[];
  /** By the short name of the rel. */
  readonly embedded: Readonly<Record<string, readonly Resource[] | undefined>>;
  /** Siren's classes, or HAN's name in kebab-case. */
  readonly classes: readonly string[];
  readonly title: string | undefined;
  /** The members that have no place here, as they came. */
  readonly extensions: Readonly<Record<string, unknown>>;
  /** Its `self` link, if it has one. */
  readonly url: string | undefined;
  /** Those of the response. An embedded resource has neither. */
  readonly status: number | undefined;
  readonly etag: string | undefined;
  readonly #members: { rels: string[]; resource: Resource }[];
  readonly #document: Document;
  readonly #origin: Origin;

  /** Use a `Client`, or `parse`. */
  constructor(document: Document, origin: Origin) {
    const { transport, url } = (this.#origin = origin);
    this.#document = document;
    this.data = document.data as T;
    this.links = document.links;
    this.actions = document.actions;
    this.classes = document.classes;
    this.title = document.title;
    this.extensions = document.extensions;
    const self = this.link('self');
    this.url = self && targetOf(self, url);
    this.status = origin.status;
    this.etag = origin.etag;
    this.#members = document.embedded.map(({ rels, document: it }) => ({
      rels,
      resource: new Resource(it, { transport, url }),
    }));
    const embedded = Object.create(null) as Record<string, Resource[]>;
    for (const { rels, resource } of this.#members)
      (embedded[shortName(rels[0] ?? '')] ??= []).push(resource);
    this.embedded = embedded;
  }

  /** Itself, for a name that generated types do not know, such as a link of the app's own. */
  get untyped(): Resource {
    return this as Resource;
  }

  /** The first link with a rel. */
  link(rel: string): Link | undefined {
    const searches = this.actions.flatMap((it) => it.link ?? []);
    return named([...this.links, ...searches], rel, (it) => it.rels)[0];
  }

  /** The action with a name. */
  action(name: string): Action | undefined {
    return named(this.actions, name, (it) => [it.name])[0];
  }

  /** The links, actions and embedded resources that have a class. */
  withClass(name: string): { links: Link[]; actions: Action[]; embedded: Resource[] } {
    const has = (it: { classes: readonly string[] }): boolean => it.classes.includes(name);
    return {
      links: this.links.filter(has),
      actions: this.actions.filter(has),
      embedded: this.#members.map((it) => it.resource).filter(has),
    };
  }

  /** Whether an action, a link or an embedded resource of this name is on offer. */
  can(name: string): boolean {
    return Boolean(this.action(name) ?? this.link(name) ?? this.#embedded(name)[0]);
  }

  /** The URL that `follow` would read, or that of the embedded resource; `undefined` if there is none. */
  href(rel: string, variables?: object): string | undefined {
    const [member] = variables ? [] : this.#embedded(rel);
    const [link, search] = [this.link(rel), this.action(rel)];
    if (member) return member.url;
    return search?.method === 'GET' && (variables ?? !link)
      ? searchUrl(search, variables ?? {}, this.#origin.url)
      : link && targetOf(link, this.#origin.url, variables);
  }

  /** Itself as plain JSON, without the client and its credentials. `Client.restore` reads it. */
  snapshot(): Snapshot {
    return {
      document: this.#document,
      url: this.#origin.url,
      status: this.status,
      etag: this.etag,
    };
  }

  /** The resource under a rel, with no request if it is embedded. `variables` fill a template or a search. */
  async follow<U = Record<string, unknown>>(
    rel: string,
    variables?: object,
    options: RequestOptions = {},
  ): Promise<Resource<U>> {
    const [member] = variables ? [] : this.#embedded<U>(rel);
    if (member) return member;
    const link = this.link(rel);
    const search = this.action(rel);
    if (search?.method === 'GET' && (variables ?? !link))
      return this.submit(rel, variables, options);
    if (link) return this.#get(link, variables, options);
    const searches = this.actions.filter((it) => it.method === 'GET').map((it) => it.name);
    throw new NotOfferedError(`rel '${rel}'`, [
      ...new Set([...this.links.map((it) => it.rel), ...Object.keys(this.embedded), ...searches]),
    ]);
  }

  /** All resources under a rel: the embedded ones, then the linked ones. */
  async *all<U = Record<string, unknown>>(
    rel: string,
    options: RequestOptions = {},
  ): AsyncGenerator<Resource<U>> {
    const members = this.#embedded<U>(rel);
    yield* members;
    const seen = new Set(members.map((it) => it.url));
    for (const link of named(this.links, rel, (it) => it.rels)) {
      if (!seen.has(targetOf(link, this.#origin.url)))
        yield await this.#get<U>(link, undefined, options);
    }
  }

  /** This page, and each that `next` leads to. */
  async *pages(options: RequestOptions = {}): AsyncGenerator<Resource<T>> {
    const seen = new Set([this.url]);
    yield this;
    for (let next = this.link('next'); next;) {
      if (seen.size === seen.add(targetOf(next, this.#origin.url)).size) return;
      const page = await this.#get<T>(next, undefined, options);
      yield page;
      next = page.link('next');
    }
  }

  /**
   * The members of a collection, over all its pages: those under `item`, else under its one embedded rel. A
   * page of Spring Data REST has a rel for each subclass.
   */
  async *items<U = Record<string, unknown>>(
    options: RequestOptions = {},
  ): AsyncGenerator<Resource<U>> {
    for await (const page of this.pages(options))
      for (const rel of itemRels(page)) yield* page.all<U>(rel, options);
  }

  /** The choices of an action's field, with a request if the form links to them. */
  async choices(
    name: string,
    field: string,
    options: RequestOptions = {},
  ): Promise<NonNullable<Field['options']>> {
    const { fields = [], headers = {} } = this.action(name) ?? {};
    const found = fields.find((it) => it.name === field);
    if (!found)
      throw new NotOfferedError(
        `field '${field}' of '${name}'`,
        fields.map((it) => it.name),
      );
    if (found.options ?? !found.optionsHref) return found.options ?? [];
    const { transport, url: base } = this.#origin;
    const url = resolve(found.optionsHref ?? '', base);
    const list = parseJson(
      (await send(transport, 'GET', { url }, withoutIfMatch(headers), options)).source,
    );
    if (!Array.isArray(list)) throw new DocumentError(`The choices at ${url} are no list in JSON.`);
    return choicesIn(list, bag(found.extensions.options));
  }

  /** Reads it again. */
  refresh(options?: RequestOptions): Promise<Resource<T>> {
    return this.follow<T>('self', undefined, options);
  }

  /** Sends an action with these values over the form's own, and resolves to the resulting resource. */
  async submit<U = T>(
    name: string,
    values: object = {},
    options: SubmitOptions = {},
  ): Promise<Resource<U>> {
    const found = this.action(name);
    // A templated link is not for searching if the caller names another method.
    const isLink = !found || (found.link && /^(?!get$)./i.test(options.method ?? ''));
    const offered = isLink ? this.#linkAsAction(name, options.method) : found;
    const contentType = new Headers(options.headers).get('Content-Type') ?? offered.contentType;
    const action = { ...offered, contentType };
    const { method, href } = action;
    const headers: Record<string, string> = { ...action.headers };
    // A tag is about this resource. It says nothing of another, nor of what a POST adds to a collection.
    const isOwn =
      method === 'POST'
        ? href.startsWith(`${this.url?.split('?')[0]}/`) && !this.can('item')
        : href === this.url;
    if (method !== 'GET' && isOwn && this.etag?.startsWith('"') && options.ifMatch !== false)
      headers['If-Match'] ??= this.etag;
    // The route may insist on the header.
    if (options.ifMatch === false && 'If-Match' in headers) headers['If-Match'] = '*';

    const encoded = await encode(
      action,
      values,
      { ...this.embedded, ...this.data },
      this.#origin.url,
    );
    const result = new Resource<U>(
      ...(await request(this.#origin.transport, method, encoded, headers, options)),
    );
    const isGone = method === 'DELETE' && href === this.url;
    const isEmpty = result.status === 204 && method !== 'GET';
    return isEmpty && !isGone && this.url ? this.follow<U>('self', undefined, options) : result;
  }

  #linkAsAction(name: string, method: string | undefined): Action {
    const link = this.link(name);
    if (!link)
      throw new NotOfferedError(
        `action '${name}'`,
        this.actions.map((it) => it.name),
      );
    if (!method)
      throw new HypermediaError(
        `'${name}' is a link, which has no method. Follow it, or pass \`method\`.`,
      );
    return {
      ...link,
      href: targetOf(link, this.#origin.url),
      name,
      method: method.toUpperCase(),
      contentType: this.#origin.transport?.contentType ?? 'application/json',
      hard: false,
      nests: false,
      fields: [],
    };
  }

  #embedded<U>(rel: string): Resource<U>[] {
    return named(this.#members, rel, (it) => it.rels).map((it) => it.resource as Resource<U>);
  }

  async #get<U>(
    link: Link,
    variables: object | undefined,
    options: RequestOptions,
  ): Promise<Resource<U>> {
    const { transport, url } = this.#origin;
    const target = targetOf(link, url, variables);
    return new Resource<U>(
      ...(await request(transport, 'GET', { url: target }, link.headers, options)),
    );
  }
}
