import type { CanActivate } from '@nestjs/common';
import { hal } from '../formats/hal.js';
import { halForms } from '../formats/hal-forms.js';
import { han } from '../formats/han.js';
import { siren } from '../formats/siren.js';
import type { Format } from '../model/format.js';
import type { ApiInfo, Envelope } from '../model/representation.js';
import type { Mistakes } from '../registry/mistakes.js';
import type { RelsOptions } from '../registry/relations.js';
import type { Class } from '../support/types.js';
import { quoted } from '../support/words.js';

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
  /** Turns custom rels into URIs and CURIEs. Default: bare names. */
  rels?: RelsOptions;
  /**
   * Guards that are free of side effects, and so may be asked whether to offer a transition. No
   * other guard is ever asked.
   */
  guards?: readonly Class<CanActivate>[];
  /** Puts stack traces and causes in error bodies. For development. */
  exposeErrors?: boolean;
}

/** The options, with their defaults. */
export interface Settings extends HypermediaOptions, Pick<Envelope, 'curie'> {
  readonly formats: readonly Format[];
  readonly defaultFormat: string;
  readonly api: ApiInfo;
}

const WHERE = 'HypermediaModule';
const MEDIA_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+$/;

/** Fills in the defaults, and notes what is wrong. */
export function resolveOptions(options: HypermediaOptions, mistakes: Mistakes): Settings {
  const { formats = [han(), siren(), hal(), halForms()], defaultFormat = 'json', rels } = options;
  const names = ['json', ...formats.map((format) => format.name)];
  const types = ['application/json', ...formats.flatMap((format) => format.mediaTypes)];
  for (const list of [names, types].map((it) => it.map((text) => text.toLowerCase()))) {
    for (const repeat of list.filter((it, i) => list.indexOf(it) < i)) {
      mistakes.add(`${WHERE} formats`, `two formats claim '${repeat}'.`, 'remove or rename one.');
    }
  }
  for (const type of types.filter((it) => !MEDIA_TYPE.test(it))) {
    const fix = "write it like 'application/vnd.example+json', without parameters.";
    mistakes.add(`${WHERE} formats`, `'${type}' is not a media type.`, fix);
  }
  if (!names.includes(defaultFormat)) {
    const problem = `there is no format '${defaultFormat}'.`;
    mistakes.add(`${WHERE} defaultFormat`, problem, `use one of ${quoted(names)}.`);
  }
  if (rels && !URL.canParse(rels.base)) {
    const fix = "write it like 'https://example.com/rels/'.";
    mistakes.add(`${WHERE} rels.base`, `'${rels.base}' is not an absolute URL.`, fix);
  }
  if (rels?.curie !== undefined && !/^[a-z_][\w.-]*$/i.test(rels.curie)) {
    mistakes.add(
      `${WHERE} rels.curie`,
      `'${rels.curie}' is not a prefix.`,
      "use a word, like 'shop'.",
    );
  }
  return {
    ...options,
    formats,
    defaultFormat,
    api: { ...options.api, version: options.api?.version ?? '1.0' },
    curie: rels?.curie ? { name: rels.curie, base: rels.base } : undefined,
  };
}
