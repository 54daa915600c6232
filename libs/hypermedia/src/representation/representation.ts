import type { JsonObject } from '../model/json.js';
import type { Link } from '../model/link.js';
import type { Representation, ResourceNode } from '../model/representation.js';
import type { ResultContext } from '../result/context.js';
import type { ResourceReading } from '../result/resource-reading.js';
import type { Result } from '../result/result.js';
import { isStateVisible } from '../result/state-visibility.js';
import { textOf } from '../support/id-text.js';
import { withoutKeys, withQuery } from '../support/url.js';
import { addCollectionControls, addOffer, stateOf, type ControlsDraft } from './controls.js';
import { echo, sentValues } from './echo.js';
import type { Exchange } from './exchange.js';
import { addOwnLinks } from './own-links.js';
import { listUrl, pageLinks } from './page-links.js';
import { referenceLinks } from './reference-links.js';
import { Tree, type EmbedLimits } from './tree.js';

/** The part of a representation that comes from the handler's result. */
export interface Content extends Pick<Representation, 'root' | 'meta' | 'state'> {
  readonly params: () => JsonObject;
  /** How many levels it embeds. */
  readonly depth: number;
}

/** How many members of a list are handed on at a time. */
export const BATCH = 32;

/**
 * Turns a handler's result into the neutral model. It is final once `exchange.pending` is.
 *
 * @param take Is handed the first members of a list as soon as they are final. The model then lacks them.
 */
export function buildContent(
  result: Result,
  exchange: Exchange & ResultContext,
  limits: EmbedLimits,
  take?: (members: readonly ResourceNode[]) => void,
): Content {
  const { registry, transition, visibility } = exchange;
  const tree = new Tree(exchange, limits);
  let root: Representation['root'];
  let first: ResourceReading | undefined;
  if (result.kind === 'list') {
    const { paging } = result;
    const items: ResourceNode[] = [];
    let isOther = result.length > 0;
    for (let i = 0; i < result.length; i++) {
      const item = result.item(i);
      first ??= item;
      isOther &&= item.type === registry.anonymous;
      items.push(tree.top(item, true));
      // Once a member waits for a rule or for what it embeds, all later ones wait with it.
      if (take && items.length === BATCH && !exchange.pending.isWaiting && !tree.isGrowing)
        take(items.splice(0));
    }
    const { kind } = isOther ? registry.anonymous : (transition.returns ?? registry.anonymous);
    const links = paging ? pageLinks(paging, exchange) : [];
    const wholeHref = paging && listUrl(paging, exchange);
    const draft = { kind, items, page: paging?.figures, wholeHref, links, actions: [], toMany: [] };
    addRequestControls(draft, exchange);
    for (const { links } of result.extras) addOwnLinks(draft, links, exchange);
    root = draft;
  } else {
    const node = tree.top(result.item, false);
    for (const extra of result.extras)
      if (!result.item.extras.includes(extra)) addOwnLinks(node, extra.links, exchange);
    if (node.links[0]?.relation.name !== 'self') addRequestControls(node, exchange);
    [root, first] = [node, result.item];
  }
  tree.grow();
  (root.links as Link[]).push(...referenceLinks(root.kind, exchange));

  let meta = result.meta();
  for (const extra of result.extras)
    if (extra.meta) meta = { ...meta, ...visibility.meta(extra.meta) };
  return {
    root,
    meta,
    // The app's own serializer may hide more than the class's rules do.
    params: () => echo(exchange, (name) => first?.withholds(name) ?? false),
    state: () => (result.kind === 'list' ? undefined : visibleState(result.item, exchange)),
    depth: tree.depth,
  };
}

function visibleState(
  item: ResourceReading,
  exchange: Exchange & ResultContext,
): string | undefined {
  const { owner, to } = exchange.transition;
  if (!item.type.stateOf) return item.type === owner ? to : undefined;
  const state = item.isResource ? stateOf(item, exchange) : undefined;
  if (state === undefined || state === null) return undefined;
  const isShown = Object.values(item.data).some((it) => textOf(it) === state);
  return isShown || isStateVisible(state, item, exchange) ? state : undefined;
}

/**
 * For a list, and for anything else without a URL of its own: the requested URL is `self`, and on
 * a collection's route the collection's transitions are offered.
 */
function addRequestControls(draft: ControlsDraft, exchange: Exchange): void {
  const { transition, apiVersion, registry } = exchange;
  const invoked = apiVersion.offerOf(transition);
  if (transition.method === 'GET') {
    const href = withQuery(exchange.href, withoutKeys(exchange.search, exchange.unrepeated));
    draft.links.unshift({
      relation: registry.relations.named('self'),
      href,
      headers: exchange.headers,
    });
  }
  if (!transition.owner || invoked?.scope !== 'collection') return;

  // What a single resource has got already is offered anew below.
  const index = draft.links.findIndex((link) => link.relation.name === 'collection');
  if (index >= 0) draft.links.splice(index, 1);
  const current = transition.method === 'GET' ? invoked : undefined;
  if (current?.form) {
    const target = { href: exchange.href, values: filters(exchange) };
    addOffer(draft, { ...current, link: undefined }, target, true, exchange);
  }
  addCollectionControls(draft, transition.owner, exchange, current);
}

/** The current query, so that the search form starts from it. A new search starts on page 1. */
function filters(exchange: Exchange): JsonObject | undefined {
  if (exchange.search === '') return undefined;
  const { page, offset, cursor } = exchange.registry.pagingOf(exchange.transition).keys;
  return sentValues(exchange, (name) => [page, offset, cursor].includes(name));
}
