import type { Action, Bag, Document, Field } from './document.js';
import {
  bag,
  bags,
  control,
  link,
  text,
  texts,
  traitsIn,
  typed,
  within,
  type Place,
} from './reading.js';

/** Reads a Siren entity. */
export function readSiren(
  {
    class: classes,
    title,
    properties,
    entities,
    links,
    linkTemplates,
    actions,
    ...extensions
  }: Bag,
  place: Place,
): Document {
  const inner = bags(entities);
  const templates = bags(linkTemplates).map(({ template, ...rest }): Bag => ({
    ...rest,
    href: template,
    templated: true,
  }));
  return {
    data: bag(properties),
    classes: texts(classes),
    title: text(title),
    links: [...bags(links), ...templates, ...inner].flatMap(({ rel, ...rest }) =>
      link(rest, texts(rel), place),
    ),
    actions: bags(actions).flatMap((it) => readAction(it, place)),
    embedded: inner
      .filter((it) => it.href === undefined)
      .map(({ rel, ...rest }) => ({ rels: texts(rel), document: readSiren(rest, within(place)) })),
    extensions,
  };
}

function readAction({ name, method, type, fields, ...rest }: Bag, place: Place): Action[] {
  if (typeof name !== 'string' || typeof rest.href !== 'string') return [];
  const contentType = text(type) ?? 'application/x-www-form-urlencoded';
  return [
    {
      ...control(rest, place),
      name,
      method: text(method)?.toUpperCase() ?? 'GET',
      contentType,
      hard: false,
      nests: false,
      fields: bags(fields).flatMap((it) => readField(it, place)),
    },
  ];
}

function readField(
  { name, title, type: given, value, required, ...extensions }: Bag,
  place: Place,
): Field[] {
  if (typeof name !== 'string') return [];
  const type = text(given) ?? 'text';
  const field = {
    name,
    title: text(title),
    type,
    required: required === true,
    fixed: false,
    optionsHref: text(extensions.optionsHref),
    ...traitsIn(
      extensions,
      bags(extensions.fields).flatMap((it) => readField(it, within(place))),
    ),
    extensions,
  };
  if (!Array.isArray(value)) return [{ ...field, value: typed(value, type, extensions.multiple) }];
  const choices = bags(value);
  const selected = choices.filter((it) => it.selected).map((it) => it.value);
  const options = choices.map((it) => ({ value: it.value, title: text(it.title) }));
  return [
    {
      ...field,
      ...(type === 'checkbox' && { multiple: true }),
      options,
      value: type === 'checkbox' && selected.length > 0 ? selected : selected[0],
    },
  ];
}
