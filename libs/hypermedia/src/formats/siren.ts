import type { Failure } from '../model/failure.js';
import type { Action, Field, Form } from '../model/form.js';
import { withStyle } from '../model/form-style.js';
import type { Body, Format, FormatOptions } from '../model/format.js';
import type { Json, JsonObject } from '../model/json.js';
import type { Link, Relation, ResourceKind } from '../model/link.js';
import type { Controls, Embedding, ResourceNode } from '../model/representation.js';
import { dataMembers, each, extensions, json, members, more, prepared } from './json-text.js';
import { writing } from './list-writer.js';
import {
  choicesOf,
  controlOf,
  fileMembers,
  isLink,
  selection,
  templateMembers,
  textOf,
  valueOf,
  withNeeds,
  withMeta,
} from './model-helpers.js';
import { problemDetails } from './problem.js';

const LINK_MEMBERS = ['rel', 'href', 'class', 'headers'];
const ACTION_MEMBERS = ['name', 'href', 'method', 'type', 'title', 'fields', 'headers'];

/** Siren, as `application/vnd.siren+json`. */
export function siren({ mediaTypes = [] }: FormatOptions = {}): Format {
  return withStyle('html', {
    name: 'siren',
    mediaTypes: ['application/vnd.siren+json', ...mediaTypes],
    write,
    writeError,
  });
}

const write = writing(
  {
    frame: (list, { meta }) => [
      `{"class":["collection"],"properties":${json({ ...meta, ...list.page })},"entities":[`,
      `]${controls(list)}}`,
    ],
    member: (node) => `{"rel":["item"],${entity(node)}}`,
  },
  (node, { meta }) => `{${entity(node, meta)}}`,
);

function writeError(failure: Failure): Body {
  const head = members({
    class: ['error'],
    title: failure.problem.title,
    properties: problemDetails(failure),
  });
  return { mediaType: failure.mediaType, text: `{${head}${controls(failure)}}` };
}

/** The members of an entity. */
function entity(node: ResourceNode, meta?: JsonObject): string {
  const start =
    kindText(node.kind).head + dataMembers(withMeta(withMeta(node.data, meta), node.meta));
  const entities =
    node.embedded.length > 0 ? `},"entities":[${each(node.embedded, subEntities)}]` : '}';
  return start + entities + controls(node);
}

function subEntities({ relation, members }: Embedding): string {
  const { rel } = linkText(relation);
  return each(members, (it) => (isLink(it) ? link(it) : `{"rel":${rel},${entity(it)}}`));
}

function controls({ actions, links, templates }: Controls): string {
  const text = `,"actions":[${each(actions, action)}],"links":[${each(links, link)}]`;
  if (!templates) return text;
  const linkTemplates = templates.map((it) => ({ rel: [it.relation.uri], ...templateMembers(it) }));
  return `${text},${members({ linkTemplates })}`;
}

function link(it: Link): string {
  const { head, tail } = linkText(it.relation);
  return head + it.href + withNeeds(tail, it);
}

function action(it: Action): string {
  const { form, href, values } = it;
  const { head, middle, tail } = formText(form);
  return head + href + withNeeds(values ? `${middle}${fieldsText(form, values)}}` : tail, it);
}

const kindText = prepared(({ slug, title }: ResourceKind) => ({
  head: `${members({ class: [slug], title })},"properties":{`,
}));

const linkText = prepared(({ uri, title, type, deprecated, extensions: extra }: Relation) => ({
  rel: json([uri]),
  head: `{"rel":${json([uri])},"href":"`,
  tail: `"${more(members({ title, type, deprecated, ...extensions(extra, LINK_MEMBERS) }))}}`,
}));

const formText = prepared((form: Form) => {
  const { name, title, method, relation } = form;
  // Without a stated type, Siren clients send a form encoding.
  const type = method === 'DELETE' && form.fields.length === 0 ? undefined : form.contentType;
  const added = {
    deprecated: relation.deprecated,
    ...extensions(relation.extensions, ACTION_MEMBERS),
  };
  const middle = `"${more(members({ type, ...fileMembers(form.upload), ...added }))}`;
  return {
    head: `{${members({ name, title, method })},"href":"`,
    middle,
    tail: `${middle}${fieldsText(form, undefined)}}`,
  };
});

function fieldsText(form: Form, values: JsonObject | undefined): string {
  if (form.fields.length === 0) return '';
  return `,"fields":${json(form.fields.map((it) => field(it, valueOf(it, values), form)))}`;
}

/** Siren has no constraints. They are added under their HTML names, which clients may ignore. */
function field(it: Field, value: Json | undefined, form: Form): object {
  const { name, title, min, max, step, minLength, maxLength, pattern, minItems, maxItems } = it;
  return {
    name,
    title,
    ...control(it, value, form),
    required: it.required || undefined,
    multiple: it.multiple || undefined,
    placeholder: it.placeholder,
    ...{ min, max, step, minLength, maxLength, pattern, minItems, maxItems },
    ...fileMembers(it),
    optionsHref: it.optionsHref,
    fields: it.fields?.map((entry) => field(entry, entry.default, form)),
  };
}

/** A value is a string, a number or a list of choices: Siren's schema allows nothing else. */
function control(
  it: Field,
  value: Json | undefined,
  form: Form,
): { type: string; value?: unknown } {
  const isFixed = it.type === 'hidden' || (form.type === 'hard' && value !== undefined);
  const isFormEncoded = form.contentType === 'application/x-www-form-urlencoded';
  const choices = isFixed ? undefined : choicesOf(it, value);
  if (choices) {
    const selected = selection(value);
    return {
      type: it.multiple ? 'checkbox' : 'radio',
      value: choices.map((choice) => ({
        value: typeof choice.value === 'boolean' ? String(choice.value) : choice.value,
        title: choice.title,
        ...(selected.includes(String(choice.value)) && {
          selected: true,
          // @siren-js/client form-encodes each choice as its `name`.
          name: isFormEncoded ? String(choice.value) : undefined,
        }),
      })),
    };
  }
  const isText = it.type === 'textarea' || (it.multiple && it.type !== 'file');
  const type = isFixed ? 'hidden' : isText ? 'text' : controlOf(it);
  if (value !== undefined && value !== null) {
    return { type, value: typeof value === 'number' ? value : textOf(value) };
  }
  // Some clients form-encode a missing value as the word `undefined`.
  return { type, value: isFormEncoded ? '' : undefined };
}
