import { choicesOf, selection, textOf, valueOf, YES_OR_NO } from '../formats/model-helpers.js';
import type { Problem } from '../model/failure.js';
import { takesFile, type Action, type Field, type Form } from '../model/form.js';
import type { Json } from '../model/json.js';
import { attributes, h, type Markup, type Part } from './markup.js';
import { about } from './page.js';

/** Writes the forms of one page, and gives each control its own id. */
export class FormView {
  #ids = 0;

  /** Those of a resource's actions that need no input, each as one button. */
  buttons(actions: readonly Action[], owner: string): Markup[] {
    return actions.flatMap((action) => {
      const { form, values } = action;
      const isFixed = (it: Field): boolean =>
        it.type === 'hidden' || (form.type === 'hard' && valueOf(it, values) !== undefined);
      // An edit or a search with nothing filled in would be of no use.
      const mayOmit = form.method === 'POST' || form.method === 'DELETE';
      if (form.upload || form.relation.requiredHeaders) return [];
      if (!form.fields.every((it) => isFixed(it) || (mayOmit && !it.required))) return [];
      const bare = { ...form, description: undefined, fields: form.fields.filter(isFixed) };
      return this.form({ ...action, form: bare }, undefined, `${form.title}: ${owner}`);
    });
  }

  /** An action as a form. `problem` is what was wrong with it the last time. */
  form(
    { form, href, values, headers = {} }: Action,
    problem?: Problem,
    label = form.title,
  ): Markup {
    const { name, title, method, upload } = form;
    const raw: Field = {
      name: 'file',
      title: 'File',
      type: 'file',
      valueType: 'unknown',
      required: true,
      multiple: false,
      ...upload,
    };
    const fields = upload ? [raw] : form.fields;
    const faults = new Map<Field | undefined, string[]>();
    for (const { field: at = '', message } of problem?.violations.length
      ? problem.violations
      : problem
        ? [{ message: problem.detail }]
        : []) {
      const field = fields.find((it) => it.type !== 'hidden' && `${at}.`.startsWith(`${it.name}.`));
      faults.set(field, [...(faults.get(field) ?? []), message]);
    }

    const isSearch = method === 'GET';
    const hasHeaders = Object.keys(headers).length > 0;
    const needsHeaders = Object.keys(headers).some(
      (it) => it !== 'If-Match' || form.requiresIfMatch,
    );
    const needsScript = !isSearch && (method !== 'POST' || needsHeaders || upload !== undefined);
    const own = {
      name,
      class: `${name}${isSearch ? ' ui-search' : ''}`,
      rel: form.relation.name,
      'aria-label': label,
      action: href,
      method: isSearch ? 'GET' : 'POST',
      enctype: !upload && fields.some(takesFile) && 'multipart/form-data',
      'data-method': !isSearch && method,
      'data-headers': hasHeaders && JSON.stringify(headers),
      'data-accept': headers.Accept,
      'data-raw': upload !== undefined,
      'data-retry': problem !== undefined,
    };
    const controls = fields.map((it) => this.#field(it, valueOf(it, values), form, faults.get(it)));
    // A search is an ordinary navigation, which cannot send headers.
    const asked = !isSearch && form.relation.requiredHeaders?.map((it) => this.#header(it));
    return h`<form${attributes(own)}>${about(form.description)}<p class="ui-fault" role="alert">${faults.get(undefined)?.join('; ')}</p>${controls}${asked}<button${attributes({ disabled: needsScript, 'data-scripted': needsScript })}>${title}</button>${needsScript && h`<noscript>This needs JavaScript.</noscript>`}</form>`;
  }

  /** It has no `name`, so it is not in the body. It may be left blank, as a proxy may set it. */
  #header(name: string): Markup {
    const id = `ui-${++this.#ids}`;
    return h`<div><label for="${id}">${name} <span class="ui-soft">(header)</span></label><input id="${id}" type="text" data-header="${name}" autocomplete="off"></div>`;
  }

  #field(field: Field, value: Json | undefined, form: Form, faults: string[] = []): Part {
    const { name, title, type, required } = field;
    const text = value === undefined || value === null ? undefined : textOf(value);
    if (type === 'hidden' || (form.type === 'hard' && text !== undefined)) {
      return text !== undefined && h`<input type="hidden" name="${name}" value="${text}">`;
    }
    const id = `ui-${++this.#ids}`;
    const common = {
      id,
      name,
      // What the resource has blank must not keep its other fields from being saved.
      required: required && value !== '' && value !== null,
      'aria-describedby': `${id}-fault${field.description === undefined ? '' : ` ${id}-about`}`,
      'aria-invalid': faults.length > 0 && 'true',
    };
    const isEdit = ['PUT', 'PATCH'].includes(form.method);
    const label = h`<label for="${id}">${caption(field, common.required)}</label>`;
    const rows = field.fields && form.method !== 'GET' && rowsOf(field.fields, title);
    return h`<div>${label}${control(field, value, text, common, isEdit)}${rows}${about(field.description, `${id}-about`)}<p class="ui-fault" id="${id}-fault" data-field="${name}">${faults.join('; ')}</p></div>`;
  }
}

function caption(
  { title, type, maxBytes, multiple, minItems }: Field,
  isRequired: boolean,
): Markup {
  const notes = [
    type === 'datetime-local' && 'UTC',
    maxBytes !== undefined && `up to ${sizeOf(maxBytes)}`,
  ].filter(Boolean);
  // An unticked box and an empty list are answers too.
  const isMarked =
    isRequired && (type === 'file' || (multiple ? Boolean(minItems) : type !== 'checkbox'));
  const mark = isMarked && h`<span class="ui-required" title="Required" aria-hidden="true"></span>`;
  return h`${title}${mark}${notes.length > 0 && h` <span class="ui-soft">(${notes.join(', ')})</span>`}`;
}

/** What the script edits a list of objects with, in place of its JSON. */
function rowsOf(fields: readonly Field[], title: string): Markup {
  const cells = fields.map((field) => {
    const common = { 'data-member': field.name, required: field.required };
    return h`<label><span>${caption(field, field.required)}</span>${control({ ...field, fields: undefined }, undefined, undefined, common, true)}</label>`;
  });
  return h`<div class="ui-rows" role="group" aria-label="${title}" hidden><template><div class="ui-entry" role="group">${cells}<button type="button" class="ui-quiet" data-row="remove">Remove</button></div></template><button type="button" class="ui-quiet" data-row="add">Add a row</button></div>`;
}

function sizeOf(bytes: number): string {
  const unit = Math.min(2, Math.floor(Math.log2(bytes || 1) / 10));
  return `${Math.floor((bytes / 1024 ** unit) * 10) / 10} ${['bytes', 'KiB', 'MiB'][unit]}`;
}

function control(
  field: Field,
  value: Json | undefined,
  text: string | undefined,
  common: Parameters<typeof attributes>[0],
  isEdit: boolean,
): Markup {
  const {
    name,
    type,
    multiple,
    required,
    placeholder,
    minLength: minlength,
    maxLength: maxlength,
  } = field;
  if (type === 'file')
    return h`<input${attributes({ ...common, type, multiple, accept: field.accept?.join(',') })}>`;

  // A box can only say yes or no, so a boolean that may be left unsaid is a choice.
  const isBox =
    type === 'checkbox' && !multiple && (typeof value === 'boolean' || (required && !isEdit));
  if (isBox) {
    const box = attributes({
      ...common,
      type,
      value: 'true',
      required: false,
      checked: text === 'true',
    });
    return h`<input type="hidden" name="${name}" value="false"><input${box}>`;
  }
  const choices =
    choicesOf(field, value) ?? (type === 'checkbox' && !multiple ? YES_OR_NO : undefined);
  if (choices) {
    const selected = selection(value);
    const options = choices.map(
      (it) =>
        h`<option${attributes({ value: String(it.value), selected: selected.includes(String(it.value)) })}>${it.title}</option>`,
    );
    const blank =
      !multiple && !(required && selected.length > 0) && h`<option value="">\u2014</option>`;
    return h`<select${attributes({ ...common, multiple, required: multiple ? Boolean(field.minItems) : common.required })}>${blank}${options}</select>`;
  }
  if (multiple || field.valueType === 'object') {
    const entry = field.fields && Object.fromEntries(field.fields.map((it) => [it.name, null]));
    const example = JSON.stringify(multiple ? [entry ?? '…'] : {});
    return h`<textarea${attributes({ ...common, rows: 3, placeholder: `JSON: ${example}` })}>\n${text}</textarea>`;
  }
  // An input would silently lose the line breaks of its value.
  if (type === 'textarea' || /[\r\n]/.test(text ?? '')) {
    return h`<textarea${attributes({ ...common, rows: 4, placeholder, minlength, maxlength })}>\n${text}</textarea>`;
  }

  const { min, max, pattern } = field;
  const isStepped = ['number', 'range', 'datetime-local'].includes(type);
  const limits = {
    min,
    max,
    step: isStepped && (field.step ?? 'any'),
    minlength,
    maxlength,
    pattern,
  };
  return h`<input${attributes({ ...common, type, value: text, placeholder, ...limits })}>`;
}
