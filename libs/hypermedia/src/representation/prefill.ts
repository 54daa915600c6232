import { hasToBeSent, INITIAL_VALUES, isDated, shownIn, type Shown } from '../forms/controls.js';
import type { Input } from '../forms/inputs.js';
import type { Action, Field, Form } from '../model/form.js';
import { styleOf, type FormStyle } from '../model/form-style.js';
import type { Json } from '../model/json.js';
import { isJsonType } from '../platform/request-body.js';
import type { Offer } from '../registry/offer.js';
import { perObject } from '../support/memo.js';
import { isArray } from '../support/objects.js';
import { titleCase } from '../support/words.js';
import { UNFIT } from './current-values.js';
import type { Exchange } from './exchange.js';

/* What a form starts with. Sent back untouched, an edit form has to give the resource's own values. */

type Start = Pick<Action, 'form' | 'values'>;

const groupsOf = perObject(({ prefilled }: Offer) => [
  ...new Set(prefilled.flatMap((it) => it.groups)),
]);

const hasDatedDefault = perObject((form: Form) =>
  form.fields.some((it) => isDated(it) && it.default !== undefined),
);

/** A form and its values as the negotiated format can hold them. */
export function fitted(offer: Offer, start: Start, { format }: Exchange): Start {
  const style = styleOf(format);
  const { form, values } = start;
  if (!style) return withoutUnfit(start);
  if (offer.prefilled.length === 0 && !values && !hasDatedDefault(form)) return start;
  // Ion and Collection+JSON are sent as JSON, whatever the form advertises.
  const isEncoded = (style === 'html' || style === 'params') && !isJsonType(form.contentType);
  const isText = isEncoded || format?.isForBrowsers === true;
  const shown =
    style === 'params' && !isText
      ? marked(start, unfitIn(start))
      : inControls(offer, start, style, isText);
  return style === 'params' && values ? withoutEmptyObjects(offer, shown) : shown;
}

/** @param isText Whether all values come back as text. */
function inControls(
  offer: Offer,
  { form, values }: Start,
  style: FormStyle,
  isText: boolean,
): Start {
  const initial: [name: string, value?: Json][] = unfitIn({ form, values });
  let shownValues: Record<string, Json> | undefined;
  let fields: Field[] | undefined;
  offer.transition.inputs.forEach((input, i) => {
    const field = form.fields[i] as Field;
    const { name } = field;
    const value = values && Object.hasOwn(values, name) ? values[name] : field.default;
    const shown = shownIn(style, input, value);
    const isOwn = offer.prefilled.includes(input);
    const type = isOwn && isText ? controlWhenBlank(shown) : shown.type;
    if (type !== field.type) (fields ??= [...form.fields])[i] = { ...field, type };
    if (shown.value !== value) (shownValues ??= { ...values })[name] = shown.value as Json;
    const isNoted = initial.some(([it]) => it === name);
    if (
      isOwn &&
      !isNoted &&
      (shown.isLossy ?? isLost(value, input, { style, isText, method: form.method }))
    )
      initial.push(
        value === undefined || (value === null && !input.nullable) ? [name] : [name, value],
      );
  });
  for (const group of groupsOf(offer)) {
    const name = group.path.join('.');
    if (values?.[name] === null && (form.method === 'PUT' || group.required))
      initial.push([name, null]);
  }
  return marked(
    { form: fields ? { ...form, fields } : form, values: shownValues ?? values },
    initial,
  );
}

/** The fields that start without the resource's value. Left blank, they must not erase it. */
function unfitIn({ values }: Start): [name: string][] {
  return ((values as { [UNFIT]?: string[] } | undefined)?.[UNFIT] ?? []).map((it) => [it]);
}

/** A format without a style has no hidden field, and so cannot start with empty text that would be refused. */
function withoutUnfit(start: Start): Start {
  const names = unfitIn(start).flat();
  if (names.length === 0) return start;
  const kept = Object.entries(start.values ?? {}).filter(([name]) => !names.includes(name));
  return { form: start.form, values: Object.fromEntries(kept) };
}

function marked({ form, values }: Start, initial: readonly unknown[]): Start {
  if (initial.length === 0) return { form, values };
  return {
    form: withInitialValues(form),
    values: { ...values, [INITIAL_VALUES]: JSON.stringify(initial) },
  };
}

/** A colour or a slider cannot be blank, and would make up a value. */
function controlWhenBlank({ type, value }: Shown): Field['type'] {
  if (type === 'range' && typeof value !== 'number') return 'number';
  return type === 'color' && !value ? 'text' : type;
}

/** Text that a browser may change: its line breaks, and what HTML or UTF-8 cannot carry. */
const FRAGILE = /[\r\0]|\p{Surrogate}/u;
/** Longer text is not held twice for its line feeds alone, which only a form without the script changes. */
const MAX_REPEATED = 4096;

/** Whether what comes back for an untouched field would not tell this value. */
function isLost(
  value: Json | undefined,
  input: Input,
  { style, isText, method }: { style: FormStyle; isText: boolean; method: string },
): boolean {
  const { field, hasChoices, nullable, time } = input;
  const isList = field.multiple && hasChoices;
  if (value === undefined) return isText;
  // Clients leave out what has no value, and a PUT would then replace it with none.
  const isNeeded = isText || hasToBeSent(input) || method === 'PUT';
  if (value === null) return isText || (nullable && (isNeeded || (isList && style === 'html')));
  if (isList && isArray(value))
    return isText || (style === 'html' && isNeeded && value.length === 0);
  if (typeof value === 'string') {
    const hasLines = value.length < MAX_REPEATED && value.includes('\n');
    // A browser drops the zeros that a time ends in, and text without a zone would gain one.
    if (isText && isDated(field) && time !== 'date') return true;
    return isText && (value === '' || hasLines || FRAGILE.test(value));
  }
  const becomesText = isText || style === 'html' || (style === 'flat' && typeof value === 'object');
  return becomesText && field.valueType === 'unknown';
}

const withInitialValues = perObject((form: Form): Form => {
  const field: Field = {
    name: INITIAL_VALUES,
    title: 'Initial Values',
    type: 'hidden',
    valueType: 'string',
    required: false,
    multiple: false,
  };
  return { ...form, fields: [...form.fields, field] };
});

/**
 * HAN has `null` for each param without a value. For an object whose members may all be `null`, that
 * would make the object, so one that is not there is `null` as a whole.
 */
function withoutEmptyObjects(offer: Offer, { form, values = {} }: Start): Start {
  let { fields } = form;
  const { prefilled } = offer;
  for (const group of groupsOf(offer)) {
    const members = prefilled.filter((it) => it.groups.includes(group));
    if (group.isWrapper && members.length === prefilled.length && !group.nullable) continue;
    if (members.some((it) => !it.nullable || values[it.field.name] !== undefined)) continue;
    const name = group.path.join('.');
    const within = fields.filter((it) => it.name.startsWith(`${name}.`));
    const whole = { name, title: titleCase(name), type: 'text', valueType: 'object' } as const;
    fields = fields.flatMap((it) =>
      it === within[0]
        ? { ...whole, required: false, multiple: false }
        : within.includes(it)
          ? []
          : it,
    );
  }
  return { form: fields === form.fields ? form : { ...form, fields }, values };
}
