import type { CanActivate } from '@nestjs/common';
import type { CarriedKey } from '../decorators/carried.decorator.js';
import type { ListPaths, PageKeys } from '../decorators/result-options.js';
import type { TransitionContext } from '../decorators/transition.decorator.js';
import { hal } from '../formats/hal/hal.js';
import { halForms } from '../formats/hal/hal-forms.js';
import { han } from '../formats/han/han.js';
import { siren } from '../formats/siren.js';
import { toChoices } from '../forms/shape.js';
import type { Format } from '../model/format.js';
import type { ApiInfo, Envelope } from '../model/representation.js';
import { withoutYielded } from '../model/yielding.js';
import type { CarryKey } from '../negotiation/carried-keys.js';
import type { RelsOptions } from '../registry/relations.js';
import type { Class } from '../support/types.js';
import { absoluteUrl } from '../support/url.js';
import { titleCase } from '../support/words.js';

/** What `translate` is told. */
export interface TranslationContext extends TransitionContext {
  /** From `Accept-Language`, such as `de-CH`; `undefined` if the caller names none. */
  readonly language: string | undefined;
}

/** What `HypermediaModule.forRoot` takes. */
export interface HypermediaOptions {
  /** Default: `[han(), siren(), hal(), halForms()]`. */
  formats?: readonly Format[];
  /**
   * The name of the format for callers that accept anything. Default: `'json'`, the untouched Nest
   * response.
   */
  defaultFormat?: string;
  /** What the API says about itself. The version defaults to `'1.0'`. */
  api?: Partial<ApiInfo>;
  /** The path of an index that links every top-level collection. Default: none. */
  entryPoint?: string;
  /** For the controller of the entry point and the reference, such as the app's own `Public()`. */
  decorators?: readonly ClassDecorator[];
  /** Turns custom rels into URIs and CURIEs. Default: bare names. */
  rels?: RelsOptions;
  /**
   * Guards that are free of side effects, and so may be asked whether to offer a transition. No
   * other guard is ever asked.
   */
  guards?: readonly Class<CanActivate>[];
  /** The origin and path prefix of all links. Default: from the request. */
  baseUrl?: string;
  /** Reads `Forwarded` and `X-Forwarded-Proto`, `-Host`, `-Port` and `-Prefix`. */
  trustProxy?: boolean;
  /** The default of each transition's `result`. It applies wherever a result has that shape. */
  result?: string | ListPaths;
  /** The defaults of each transition's `pageKeys`. */
  pageKeys?: PageKeys;
  /**
   * Levels of embedding. A caller picks with `?depth=`, and the members of a list are at 0. Default:
   * `{ default: 3, max: 10 }`.
   */
  depth?: { default?: number; max?: number };
  /**
   * Embeds less rather than send a larger body. Rules may run again for each level that is tried, and
   * plain JSON is not limited. Default: no limit.
   */
  maxBytes?: number;
  /** Gives ETags to lists, and to resources without `version`, too. */
  etag?: boolean;
  /** Translates titles and labels. `undefined` keeps the text. */
  translate?: (text: string, context: TranslationContext) => string | undefined;
  /** The languages that `translate` has, the default first. It then gets one of these. */
  languages?: readonly string[];
  /**
   * Serves reference pages, an ALPS profile and the forms' JSON Schemas, and links them from each
   * response. `true` means the path `/reference`.
   */
  reference?: boolean | string;
  /**
   * `false`: rules only decide what is offered, and the handlers' own checks answer. No loader is
   * needed, and none is called but for `@Current()`. Default: `true`.
   */
  enforce?: boolean;
  /** `false`: nothing is guessed from source text, names of keys or trial calls. Default: `true`. */
  guess?: boolean;
  /**
   * Whether Fastify's `onSend` hooks, or Express middleware around `res.send`, hide data. `false`: they
   * run once, on the final body. `true`: what they make of plain JSON is the data. Default: as `true`,
   * but for those that a guess clears.
   */
  hooksHideData?: boolean;
  /** Has whatever the boot would warn of stop it, such as a rule that nothing enforces. */
  strict?: boolean;
  /**
   * Handles a request that neither asks for nor sends a hypermedia format as without the module: no
   * 406, no coercion, no reserved query keys and no limits. Declared rules and added headers still apply.
   */
  transparent?: boolean;
  /**
   * In the forms of a list's members and of embedded resources, a longer list of choices is a link.
   * Default: no limit.
   */
  maxInlineChoices?: number;
  /**
   * Query keys that each link and form repeats when the request had them, and that the app's validation
   * never sees. `@Carried` reads one, and `represent` sets one.
   */
  carry?: Readonly<Record<string, CarriedKey>>;
  /** Lets `?fields=a,b` keep only these properties of the top resources. */
  sparseFields?: boolean;
  /** Logs, at Nest's level `debug`, why each transition is not offered. For development. */
  debug?: boolean;
  /** Puts stack traces and causes in error bodies. For development. */
  exposeErrors?: boolean;
}

/** The options, with their defaults. */
export interface Settings extends HypermediaOptions, Pick<Envelope, 'curie'> {
  readonly formats: readonly Format[];
  readonly defaultFormat: string;
  readonly api: ApiInfo;
  readonly depth: { readonly default: number; readonly max: number };
  readonly carriedKeys: readonly CarryKey[];
  /** Whether any format reads XML. */
  readonly readsXml: boolean;
}

/** Fills in the defaults. */
export function resolveOptions(options: HypermediaOptions): Settings {
  const {
    formats = [han(), siren(), hal(), halForms()],
    defaultFormat = 'json',
    rels,
    depth,
  } = options;
  const given = options.baseUrl || undefined;
  const baseUrl =
    given && URL.canParse(given) ? absoluteUrl(given, given)?.replace(/\/$/, '') : given;
  const max = depth?.max ?? Math.max(10, depth?.default ?? 0);
  return {
    ...options,
    formats: withoutYielded(formats),
    readsXml: withoutYielded(formats).some((it) => it.readXml !== undefined),
    carriedKeys: Object.entries(options.carry ?? {}).map(([name, key]) => ({
      name,
      title: key?.title ?? titleCase(name),
      options: key?.options && toChoices(key.options),
    })),
    defaultFormat,
    baseUrl,
    depth: { default: depth?.default ?? Math.min(3, max), max },
    api: { ...options.api, version: options.api?.version ?? '1.0' },
    curie: rels?.curie ? { name: rels.curie, base: rels.base } : undefined,
  };
}
