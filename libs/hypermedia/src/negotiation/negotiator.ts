import { NotAcceptableException } from '@nestjs/common';
import type { Format } from '../model/format.js';
import { targetOf, type HttpRequest } from '../platform/http.js';
import { hasBody, hasUnstatedLength, mediaTypeOf } from '../platform/request-body.js';
import { perText } from '../support/memo.js';
import { splitTarget } from '../support/url.js';
import { parsePreferences, type Preference } from '../support/weighted-list.js';

/** A media type on offer. Without a format it is plain JSON, which Nest sends. */
export interface Variant {
  readonly mediaType: string;
  readonly format: Format | undefined;
}

/** What a request asks for and sends. */
export interface Negotiated {
  /** `null` if nothing acceptable is on offer. */
  readonly variant: Variant | null;
  /** The format that its body is in. */
  readonly sent: Format | undefined;
  /** Whether it asks for or sends a hypermedia format. */
  readonly isHypermedia: boolean;
  /** Whether it does neither, and is to be handled as without the module. */
  readonly isTransparent: boolean;
}

interface Settings {
  readonly formats: readonly Format[];
  readonly defaultFormat: string;
  readonly transparent?: boolean;
}

const PLAIN: Variant = { mediaType: 'application/json', format: undefined };
const ANYTHING = parsePreferences('*/*');

/** Picks the media type for a request. */
export class Negotiator {
  /** The default comes first, and so wins whenever the caller has no preference. */
  readonly variants: readonly Variant[];

  /** @param versionKey The `v=` of media-type versioning, which is no parameter of any format. */
  constructor(
    private readonly settings: Settings,
    private readonly versionKey?: string,
  ) {
    const { formats, defaultFormat } = settings;
    const all: Variant[] = [
      PLAIN,
      ...formats.flatMap((format) => format.mediaTypes.map((mediaType) => ({ mediaType, format }))),
    ];
    const isDefault = (it: Variant): number => Number(nameOf(it) === defaultFormat);
    this.variants = all.sort((a, b) => isDefault(b) - isDefault(a));
  }

  /** @param mayOverride Whether `?accept=` is the library's on the request's route. */
  negotiate(request: HttpRequest, mayOverride: boolean): Negotiated {
    const target = targetOf(request);
    const override =
      mayOverride &&
      target.includes('accept=') &&
      new URLSearchParams(splitTarget(target).query).get('accept');
    const accepted = this.byHeader(request.headers.accept ?? '');
    const sent =
      request.headers['content-type'] === undefined ? undefined : this.#formatOf(request);
    const variant = override ? this.byQuery(override) : (this.#inKind(request, sent) ?? accepted);
    // A value that names no format is the app's own, unless the header asks for one.
    const isTransparent =
      this.settings.transparent === true &&
      sent === undefined &&
      !(override && this.#isNamed(variant, override)) &&
      !this.#isNamed(accepted, request.headers.accept ?? '');
    const isHypermedia = !isTransparent && (variant?.format ?? sent) !== undefined;
    return { variant: isTransparent ? PLAIN : variant, sent, isHypermedia, isTransparent };
  }

  #inKind({ method, headers }: HttpRequest, sent: Format | undefined): Variant | undefined {
    if (!sent?.answersInKind || method !== 'POST') return undefined;
    const ranges = parsePreferences(headers.accept ?? '');
    const isOpen =
      isJavaDefault(ranges) || ranges.every((it) => it.value === '*/*' && it.weight > 0);
    return isOpen ? this.variants.find((it) => it.format === sent) : undefined;
  }

  /** Whether a format was asked for, or is the default. A range such as `application/*+json` names none. */
  #isNamed(variant: Variant | null, asked: string): boolean {
    if (!variant?.format) return false;
    const isDefault = variant.format.name === this.settings.defaultFormat;
    return (
      isDefault ||
      !asked.includes('*') ||
      asked.toLowerCase().includes(variant.mediaType.toLowerCase())
    );
  }

  #formatOf(request: HttpRequest): Format | undefined {
    const type = mediaTypeOf(request.headers);
    const { format } = this.variants.find((it) => it.mediaType.toLowerCase() === type) ?? {};
    if (!format || format.isForBrowsers) return undefined;
    return hasBody(request) || hasUnstatedLength(request) ? format : undefined;
  }

  /**
   * The best variant for an `Accept` header, or `null`. A variant has the weight of the most
   * specific range that covers it; ties go to the more specific range, then the caller's order.
   */
  readonly byHeader = perText((header): Variant | null => {
    const listed = parsePreferences(header).filter(({ value }) => value.includes('/'));
    const ranges = listed.length > 0 && !isJavaDefault(listed) ? listed : ANYTHING;
    const unserved = this.variants.map((it) => this.#unserved(it, ranges));
    // No wildcard helps a caller that wants a type only in ways that cannot be served.
    const isStrict = unserved.flat().some((it) => it.weight > 0);
    const usable = isStrict ? ranges.filter((it) => !it.value.includes('*')) : ranges;
    const rated = this.variants.flatMap((variant, i) => {
      if (unserved[i]?.length) return [];
      const type = variant.mediaType.toLowerCase();
      const rating = rate(
        type,
        usable.filter((it) => it.value !== type || this.#canServe(variant, it)),
      );
      return rating && rating.weight > 0 ? { variant, ...rating } : [];
    });
    rated.sort((a, b) => b.weight - a.weight || b.precision - a.precision || a.order - b.order);
    return rated[0]?.variant ?? null;
  });

  /** The ranges that name a variant, if it can serve none of them. */
  #unserved(variant: Variant, ranges: readonly Preference[]): Preference[] {
    const named = ranges.filter((it) => it.value === variant.mediaType.toLowerCase());
    return named.some((it) => this.#canServe(variant, it)) ? [] : named;
  }

  #canServe({ format }: Variant, { parameters }: Preference): boolean {
    const own = [...parameters].filter(([name]) => `${name}=` !== this.versionKey);
    return format?.acceptsParameters?.(new Map(own)) ?? true;
  }

  /** The 406, which lists what there is. */
  notAcceptable(): NotAcceptableException {
    const available = this.variants.map((it) => it.mediaType);
    const message = `None of the accepted media types is available. Use one of: ${available.join(', ')}.`;
    return new NotAcceptableException({
      message,
      error: 'Not Acceptable',
      statusCode: 406,
      available,
    });
  }

  /** The variant for `?accept=`: a format's name, or a media type whose `+` may have become a space. */
  byQuery(value: string): Variant | null {
    const text = value.trim().toLowerCase();
    if (text.includes('/')) return this.byHeader(text.replace(/(?<=\w) (?=\w)/g, '+'));
    return this.variants.find((it) => nameOf(it).toLowerCase() === text) ?? null;
  }
}

/**
 * Java's `HttpURLConnection` lists HTML and images before the wildcard for any program that sets no `Accept`,
 * as early browsers did. Each of today's names XHTML too.
 */
function isJavaDefault(ranges: readonly Preference[]): boolean {
  const has = (type: string): boolean => ranges.some((it) => it.value === type && it.weight > 0);
  const isFiller = ({ value }: Preference): boolean =>
    /^(?:text\/html|image\/.*|\*\/\*)$/.test(value);
  return has('image/gif') && has('*/*') && ranges.every(isFiller);
}

function nameOf({ format }: Variant): string {
  return format?.name ?? 'json';
}

interface Rating {
  weight: number;
  precision: number;
  order: number;
}

/** Parameters such as `charset` and `profile` do not narrow a range: there is one variant per type. */
function rate(mediaType: string, ranges: readonly Preference[]): Rating | undefined {
  const [type] = mediaType.split('/');
  const suffix = /\+[^+]+$/.exec(mediaType)?.[0] ?? '';
  const covering = ['*/*', `${type}/*`, `${type}/*${suffix}`, mediaType];
  let best: Rating | undefined;
  ranges.forEach(({ value, weight }, order) => {
    const precision = covering.indexOf(value);
    const isBetter =
      !best || precision > best.precision || (precision === best.precision && weight > best.weight);
    if (precision >= 0 && isBetter) best = { weight, precision, order };
  });
  return best;
}
