import type { Action, Field } from '../model/form.js';
import type { Link } from '../model/link.js';
import type { Controls } from '../model/representation.js';
import { each, extensions, join, json, members, more, prepared } from './json-text.js';
import { fileMembers, templateMembers, withNeeds } from './model-helpers.js';

/*
 * Links and actions as plain objects, for formats whose specification has no place for them:
 * { rel, title, method, href, contentType, fields, values }.
 */

const OWN = ['rel', 'method', 'href', 'contentType', 'fields', 'values', 'headers', 'describedby'];

function fieldObject(field: Field): object {
  const { required, multiple, fields } = field;
  return {
    ...field,
    required: required || undefined,
    multiple: multiple || undefined,
    fields: fields?.map(fieldObject),
  };
}

const linkText = prepared(
  ({ name, title, type, deprecated, extensions: extra }: Link['relation']) => ({
    head: `{${members({ rel: name, title, method: 'GET' })},"href":"`,
    tail: `"${more(members({ type, deprecated, ...extensions(extra, OWN) }))}}`,
  }),
);

const formText = prepared((form: Action['form']) => {
  const { name, title, description, method, contentType, fields, upload, relation } = form;
  const rest = {
    description,
    contentType,
    fields: fields.map(fieldObject),
    ...fileMembers(upload),
    deprecated: relation.deprecated,
  };
  return {
    head: `{${members({ rel: name, title, method })},"href":"`,
    tail: `",${members({ ...rest, ...extensions(relation.extensions, OWN) })}}`,
  };
});

function linkObject(link: Link): string {
  const { head, tail } = linkText(link.relation);
  return head + link.href + withNeeds(tail, link);
}

function actionObject(action: Action): string {
  const { head, tail } = formText(action.form);
  const { href, values } = action;
  return (
    head + href + withNeeds(values ? `${tail.slice(0, -1)},${members({ values })}}` : tail, action)
  );
}

/** The actions, the templates, and the links that `keeps` accepts, with commas between. */
export function controlObjects(
  { links, actions, templates = [] }: Controls,
  keeps: (link: Link) => boolean,
): string {
  const plain = each(links, (link) => (keeps(link) ? linkObject(link) : ''));
  const templated = each(templates, (it) =>
    json({ rel: it.relation.name, method: 'GET', ...templateMembers(it) }),
  );
  return join(join(plain, each(actions, actionObject)), templated);
}
