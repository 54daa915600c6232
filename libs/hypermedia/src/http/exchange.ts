import { BadRequestException } from '@nestjs/common';
import type { Application } from '../boot/application.js';
import type { Endpoint } from '../boot/endpoint.js';
import { EXCHANGE } from '../decorators/module-check.js';
import type { Format } from '../model/format.js';
import type { RequestHeaders } from '../model/link.js';
import { baseOf } from '../negotiation/base-url.js';
import { readCarried } from '../negotiation/carried-keys.js';
import { chooseLanguage } from '../negotiation/language.js';
import type { Negotiated, Variant } from '../negotiation/negotiator.js';
import {
  setQuery,
  targetOf,
  type HttpRequest,
  type HttpResponse,
  type PlatformSerialization,
} from '../platform/http.js';
import { platformSerialization } from '../platform/plain-json.js';
import { hasBody, restoreContentType } from '../platform/request-body.js';
import type { ApiVersion } from '../registry/api-version.js';
import { asRouted } from '../registry/path-template.js';
import type { Registry } from '../registry/registry.js';
import type { Path, TransitionType } from '../registry/transitions.js';
import { Pending } from '../representation/caller.js';
import { Carry } from '../representation/carry.js';
import type { ControlsDraft } from '../representation/controls.js';
import type { Exchange } from '../representation/exchange.js';
import { versionHeaders } from '../representation/request-headers.js';
import { Translator } from '../representation/translator.js';
import type { Visibility } from '../result/visibility.js';
import type { Enforced } from '../rules/enforce.js';
import { HttpCaller } from '../rules/http-caller.js';
import type { Bag } from '../support/types.js';
import { encodeUnsafe, splitTarget } from '../support/url.js';

/** Each is looked up for each property of each member. */
const MAX_FIELDS = 200;

/** What reading a request's input has thrown. */
export interface InputFaults {
  readonly query?: Error;
  readonly body?: Error;
}

/** One request and its response. Making it negotiates the format, the version and the base URL. */
export class HttpExchange implements Exchange, Enforced {
  readonly negotiated: Negotiated;
  /** `null` if nothing acceptable is on offer. */
  readonly variant: Variant | null;
  /** `undefined` for plain JSON. */
  readonly format: Format | undefined;
  readonly mediaType: string;
  readonly registry: Registry;
  readonly apiVersion: ApiVersion;
  readonly transition: TransitionType;
  visibility: Visibility;
  readonly caller: HttpCaller;
  readonly pending = new Pending();
  /** `''` if the request names no usable host. */
  readonly base: string;
  readonly path: Path | undefined;
  params: Bag;
  readonly href: string;
  readonly search: string;
  readonly headers: RequestHeaders | undefined;
  readonly reference: string | undefined;
  /** The query string and the body as they were sent, before any format has read them. */
  readonly query: string;
  readonly body: unknown;
  readonly time = Date.now();
  depth: number;
  /** The field whose choices are asked for in place of the resource. */
  choices: string | undefined;
  /** The properties that `?fields=` asks for. */
  fields: readonly string[] | undefined;
  /** Under the `carry` option: the request's values, and what puts them into links. */
  readonly carried: ReadonlyMap<string, string> | undefined;
  carry: Carry | undefined;
  /** Set once the input has been read. */
  inputFaults: InputFaults | undefined;
  loaded: object | undefined;
  alternatives: ControlsDraft | undefined;
  /** Set once `translator` has been asked for, if the app translates. */
  translation: { translator: Translator; language: string | undefined } | undefined;

  #platformSerialization: PlatformSerialization | undefined;
  readonly #carryRefusal: Error | undefined;

  constructor(
    readonly app: Application,
    readonly endpoint: Endpoint,
    readonly request: HttpRequest,
    readonly response: HttpResponse,
  ) {
    const { negotiator, registry, settings } = app;
    const target = splitTarget(targetOf(request));
    restoreContentType(request);
    this.negotiated = negotiator.negotiate(request, endpoint.reserved.includes('accept'));
    this.variant = this.negotiated.variant;
    this.format = this.variant?.format;
    this.mediaType = this.variant?.mediaType ?? 'application/json';

    const { path, version } = app.routes.arrival(endpoint.transition.route, request);
    const base = baseOf(request, settings);
    this.registry = registry;
    this.apiVersion = registry.apiVersion(version);
    this.transition = endpoint.transition;
    this.visibility = endpoint.visibility;
    this.caller = new HttpCaller(app, this, base);
    this.base = base;
    this.path = path;
    this.params = request.params ?? {};
    this.href = base + encodeUnsafe(asRouted(target.path, path));
    this.search = encodeUnsafe(target.query);
    this.headers = versionHeaders(version, registry, this.mediaType);
    this.reference = settings.reference
      ? app.ownRoutes.url('reference', { request, base, version })
      : undefined;
    this.query = target.query;
    this.body = hasBody(request) ? request.body : undefined;
    this.depth = settings.depth.default;
    const keys = settings.carriedKeys;
    if (keys.length > 0 && !this.negotiated.isTransparent) {
      const { values, refusal } = readCarried(target.query, keys);
      this.carried = values;
      this.#carryRefusal = refusal;
      this.carry = new Carry(values, { base, registry, keys });
    }
    (request as { [EXCHANGE]?: HttpExchange })[EXCHANGE] = this;
  }

  /** A request's exchange, if one has begun. */
  static of(request: object): HttpExchange | undefined {
    return (request as { [EXCHANGE]?: HttpExchange })[EXCHANGE];
  }

  /** The query keys to leave out of `self`. */
  get unrepeated(): readonly string[] {
    return this.endpoint.unrepeated;
  }

  /** The negotiated format's own keys for paging links. */
  get pageKeys(): Format['pageKeys'] {
    return this.format?.pageKeys;
  }

  /** What the platform will do to a JSON body. It is first asked once the handler has run, or will not. */
  get platformSerialization(): PlatformSerialization {
    return (this.#platformSerialization ??= platformSerialization(this.request, this.response));
  }

  /** Whether the class's rules are all that hides data. */
  get isSerializationKnown(): boolean {
    return this.visibility.serialization.isKnown && this.platformSerialization === 'none';
  }

  /** Set if the app translates. */
  get translator(): Translator | undefined {
    const { translate, languages } = this.app.settings;
    if (!translate || this.translation) return this.translation?.translator;
    const language = chooseLanguage(
      this.carried?.get('accept-language') ?? this.request.headers['accept-language'] ?? '',
      languages,
    );
    const caller = this.caller.context;
    const context = {
      language,
      get request() {
        return caller.request;
      },
      get user() {
        return caller.user;
      },
    };
    this.translation = {
      language,
      translator: new Translator((it) =>
        this.registry.attempt('A translation', () => translate(it, context)),
      ),
    };
    return this.translation.translator;
  }

  /** Reads the library's query keys, and keeps them from the app's validation. */
  takeReservedKeys(): void {
    if (this.#carryRefusal) throw this.#carryRefusal;
    const isOurs = this.search !== '' && !this.negotiated.isTransparent;
    const query = isOurs ? this.request.query : undefined;
    const { reserved, added } = this.endpoint;
    if (isOurs && added.includes('fields') && this.app.settings.sparseFields) {
      const names = new URLSearchParams(this.query)
        .getAll('fields')
        .flatMap((it) => it.split(',', MAX_FIELDS));
      const asked = names
        .map((it) => it.trim())
        .filter(Boolean)
        .slice(0, MAX_FIELDS);
      if (asked.length > 0) this.fields = asked;
    }
    if (!query || !reserved.some((key) => Object.hasOwn(query, key))) return;
    const kept = Object.entries(query).filter(([key]) => !reserved.includes(key));
    setQuery(this.request, Object.fromEntries(kept));

    const { depth, choices } = query;
    if (choices !== undefined && reserved.includes('choices'))
      this.choices = typeof choices === 'string' ? choices : '';
    if (depth === undefined || depth === '' || !reserved.includes('depth')) return;
    if (typeof depth === 'string' && /^\d+$/.test(depth)) {
      this.depth = Math.min(Number(depth), this.app.settings.depth.max);
    } else if (this.format || this.endpoint.takesDepth) {
      throw new BadRequestException([
        { field: 'depth', message: 'depth must be a whole number, 0 or more' },
      ]);
    }
  }
}
