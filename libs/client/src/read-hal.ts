import type { Action, Bag, Document, Field, Link } from './document.js';
import {
  bag,
  bags,
  bareField,
  choicesIn,
  control,
  isBag,
  link,
  resolve,
  targetOf,
  text,
  traitsIn,
  typed,
  within,
  type Place,
} from './reading.js';

/** A template that only adds a query is a search form too, unless its rel says where it leads. */
const SEARCH = /^([^{]*)\{[?&]([\w%.,*]+)\}$/;
const NAVIGATION = /^(?:self|first|prev(?:ious)?|next|last|item|up)$/;

/** Reads a HAL resource, with the templates of HAL-FORMS if it has any. */
export function readHal(
  { _links, _embedded, _templates, ...data }: Bag,
  place: Place,
  outerCurie?: (prefix: string) => Bag | undefined,
): Document {
  const { curies: own, ...byRel } = bag(_links);
  // Of two with one name, the first counts.
  const curies = new Map(
    bags(own)
      .reverse()
      .map((it) => [it.name, it]),
  );
  const curie = (prefix: string): Bag | undefined => curies.get(prefix) ?? outerCurie?.(prefix);
  const namesOf = (rel: string): string[] => {
    const [prefix = '', ...rest] = rel.split(':');
    const href = rest.length > 0 ? text(curie(prefix)?.href) : undefined;
    return href ? [rel, href.replace('{rel}', () => rest.join(':'))] : [rel];
  };

  const embedded = Object.entries(bag(_embedded)).flatMap(([rel, members]) =>
    bags(members).map((it) => ({
      rels: namesOf(rel),
      document: readHal(it, within(place), curie),
    })),
  );
  // HAL repeats what it embeds as links. The other formats do not.
  const repeats = new Set(
    embedded.map(({ rels, document }) => `${rels[0]} ${selfOf(document.links, place)}`),
  );
  const all = Object.entries(byRel).flatMap(([rel, links]) =>
    bags(links).flatMap((it) => link(it, namesOf(rel), place)),
  );
  const isSearch = (it: Link): boolean =>
    it.templated && !NAVIGATION.test(it.rel) && SEARCH.test(it.href);
  // One with a title stands for a form, which is no link in the other formats.
  const links = all.filter(
    (it) =>
      !(isSearch(it) && it.title) && !repeats.has(`${it.rels[0]} ${targetOf(it, place.base)}`),
  );
  const self = selfOf(links, place);
  const templates = Object.entries(bag(_templates)).flatMap(([name, it]) =>
    isBag(it) ? readTemplate(name, it, self, place) : [],
  );
  return {
    data,
    classes: [],
    links,
    actions: [...all.filter(isSearch).map((it) => readSearch(it, place)), ...templates],
    embedded,
    extensions: {},
  };
}

function selfOf(links: readonly Link[], { base }: Place): string | undefined {
  const self = links.find((it) => it.rel === 'self');
  return self && targetOf(self, base);
}

function readSearch(link: Link, { base }: Place): Action {
  const { rel: name, href, title, classes, headers, requiredHeaders, extensions } = link;
  const [, url = '', variables = ''] = SEARCH.exec(href) ?? [];
  const fields = variables
    .split(',')
    .map((it) => bareField(new URLSearchParams(`n=${it.replace('*', '')}`).get('n') ?? it));
  const contentType = 'application/x-www-form-urlencoded';
  return {
    name,
    href: resolve(url, base),
    title,
    classes,
    headers,
    requiredHeaders,
    extensions,
    method: 'GET',
    contentType,
    hard: false,
    nests: false,
    fields,
    link,
  };
}

function readTemplate(
  name: string,
  { method, contentType, target, properties, ...rest }: Bag,
  self: string | undefined,
  place: Place,
): Action[] {
  const href = withoutVariables(text(target)) || self;
  if (href === undefined) return [];
  const fields = bags(properties).flatMap((it) => readProperty(it, place));
  return [
    {
      ...control({ ...rest, href }, place),
      name,
      method: text(method)?.toUpperCase() || 'GET',
      contentType: text(contentType) || 'application/json',
      hard: false,
      nests: false,
      fields,
    },
  ];
}

/** Spring leaves optional query variables in a target. */
const withoutVariables = (href: string | undefined): string | undefined =>
  href?.replace(/\{[?&][^{}]*\}/g, '');

function readProperty(
  { name, prompt, type: given, value, required, readOnly, options, ...extensions }: Bag,
  place: Place,
): Field[] {
  if (typeof name !== 'string') return [];
  const type = text(given) ?? 'text';
  const field = {
    name,
    title: text(prompt),
    type,
    required: required === true,
    fixed: readOnly === true,
    ...traitsIn(
      extensions,
      bags(extensions.properties).flatMap((it) => readProperty(it, within(place))),
    ),
    extensions,
  };
  if (!isBag(options)) return [{ ...field, value: typed(value, type, extensions.multiple) }];

  const { inline, selectedValues, minItems, maxItems } = options;
  const selected: unknown[] | undefined = Array.isArray(selectedValues)
    ? selectedValues
    : undefined;
  const chosen = (maxItems === 1 ? selected?.[0] : selected) ?? (value || undefined);
  return [
    {
      ...field,
      ...(maxItems !== 1 && traitsIn({ multiple: true, minItems, maxItems })),
      value: chosen,
      options: Array.isArray(inline) ? choicesIn(inline, options) : undefined,
      optionsHref: withoutVariables(text(bag(options.link).href)),
      extensions: { ...extensions, options },
    },
  ];
}
