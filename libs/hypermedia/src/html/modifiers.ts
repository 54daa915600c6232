import { hrefOf } from '../formats/model-helpers.js';
import type { Action } from '../model/form.js';
import type { Link } from '../model/link.js';
import type { Envelope } from '../model/representation.js';
import { encodeUnsafe, encodeValue, withoutKeys, withQuery } from '../support/url.js';
import { anchor, h, type Part } from './markup.js';
import { card, chips } from './page.js';

/** The form that advertises the modifiers is left out, as each page has a card for them. */
export const isOwnAction = ({ form, template }: Action): boolean =>
  form.name !== 'modifiers' || template === undefined;

/** For each modifier, a link to this page with each of its values. */
export function modifierCard({ modifiers = [], request }: Envelope, links: readonly Link[]): Part {
  if (modifiers.length === 0 || request.method !== 'GET') return false;
  const [, carried = ''] = hrefOf({ links }, 'self')?.split('?') ?? [];
  const asked = encodeUnsafe(request.query);
  const query = [asked, withoutKeys(carried, [...new URLSearchParams(asked).keys()])]
    .filter(Boolean)
    .join('&');
  const rows = modifiers.map(({ name, title, options, value: current = '' }) => {
    const rest = withQuery(request.href, withoutKeys(query, [name]));
    const choices = [{ value: '', title: 'Default' }, ...options].map(({ value, title: text }) =>
      anchor(
        value === '' ? rest : withQuery(rest, `${encodeValue(name)}=${encodeValue(String(value))}`),
        text,
        {
          'aria-current': String(value) === current && 'true',
        },
      ),
    );
    return h`<div class="ui-row" role="group" aria-label="${title}"><span>${title}</span>${chips(choices)}</div>`;
  });
  return card('Modifiers', rows);
}
