import { curl } from '../formats/curl.js';
import {
  hrefOf,
  isCollection,
  isLink,
  listTitle,
  withMeta,
  withoutQuery,
} from '../formats/model-helpers.js';
import type { Failure, Trace } from '../model/failure.js';
import type { Action } from '../model/form.js';
import { withStyle } from '../model/form-style.js';
import type { Body, Format, FormatOptions } from '../model/format.js';
import type { JsonObject } from '../model/json.js';
import type { Link, LinkTemplate } from '../model/link.js';
import type {
  CollectionNode,
  Envelope,
  Representation,
  ResourceNode,
} from '../model/representation.js';
import { encodeUnsafe, encodeValue, withoutKeys, withQuery } from '../support/url.js';
import { dataView, kindName, labelOf, linkView, tableView } from './data-view.js';
import { diagramCard } from './diagram.js';
import { isOwnAction, modifierCard } from './modifiers.js';
import { FormView } from './form-view.js';
import { anchor, h, type Part } from './markup.js';
import { about, card, chips, columns, page, pageHeaders, TOKEN_FIELD } from './page.js';

const PAGING = new Map([
  ['first', '« First'],
  ['prev', '‹ Previous'],
  ['next', 'Next ›'],
  ['last', 'Last »'],
]);
/** These have their own places on a page. */
const ABOUT = ['self', 'profile', 'describedby'];

/** Pages for browsers, as `text/html`. With it, forms that other sites post are refused. */
export function html({ mediaTypes = [] }: FormatOptions = {}): Format {
  return withStyle('html', {
    name: 'html',
    mediaTypes: ['text/html', ...mediaTypes],
    write,
    writeError,
    headers: ({ request }) => pageHeaders(request.href),
    isForBrowsers: true,
  });
}

function write(representation: Representation): string {
  const { root } = representation;
  return isCollection(root)
    ? collectionPage(root, representation)
    : resourcePage(root, representation);
}

function resourcePage(node: ResourceNode, representation: Representation): string {
  const forms = new FormView();
  const state = representation.state();
  const { machine, slug } = node.kind;
  const label = labelOf(node);
  const kind =
    !label.startsWith(kindName(node)) && h`<span class="ui-soft">${kindName(node)}</span>`;
  const offered = [
    ...node.actions.map((it) => it.form.name),
    ...node.links.map((it) => it.relation.name),
  ];
  const main = [
    dataCard(withMeta(withMeta(node.data, representation.meta), node.meta)),
    embeddings(node, forms),
  ];
  const side = actionCards(node.actions.filter(isOwnAction), forms);
  const states = machine && diagramCard(machine, state, offered);
  const heading = h`<div class="ui-row"><h1>${label}</h1>${kind}${state !== undefined && h`<span class="ui-badge">${state}</span>`}</div>`;
  return page(
    representation,
    label,
    h`<article class="${slug} ui-stack">${heading}${about(node.kind.description)}${navigation(node.links, node.templates)}${columns(main, side, [states, modifierCard(representation, node.links), formatSwitch(representation, node.links)])}</article>`,
  );
}

function collectionPage(list: CollectionNode, representation: Representation): string {
  const { request, meta = {} } = representation;
  const forms = new FormView();
  const title = listTitle(request);
  const search = list.actions.find(
    (it) => isOwnAction(it) && it.form.method === 'GET' && withoutQuery(it.href) === request.href,
  );
  const {
    page: number,
    pages,
    total = list.page ? undefined : list.items.length,
  } = list.page ?? {};
  const figures = [
    total !== undefined && `${total} in all`,
    number !== undefined && `page ${number}${pages ? ` of ${pages}` : ''}`,
  ].filter(Boolean);
  const isPaging = (link: Link): boolean =>
    list.page !== undefined && PAGING.has(link.relation.name);
  const hasNeighbour = list.links.some((it) => ['prev', 'next'].includes(it.relation.name));
  const pager = list.links
    .filter(isPaging)
    .map(({ relation: { name }, href }) => anchor(href, PAGING.get(name), { rel: name }));

  const items =
    list.items.length > 0
      ? tableView(
          title,
          'item',
          list.items,
          (it) => inline(it, forms),
          (it) => forms.buttons(it.actions, labelOf(it)),
        )
      : h`<p class="ui-soft">There is nothing here.</p>`;
  const main = [
    search && h`<div class="ui-card">${forms.form(search)}</div>`,
    h`<div class="ui-card">${items}${hasNeighbour && h`<nav aria-label="Pages">${chips(pager)}</nav>`}</div>`,
    dataCard(meta),
  ];
  const side = actionCards(
    list.actions.filter((it) => it !== search && isOwnAction(it)),
    forms,
  );
  const heading = h`<div class="ui-row"><h1>${title}</h1><span class="ui-soft">${figures.join(', ')}</span></div>`;
  return page(
    representation,
    title,
    h`<div class="collection ui-stack">${heading}${about(list.kind.description)}${navigation(
      list.links.filter((it) => !isPaging(it)),
      list.templates,
    )}${columns(main, side, [modifierCard(representation, list.links), formatSwitch(representation, list.links)])}</div>`,
  );
}

function writeError(failure: Failure): Body {
  const { problem, retry, links, actions } = failure;
  const { status, title, detail, extensions, trace } = problem;
  const forms = new FormView();
  const asksForToken = status === 401;
  const back = links.map((it) =>
    it.relation.name === 'self' && failure.kind
      ? anchor(it.href, `Back to the ${kindName({ kind: failure.kind })}`, { rel: 'up' })
      : linkView(it),
  );
  const stack = (it: Trace): string =>
    [`${it.name}: ${it.message}`, ...it.stack, it.cause ? `Caused by ${stack(it.cause)}` : []]
      .flat()
      .join('\n');
  const main = [
    h`<div class="error ui-card ui-problem" role="alert"><p>${detail}</p></div>`,
    asksForToken &&
      card('Sign in', [
        h`<p>If this API takes a Bearer token, enter it. It is kept for this tab, and sent to this origin alone.</p>`,
        TOKEN_FIELD,
        h`<noscript>This needs JavaScript.</noscript>`,
      ]),
    retry && card(retry.form.title, forms.form(retry, problem)),
    dataCard(extensions),
    trace && card('Trace', h`<pre>${stack(trace)}</pre>`),
  ];
  const heading = h`<div class="ui-row"><h1>${title}</h1><span class="ui-badge">${status}</span></div>`;
  const text = page({ ...failure, asksForToken }, `${status} ${title}`, [
    heading,
    back.length > 0 && chips(back),
    columns(main, actionCards(actions, forms)),
  ]);
  return { mediaType: failure.mediaType, text };
}

function navigation(links: readonly Link[], templates: readonly LinkTemplate[] = []): Part {
  const shown = [
    ...links.filter((it) => !ABOUT.includes(it.relation.name)).map(linkView),
    ...templates.map((it) => h`<span>${it.relation.label} <code>${it.template}</code></span>`),
  ];
  return shown.length > 0 && h`<nav aria-label="Links">${chips(shown)}</nav>`;
}

function dataCard(data: JsonObject): Part {
  return Object.keys(data).length > 0 && h`<div class="ui-card">${dataView(data)}</div>`;
}

function actionCards(actions: readonly Action[], forms: FormView): Part[] {
  const isBare = ({ form }: Action): boolean =>
    !form.upload &&
    form.description === undefined &&
    form.fields.every((it) => it.type === 'hidden');
  const bare = actions.filter(isBare).map((it) => forms.form(it));
  return [
    ...actions.filter((it) => !isBare(it)).map((it) => card(it.form.title, forms.form(it))),
    bare.length > 0 && card('Actions', h`<div class="ui-row">${bare}</div>`),
  ];
}

function embeddings(node: ResourceNode, forms: FormView): Part {
  return node.embedded.map(({ relation, members }) => {
    const nodes = members.flatMap((it) => (isLink(it) ? [] : it));
    const links = members.filter(isLink).map(linkView);
    const rows =
      nodes.length > 0 &&
      tableView(relation.label, relation.name, nodes, (it) => inline(it, forms));
    return card(relation.label, [
      rows,
      links.length > 0 && chips(links),
      members.length === 0 && h`<p class="ui-soft">None.</p>`,
    ]);
  });
}

/** The forms and sub-resources of a resource that has no page to show them. */
function inline(node: ResourceNode, forms: FormView): Part {
  return [node.actions.map((it) => forms.form(it)), embeddings(node, forms)];
}

/** The same resource in each other format, and the command that fetches it. */
function formatSwitch({ request, formats }: Envelope, links: readonly Link[]): Part {
  if (request.method !== 'GET') return false;
  const href = hrefOf({ links }, 'self') ?? request.href;
  const query = encodeUnsafe(withoutKeys(request.query, ['accept']));
  const url = href.includes('?') ? href : withQuery(request.href, query);
  const others = formats
    .filter((it) => it.name !== 'html')
    .map((it) => ({
      ...it,
      command: curl('GET', url, { ...request.headers, Accept: it.mediaType }),
    }));
  const tabs = others.map(({ name, mediaType, command }) =>
    anchor(withQuery(url, `accept=${encodeValue(name)}`), name, {
      rel: 'alternate',
      type: mediaType,
      'data-href': url,
      'data-curl': command,
    }),
  );
  const documents = links.filter(
    (it) => it.relation.name === 'profile' || it.relation.name === 'describedby',
  );
  const more = documents.map(({ relation: { name }, href }) =>
    anchor(href, name === 'profile' ? 'ALPS profile' : 'What is this?', { rel: name }),
  );
  return card('Other formats', [
    chips(tabs),
    h`<pre id="ui-curl">${others[0]?.command}</pre><pre id="ui-body" class="ui-scroll" tabindex="0" hidden></pre>`,
    h`<div class="ui-row ui-spread"><button class="ui-quiet" data-copy data-scripted disabled>Copy the command</button><div class="ui-row">${more}</div></div>`,
  ]);
}
