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
  text,
  typed,
  within,
  type Place,
} from './reading.js';

/** A template that only adds a query is a search form. */
const SEARCH = /^([^{]*)\{[?&]([\w%.,*]+)\}$/;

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
    embedded.map(({ rels, document }) => `${rels[0]} ${selfOf(document.links)}`),
  );
  const all = Object.entries(byRel).flatMap(([rel, links]) =>
    bags(links).flatMap((it) => link(it, namesOf(rel), place)),
  );
  const isSearch = (it: Link): boolean => it.templated && it.rel !== 'self' && SEARCH.test(it.href);
  const links = all.filter((it) => !isSearch(it) && !repeats.has(`${it.rels[0]} ${it.href}`));
  const self = selfOf(links);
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

const selfOf = (links: readonly Link[]): string | undefined =>
  links.find((it) => it.rel === 'self')?.href;

function readSearch(
  { rel: name, href, title, classes, headers, extensions }: Link,
  { base }: Place,
): Action {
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
    extensions,
    method: 'GET',
    contentType,
    hard: false,
    nests: false,
    fields,
  };
}

function readTemplate(
  name: string,
  { method, contentType, target, properties, ...rest }: Bag,
  self: string | undefined,
  place: Place,
): Action[] {
  const href = text(target) || self;
  if (href === undefined) return [];
  const fields = bags(properties).flatMap(readProperty);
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

function readProperty({
  name,
  prompt,
  type: given,
  value,
  required,
  readOnly,
  options,
  ...extensions
}: Bag): Field[] {
  if (typeof name !== 'string') return [];
  const type = text(given) ?? 'text';
  const field = {
    name,
    title: text(prompt),
    type,
    required: required === true,
    fixed: readOnly === true,
    extensions,
  };
  if (!isBag(options)) return [{ ...field, value: typed(value, type, extensions.multiple) }];

  const { inline, selectedValues, maxItems } = options;
  const selected: unknown[] | undefined = Array.isArray(selectedValues)
    ? selectedValues
    : undefined;
  const chosen = (maxItems === 1 ? selected?.[0] : selected) ?? (value || undefined);
  return [
    {
      ...field,
      value: chosen,
      options: Array.isArray(inline) ? choicesIn(inline, options) : undefined,
      optionsHref: text(bag(options.link).href),
      extensions: { ...extensions, options },
    },
  ];
}
