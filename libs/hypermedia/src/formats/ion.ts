import type { Failure } from '../model/failure.js';
import type { Action, Choice, Field } from '../model/form.js';
import { withStyle } from '../model/form-style.js';
import type { Body, Format, FormatOptions } from '../model/format.js';
import type { Json, JsonObject } from '../model/json.js';
import type { Link, Relation } from '../model/link.js';
import type { Controls, Representation, ResourceNode } from '../model/representation.js';
import type { Submission } from '../model/submission.js';
import { isArray, isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { extensions, json, members } from './json-text.js';
import {
  byRelation,
  choicesOf,
  fileMembers,
  freeName,
  hrefOf,
  isCollection,
  isLink,
  templateMembers,
  valueOf,
  withMeta,
  withoutQuery,
} from './model-helpers.js';
import { writeProblem } from './problem.js';

const MEDIA_TYPE = 'application/ion+json';

/** An object with one of these is a link or a value object, at any depth. */
const MEANINGFUL = ['href', 'value'];

/** Ion 1.0, as `application/ion+json`. */
export function ion({ mediaTypes = [] }: FormatOptions = {}): Format {
  return withStyle('ion', {
    name: 'ion',
    mediaTypes: [MEDIA_TYPE, ...mediaTypes],
    write,
    writeError,
    writeChoices: (choices) => ({ mediaType: MEDIA_TYPE, text: json(optionsOf(choices)) }),
    readBody,
  });
}

function write({ root, meta }: Representation): string {
  if (!isCollection(root)) return json(resource(root, meta));
  const collection = escape({ ...meta, ...root.page }) as Bag;
  addControls(collection, root, true);
  return json(Object.assign(collection, { value: root.items.map((item) => resource(item)) }));
}

/** Ion has no errors of its own: these are problem details, with what can be done instead. */
function writeError(failure: Failure): Body {
  const controls: Bag = {};
  addControls(controls, failure, false);
  return writeProblem(
    failure,
    Object.keys(controls).length > 0 ? members({ instead: controls }) : '',
  );
}

function resource(node: ResourceNode, meta?: JsonObject): Bag {
  const object = escape(withMeta(withMeta(node.data, meta), node.meta)) as Bag;
  for (const { relation, members } of node.embedded) {
    const values = members.map((it) => (isLink(it) ? link(it) : resource(it)));
    if (relation.many || values.length > 0)
      add(object, relation.name, relation.many ? { value: values } : values[0]);
  }
  addControls(object, node, false);
  return object;
}

/** Data keeps its meaning: `href` and `value` get a leading underscore. */
function escape(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (isArray(value)) return value.map(escape);
  const object: Bag = {};
  for (const [key, member] of Object.entries(value as JsonObject)) {
    object[MEANINGFUL.includes(key) ? freeName(key, value, MEANINGFUL) : key] = escape(member);
  }
  return object;
}

/** A member's name is its rel. If the data has the name, the member takes another and states its rel. */
function add(object: Bag, rel: string, member: Bag | undefined): void {
  const name = freeName(rel, object, MEANINGFUL);
  object[name] =
    name === rel
      ? member
      : { ...member, rel: [rel, ...((member?.rel as string[] | undefined) ?? [])] };
}

function addControls(
  object: Bag,
  controls: Controls & { toMany?: readonly Relation[] },
  isList: boolean,
): void {
  for (const [{ name, many }, links] of byRelation(controls.links, controls.toMany)) {
    const isCollectionLink =
      name === 'collection' || (isList && ['self', 'first', 'prev', 'next', 'last'].includes(name));
    const objects = links.map((it) => link(it, isCollectionLink ? ['collection'] : undefined));
    add(object, name, many || links.length > 1 ? { value: objects } : objects[0]);
  }
  for (const it of controls.templates ?? [])
    add(object, it.relation.name, { ...templateMembers(it) });
  const self = withoutQuery(hrefOf(controls, 'self') ?? '');
  for (const it of controls.actions)
    add(object, it.form.name, form(it, withoutQuery(it.href) === self, isList));
}

function link({ relation, href, headers }: Link, rel?: string[]): Bag {
  const { title: label, type, deprecated, extensions: extra } = relation;
  const own = { href, rel, label, produces: type && [type], deprecated, headers };
  return extra ? { ...extensions(extra, MEANINGFUL), ...own } : own;
}

/** A form needs a field. An action without any is a link with a method. */
function form(action: Action, isOnSelf: boolean, isList: boolean): Bag {
  const { method, title, fields, upload, relation } = action.form;
  const isEdit = isOnSelf && (method === 'PUT' || method === 'PATCH');
  const kind =
    method === 'GET'
      ? 'query-form'
      : isEdit
        ? 'edit-form'
        : isOnSelf && isList && method === 'POST'
          ? 'create-form'
          : 'form';
  const hasFields = fields.length > 0;
  const { href, headers } = action;
  return Object.assign(link({ relation, href, headers }, hasFields ? [kind] : undefined), {
    label: title,
    method,
    accepts: upload
      ? (upload.accept ?? ['*/*'])
      : hasFields && method !== 'GET'
        ? [MEDIA_TYPE, 'application/json']
        : undefined,
    maxBytes: upload?.maxBytes,
    describedby: action.describedBy && { href: action.describedBy },
    value: hasFields ? fields.map((it) => field(it, valueOf(it, action.values))) : undefined,
  });
}

const TYPES: Partial<Record<Field['type'], string>> = {
  email: 'email',
  url: 'url',
  date: 'date',
  time: 'time',
  'datetime-local': 'datetime',
  file: 'file',
};

/** Ion has no type for anything, so a field of unknown type takes that of its value or choices. */
function typeOf({ type, valueType, multiple, options }: Field, value: Json | undefined): string {
  const declared = TYPES[type] ?? valueType;
  if (declared !== 'unknown') return declared;
  const sample = (multiple && isArray(value) ? value[0] : value) ?? options?.[0]?.value ?? '';
  return isArray(sample) ? 'array' : typeof sample;
}

const optionsOf = (choices: readonly Choice[]): object => ({
  value: choices.map(({ value, title: label }) => ({ value, label })),
});

/** A value is submitted as it stands, so its keys are not escaped. */
function field(it: Field, current: Json | undefined): object {
  const value = current ?? undefined;
  const choices = choicesOf(it, value);
  const own = typeOf(it, value);
  const limits = {
    pattern: it.pattern,
    min: it.min,
    max: it.max,
    minlength: it.minLength,
    maxlength: it.maxLength,
  };
  const entries = it.fields && {
    rel: ['form'],
    value: it.fields.map((entry) => field(entry, entry.default)),
  };
  return {
    name: it.name,
    label: it.title,
    desc: it.description,
    type: it.multiple ? 'array' : own,
    value,
    placeholder: it.placeholder,
    required: it.required || undefined,
    secret: it.type === 'password' || undefined,
    visible: it.type === 'hidden' ? false : undefined,
    options: choices
      ? optionsOf(choices)
      : it.optionsHref && { href: it.optionsHref, rel: ['collection'] },
    ...(it.multiple
      ? { etype: own, eform: entries, minsize: it.minItems, maxsize: it.maxItems }
      : limits),
    ...fileMembers({ accept: it.accept, maxBytes: it.maxBytes }),
  };
}

/** The body is the values already, but for files: `{ type: 'file', mediatype, value }` in base64url. */
function readBody(body: Json, { fields }: Submission): JsonObject {
  if (!isObject(body)) return body as unknown as JsonObject;
  const asUrl = (it: unknown): unknown =>
    isObject(it) && typeof it.value === 'string'
      ? `data:${typeof it.mediatype === 'string' ? it.mediatype : ''};base64,${it.value}`
      : it;
  const values: Bag = { ...body };
  for (const { name } of fields.filter(
    (it) => it.type === 'file' && Object.hasOwn(values, it.name),
  )) {
    const sent = values[name];
    values[name] = isArray(sent) ? sent.map(asUrl) : asUrl(sent);
  }
  return values as JsonObject;
}
