import { NotAcceptableException } from '@nestjs/common';
import type { TransitionContext } from '../decorators/transition.decorator.js';
import type { Envelope, Invocation } from '../model/representation.js';
import {
  addLinkHeader,
  setHeader,
  targetOf,
  vary,
  type HttpRequest,
  type HttpResponse,
} from '../platform/http.js';
import { Translator } from '../representation/translator.js';
import { valueAt } from '../support/objects.js';
import { encodeUnsafe, splitTarget } from '../support/url.js';
import type { Application } from '../boot/application.js';
import { baseOf } from '../negotiation/base-url.js';
import { chooseLanguage } from '../negotiation/language.js';
import type { Variant } from '../negotiation/negotiator.js';
import type { TranslationContext } from '../boot/options.js';

/** What a request says about the response it wants, whether or not it has a route. */
export class Negotiation {
  /** `null` if nothing acceptable is on offer. */
  readonly variant: Variant | null;
  /** `''` if the request names no usable host. */
  readonly base: string;
  protected readonly path: string;
  readonly search: string;
  private readonly time = Date.now();
  /** As it was sent, before any format has read it. */
  private readonly body: unknown;
  #translator: Translator | undefined;
  #language: string | undefined;

  /** @param reserved The query keys that are the library's. */
  constructor(
    readonly app: Application,
    readonly request: HttpRequest,
    readonly response: HttpResponse,
    reserved: readonly string[],
  ) {
    const { path, query } = splitTarget(targetOf(request));
    const mayOverride = query.includes('accept=') && reserved.includes('accept');
    const override = mayOverride && new URLSearchParams(query).get('accept');
    this.variant = override
      ? app.negotiator.byQuery(override)
      : app.negotiator.byHeader(request.headers.accept ?? '');
    this.base = baseOf(request, app.settings);
    this.body = request.body;
    this.path = path;
    this.search = query;
  }

  /** The requested URL, without its query string. */
  get href(): string {
    return this.base + encodeUnsafe(this.path);
  }

  /** The 406, which lists what there is. */
  notAcceptable(): NotAcceptableException {
    const available = this.app.negotiator.variants.map((it) => it.mediaType);
    const message = `None of the accepted media types is available. Use one of: ${available.join(', ')}.`;
    return new NotAcceptableException({
      message,
      error: 'Not Acceptable',
      statusCode: 406,
      available,
    });
  }

  /** What a format needs beside the content. */
  envelope(params: Invocation['params']): Envelope {
    const { app, request, search: query, time, mediaType, body } = this;
    const { api, curie } = app.settings;
    // A HEAD has the headers of the GET, its length among them.
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    const { name, title, headers } = this.invoked;
    const hasSent = (path: readonly string[]): boolean => valueAt(body, path) !== undefined;
    const format = this.variant?.format;
    // Unknown if the app's prefix has a parameter and the request failed before it was routed.
    const documents = format?.description && app.ownRoutes.url('reference', this);
    return {
      mediaType,
      api,
      curie,
      request: { name, title, method, href: this.href, query, time, headers, params, hasSent },
      formats: app.formats,
      entryPoint: app.ownRoutes.url('index', this),
      reference: this.reference,
      description: documents === undefined ? undefined : `${documents}/formats/${format?.name}`,
      language: this.translator && this.#language,
    };
  }

  /** The URL of the reference pages, if they are served. */
  get reference(): string | undefined {
    return this.app.settings.reference ? this.app.ownRoutes.url('reference', this) : undefined;
  }

  /** The version that links lead to. */
  get version(): string | undefined {
    return undefined;
  }

  /** Sets the headers that a format adds to its responses, and returns the content type. */
  setFormatHeaders(envelope: Envelope, type: string): string {
    const format = this.variant?.format;
    const { 'Content-Type': own = type, ...headers } = format?.headers?.(envelope) ?? {};
    for (const [name, value] of Object.entries(headers)) setHeader(this.response, name, value);
    if (format?.description && envelope.description && this.base !== '')
      addLinkHeader(this.response, `<${envelope.description}>; rel="${format.description.rel}"`);
    return own;
  }

  /** The negotiated type. */
  get mediaType(): string {
    return this.variant?.mediaType ?? 'application/json';
  }

  /** Set if the app translates. */
  get translator(): Translator | undefined {
    const { translate, languages } = this.app.settings;
    if (!translate || this.#translator) return this.#translator;
    const language = (this.#language = chooseLanguage(
      this.request.headers['accept-language'] ?? '',
      languages,
    ));
    const caller = this.context;
    const context: TranslationContext = {
      language,
      get request() {
        return caller.request;
      },
      get user() {
        return caller.user;
      },
    };
    return (this.#translator = new Translator((text) => translate(text, context)));
  }

  /** Names the request headers that choose the response. */
  setVary(): void {
    const { versioning } = this.app.registry;
    vary(this.response, 'Accept');
    if (versioning && 'header' in versioning) vary(this.response, versioning.header);
  }

  /** Says which language the response is in, if it went through the translator. */
  setLanguage(): void {
    if (!this.#translator) return;
    vary(this.response, 'Accept-Language');
    // Without `languages`, only a changed text shows that the app has the caller's language.
    const isKnown = this.app.settings.languages !== undefined || this.#translator.hasTranslated;
    if (isKnown && this.#language) setHeader(this.response, 'Content-Language', this.#language);
  }

  /** Who is asking. */
  protected get context(): TransitionContext {
    return { request: this.request, user: this.request.user };
  }

  /** What the request is called, and the headers that it needs. */
  protected get invoked(): Pick<Invocation, 'name' | 'title' | 'headers'> {
    return { name: 'request', title: 'Request' };
  }
}
