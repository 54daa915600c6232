import { carriedUsers } from '../decorators/carried.decorator.js';
import type { Controller } from '../platform/routes.js';
import type { Mistakes } from '../registry/mistakes.js';
import type { Registry } from '../registry/registry.js';
import { checkResultOptions } from '../registry/result-shape.js';
import { quoted } from '../support/words.js';
import type { Settings } from './options.js';

const MEDIA_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+$/;

const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;

/** Notes what is wrong with the module's options. */
export function checkSettings(settings: Settings, mistakes: Mistakes): void {
  const { formats, defaultFormat, rels, baseUrl, depth, maxBytes, maxInlineChoices } = settings;
  const add = (option: string, problem: string, fix: string): void =>
    mistakes.add(`HypermediaModule ${option}`, problem, fix);

  const names = ['json', ...formats.map((format) => format.name)];
  const types = ['application/json', ...formats.flatMap((format) => format.mediaTypes)];
  for (const list of [names, types].map((it) => it.map((text) => text.toLowerCase()))) {
    for (const repeat of list.filter((it, i) => list.indexOf(it) < i)) {
      add('formats', `two formats claim '${repeat}'.`, 'remove or rename one.');
    }
  }
  for (const type of types.filter((it) => !MEDIA_TYPE.test(it))) {
    add(
      'formats',
      `'${type}' is not a media type.`,
      "write it like 'application/vnd.example+json', without parameters.",
    );
  }
  if (!names.includes(defaultFormat)) {
    add('defaultFormat', `there is no format '${defaultFormat}'.`, `use one of ${quoted(names)}.`);
  }
  if (rels && !URL.canParse(rels.base)) {
    add(
      'rels.base',
      `'${rels.base}' is not an absolute URL.`,
      "write it like 'https://example.com/rels/'.",
    );
  }
  if (rels?.curie !== undefined && !/^[a-z_][\w.-]*$/i.test(rels.curie)) {
    add('rels.curie', `'${rels.curie}' is not a prefix.`, "use a word, like 'shop'.");
  }
  if (baseUrl !== undefined && !(URL.canParse(baseUrl) && /^https?:\/\/[^?#@]+$/.test(baseUrl))) {
    add(
      'baseUrl',
      'it is not an http(s) origin with an optional path.',
      "write it like 'https://example.com/api'.",
    );
  }
  if (!isCount(depth.default) || !isCount(depth.max) || depth.default > depth.max) {
    add(
      'depth',
      `${depth.default} and ${depth.max} are no default and maximum.`,
      'use whole numbers, with the default no larger than the maximum.',
    );
  }
  for (const { name, options } of settings.carriedKeys) {
    if (!/^[\w-]+$/.test(name) || name === 'choices' || name === '__proto__')
      add('carry', `'${name}' cannot be carried.`, 'name it with letters, digits, - and _.');
    if (options?.length === 0)
      add('carry', `'${name}' has no options.`, 'list some, or leave `options` out.');
  }
  checkResultOptions(settings, 'HypermediaModule', mistakes);
  if (maxInlineChoices !== undefined && !isCount(maxInlineChoices))
    add('maxInlineChoices', `${maxInlineChoices} is no count.`, 'use a whole number, 0 or more.');
  if (maxBytes !== undefined && !(maxBytes > 0)) {
    add('maxBytes', `${maxBytes} is no size.`, 'use a number of bytes above 0, or leave it out.');
  }
}

/** Notes each `@Carried` that could never get a value, and each route that has a carried key for its own. */
export function checkCarried(
  { carriedKeys }: Settings,
  controllers: readonly Controller[],
  { transitions }: Registry,
  mistakes: Mistakes,
): void {
  const names = carriedKeys.map((it) => it.name);
  for (const { type } of controllers) {
    for (const [member, keys] of carriedUsers.all(type)) {
      const where = `${type.name}.${member}`;
      if (!transitions.some(({ route }) => route.controller === type && route.member === member))
        mistakes.add(where, '@Carried() needs a transition.', 'add @Transition().');
      for (const key of keys.filter((it) => !names.includes(it)))
        mistakes.add(
          where,
          `@Carried names '${key}', which is not carried.`,
          `add it: forRoot({ carry: { '${key}': {} } }).`,
        );
    }
  }
  if (names.length === 0) return;
  for (const { where, inputs } of transitions) {
    for (const {
      path: [key = ''],
    } of inputs.filter((it) => it.location === 'query' && names.includes(it.path[0] ?? '')))
      mistakes.add(
        where,
        `its query has '${key}', which is carried and so never reaches it.`,
        `read it with @Carried('${key}'), or carry another key.`,
      );
  }
}
