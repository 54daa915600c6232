import type { Action, Field } from '../model/form.js';
import type { LinkTemplate, Relation } from '../model/link.js';
import { FORM_TYPE } from '../platform/request-body.js';
import { perText } from '../support/memo.js';
import { absoluteUrl, encodeUnsafe } from '../support/url.js';
import { titleCase } from '../support/words.js';

/* URI templates by RFC 6570. */

const VARIABLE = String.raw`(?:\w|%[\da-f]{2})(?:\.?(?:\w|%[\da-f]{2}))*(?::[1-9]\d{0,3}|\*)?`;
const EXPRESSION = new RegExp(String.raw`^\{[+#./;?&]?${VARIABLE}(?:,${VARIABLE})*\}$`, 'i');

/** Fixed text and expressions by turns; `null` if it is no template. */
const partsOf = perText((text): string[] | null => {
  const parts = text.split(/(\{[^{}]*\})/);
  const isSound = parts.every((it, i) => (i % 2 === 1 ? EXPRESSION.test(it) : !/[{}]/.test(it)));
  return isSound && /^(?:\/(?![/\\])|https?:\/\/)/i.test(text) ? parts : null;
});

/** A user's template, absolute and encoded; `undefined` if it is none. */
export function linkTemplate(
  text: string,
  relation: Relation,
  base: string,
): LinkTemplate | undefined {
  const parts = partsOf(text);
  if (!parts) return undefined;
  const variables = parts.flatMap((it, i) => (i % 2 === 1 ? specsIn(it).map(nameOf) : []));
  const encoded = parts.map((it, i) => (i % 2 === 1 ? it : encodeFixed(it))).join('');
  const template = text.startsWith('/') ? base + encoded : encoded;
  return { relation, template, variables: [...new Set(variables)] };
}

/** The brackets of an IPv6 host have to stay. */
function encodeFixed(text: string): string {
  const [origin = ''] = /^https?:\/\/\[[\da-f:.]+\]/i.exec(text) ?? [];
  return origin + encodeUnsafe(text.slice(origin.length));
}

const specsIn = (expression: string): string[] =>
  expression.replace(/^\{[+#./;?&]?|\}$/g, '').split(',');
const nameOf = (spec: string): string =>
  new URLSearchParams(`n=${spec.replace(/[:*].*/, '')}`).get('n') ?? spec;

/** A template that only adds to a query, as a search form: all formats have those. */
export function searchOf({ relation, template }: LinkTemplate, base: string): Action | undefined {
  const [, start = '', expression] = /^([^{#]*)(\{[?&][^{}:]*\})$/.exec(template) ?? [];
  const [, query] = start.split(/\?(.*)/s);
  const href = absoluteUrl(start, base);
  if (!expression || !href || expression.startsWith('{&') === (query === undefined))
    return undefined;
  const field = (name: string): Field => ({
    name,
    title: titleCase(name),
    type: 'text',
    valueType: 'string',
    required: false,
    multiple: false,
  });
  // Clients throw a form's own query away.
  const fixed = [...new URLSearchParams(query)].map(([name, value]): Field => ({
    ...field(name),
    type: 'hidden',
    default: value,
  }));
  const open = specsIn(expression).map((it) => ({
    ...field(nameOf(it)),
    multiple: it.endsWith('*'),
  }));
  const fields = [...fixed, ...open];
  if (new Set(fields.map((it) => it.name)).size < fields.length) return undefined;
  const { name, label: title } = relation;
  return {
    form: { name, title, relation, method: 'GET', type: 'soft', contentType: FORM_TYPE, fields },
    href,
    template,
    values: undefined,
  };
}
