import { createHash } from 'node:crypto';
import type { ApiInfo } from '../model/representation.js';
import { anchor, attributes, h, Markup, type Part } from './markup.js';
import { SCRIPT } from './script.js';
import { STYLE } from './style.js';

/** What the frame of each page shows. */
export interface Site {
  readonly api: ApiInfo;
  readonly entryPoint: string | undefined;
  readonly reference: string | undefined;
  readonly language?: string | undefined;
  /** Whether the content has the token's field, which else is in the header. */
  readonly asksForToken?: boolean;
}

const hashOf = (text: string): string =>
  `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
const OWN_ASSETS = `style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}`;

/** The headers of a page at a URL. It may run its own style and script, and talk to its own origin alone. */
export function pageHeaders(href: string): Record<string, string> {
  // Behind a proxy, the links' origin need not be the page's. The policy has no syntax for IPv6.
  const origin = `'self' ${/^https?:\/\/[\w.:-]+(?=\/|$)/.exec(href)?.[0] ?? ''}`.trim();
  return {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': `default-src 'none'; ${OWN_ASSETS}; img-src data:; connect-src ${origin}; form-action ${origin}; base-uri 'none'; frame-ancestors 'none'`,
    'X-Content-Type-Options': 'nosniff',
    // Under `no-referrer`, which helmet sets, browsers do not say that a form is from this origin.
    'Referrer-Policy': 'same-origin',
  };
}

/** It is in no form and has no name, so no browser can put the token into a URL. The script shows it. */
export const TOKEN_FIELD = h`<div class="ui-token" hidden><label for="ui-token">Token</label><input id="ui-token" autocomplete="off" autocapitalize="off" spellcheck="false"><button type="button" data-token="use">Use</button><button type="button" class="ui-quiet" data-token="forget" hidden>Forget</button></div>`;

/** A whole page. */
export function page(
  { api, entryPoint, reference, language = 'en', asksForToken = false }: Site,
  title: string,
  content: Part,
): string {
  const name = api.title ?? 'API';
  const home = anchor(entryPoint, name, { rel: 'index' });
  return h`<!doctype html>
<html lang="${language}"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title === name ? title : `${title} · ${name}`}</title><link rel="icon" href="data:,"><style>${new Markup(STYLE)}</style></head>
<body><header class="ui-top"><nav aria-label="API">${home}${!asksForToken && TOKEN_FIELD}${reference && anchor(reference, 'Reference')}</nav></header>
<main tabindex="-1">${content}</main><script type="module">${new Markup(SCRIPT)}</script></body></html>`
    .text;
}

/** A description, if there is one. */
export function about(text: string | undefined, id?: string): Part {
  return text !== undefined && h`<p${attributes({ class: 'ui-about', id })}>${text}</p>`;
}

/** A box with a heading. */
export function card(heading: string, content: Part): Markup {
  return h`<section class="ui-card"><h2>${heading}</h2>${content}</section>`;
}

/** A table that scrolls sideways on a narrow screen. */
export function table(label: string, head: readonly Part[], rows: Part): Markup {
  return h`<div class="ui-scroll" role="group" aria-label="${label}" tabindex="0"><table><thead><tr>${head.map((it) => h`<th scope="col">${it}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>`;
}

/** Things side by side, as many as fit. */
export function chips(items: readonly Part[]): Markup {
  return h`<ul class="ui-row ui-chips">${items.map((it) => h`<li>${it}</li>`)}</ul>`;
}

/** A main column and, if it has anything, a side one. `last` ends the main column or, on a phone, the page. */
export function columns(main: Part, side: readonly Part[], last?: Part): Markup {
  const aside = side.some(Boolean) && h`<div class="ui-stack ui-side">${side}</div>`;
  return h`<div class="ui-columns"><div class="ui-stack">${main}</div>${aside}${last && h`<div class="ui-stack">${last}</div>`}</div>`;
}
