import type { Action, Choice, Field, Form } from '../../model/form.js';
import { withStyle } from '../../model/form-style.js';
import type { Format, FormatOptions } from '../../model/format.js';
import type { Json, JsonObject } from '../../model/json.js';
import { extensions, json, members, prepared } from '../json-text.js';
import {
  choicesOf,
  controlOf,
  fileMembers,
  selection,
  textOf,
  valueOf,
  withNeeds,
  YES_OR_NO,
} from '../model-helpers.js';
import { HalDocument } from './document.js';

const TEMPLATE_MEMBERS = ['title', 'method', 'contentType', 'target', 'properties', 'headers'];

/** HAL with forms, as `application/prs.hal-forms+json`. */
export function halForms({ mediaTypes = [] }: FormatOptions = {}): Format {
  const { write, writeError } = new HalDocument(template);
  return withStyle('html', {
    name: 'hal-forms',
    mediaTypes: ['application/prs.hal-forms+json', ...mediaTypes],
    write,
    writeError,
    writeChoices: (choices) => ({ mediaType: 'application/json', text: json(choices.map(option)) }),
  });
}

function template(action: Action): string {
  const { form, href, values } = action;
  const { head, tail } = formText(form);
  return head + href + withNeeds(values ? ending(form, values) : tail, action);
}

/** A template goes by its name even when alone, rather than `default`, so that the key is stable. */
const formText = prepared((form: Form) => {
  const { name, title, method, contentType, relation } = form;
  const added = {
    deprecation: relation.deprecated,
    ...extensions(relation.extensions, TEMPLATE_MEMBERS),
  };
  return {
    head: `${json(name)}:{${members({ title, method, contentType, ...fileMembers(form.upload), ...added })},"target":"`,
    tail: ending(form, undefined),
  };
});

/** A template's text after its target. */
function ending(form: Form, values: JsonObject | undefined): string {
  return `","properties":${json(form.fields.map((it) => property(it, valueOf(it, values), form)))}}`;
}

function property(field: Field, value: Json | undefined, form: Form): object {
  const { name, required, multiple, placeholder, min, max, step, minLength, maxLength } = field;
  const hasValue = value !== undefined && value !== null;
  const isHidden = field.type === 'hidden';
  // HAL-FORMS has no boolean type, and clients take a checkbox's `"false"` for true.
  const choices = isHidden
    ? undefined
    : (choicesOf(field, value) ??
      (field.optionsHref ? [] : field.type === 'checkbox' ? YES_OR_NO : undefined));
  // Clients read options on text only; a list without them is JSON text.
  const type =
    !isHidden && (choices || (multiple && field.type !== 'file')) ? 'text' : controlOf(field);
  return {
    name,
    prompt: field.title,
    type,
    required: required || undefined,
    readOnly: (form.type === 'hard' && hasValue) || undefined,
    value: hasValue && !(choices && multiple) ? textOf(value) : undefined,
    placeholder,
    ...fileMembers(field),
    ...(!multiple && { regex: field.pattern, min, max, step, minLength, maxLength }),
    ...(choices ? { options: options(field, choices, value) } : list(field, form)),
  };
}

const option = ({ title, value }: Choice): object => ({ prompt: title, value: String(value) });

function options(field: Field, choices: readonly Choice[], value: Json | undefined): object {
  const selectedValues = selection(value);
  const { optionsHref: href } = field;
  return {
    ...(href ? { link: { href, type: 'application/json' } } : { inline: choices.map(option) }),
    selectedValues: selectedValues.length > 0 || Array.isArray(value) ? selectedValues : undefined,
    minItems: field.multiple ? field.minItems : field.required ? 1 : undefined,
    maxItems: field.multiple ? field.maxItems : 1,
  };
}

/** Added members, as HAL-FORMS knows no open lists and no nesting. */
function list({ multiple, minItems, maxItems, fields }: Field, form: Form): object {
  const entries = fields?.map((entry) => property(entry, entry.default, form));
  return multiple ? { multiple, minItems, maxItems, properties: entries } : {};
}
