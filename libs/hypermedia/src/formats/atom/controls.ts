import type { Action, Field } from '../../model/form.js';
import type { JsonObject } from '../../model/json.js';
import type { Link, Relation, RequestHeaders } from '../../model/link.js';
import type { Controls } from '../../model/representation.js';
import { choicesOf, headerEntries, textOf, valueOf } from '../model-helpers.js';
import { element } from '../xml/text.js';

/* Every `<link>` can be fetched. Atom has no place for other requests, so those are added elements. */

function headerElements(headers: RequestHeaders | undefined, relation: Relation): string {
  return headerEntries(headers, relation.requiredHeaders)
    .map(([name, value]) => element('h:header', { name, value }))
    .join('');
}

/** A link. RFC 5005 spells out `previous`. */
export function linkElement({ relation, href, headers }: Link, name = 'link'): string {
  const { uri, title, type, deprecated } = relation;
  const rel = uri === 'prev' ? 'previous' : uri;
  return element(
    name,
    { rel, href, title, type, 'h:deprecation': deprecated },
    headerElements(headers, relation),
  );
}

function fieldElement(field: Field, values: JsonObject | undefined): string {
  const { name, title, description, type, min, max, minLength, maxLength, pattern, optionsHref } =
    field;
  const value = valueOf(field, values) ?? undefined;
  const own = {
    ...{ name, title, description, type },
    value: value === undefined ? undefined : textOf(value),
    required: field.required || undefined,
    multiple: field.multiple || undefined,
    ...{ min, max, minLength, maxLength, pattern, optionsHref },
  };
  const options = choicesOf(field, value)?.map((it) =>
    element('h:option', { value: it.value, title: it.title }),
  );
  const entries = field.fields?.map((it) => fieldElement(it, undefined));
  return element('h:field', own, (options ?? entries ?? []).join(''));
}

function actionElement({ form, href, values, headers }: Action): string {
  const { name, title, description, method, fields, upload } = form;
  const content =
    headerElements(headers, form.relation) + fields.map((it) => fieldElement(it, values)).join('');
  return element(
    'h:action',
    { name, title, description, method, href, accept: upload?.accept?.join(', ') },
    content,
  );
}

/** The links, actions and templates of a feed or an entry. */
export function controlElements(
  { links, actions, templates = [] }: Controls,
  linkName?: string,
): string {
  return [
    ...links.map((it) => linkElement(it, linkName)),
    ...actions.map(actionElement),
    ...templates.map(({ relation, template }) =>
      element('h:template', { rel: relation.uri, template }),
    ),
  ].join('');
}
