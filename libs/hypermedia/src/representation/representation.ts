import { extrasOf } from '../decorators/represent.js';
import type { JsonObject } from '../model/json.js';
import type { Link } from '../model/link.js';
import type { Representation, ResourceNode } from '../model/representation.js';
import { textOf } from '../registry/path-template.js';
import { isObject, valueAt } from '../support/objects.js';
import { withoutKeys, withQuery } from '../support/url.js';
import { addCollectionControls, addOffer, stateOf, type ControlsDraft } from './controls.js';
import { echo, sentValues } from './echo.js';
import { pageLinks, positionKeys } from './page-links.js';
import { pairMembers } from '../result/pairing.js';
import { referenceLinks } from './reference-links.js';
import { isStateVisible } from './refusal.js';
import { addOwnLinks } from './related-links.js';
import { soleResource, type Result } from '../result/result.js';
import type { Exchange } from './exchange.js';
import { Tree, type EmbedLimits } from './tree.js';

/** The part of a representation that comes from the handler's result. */
export interface Content extends Pick<Representation, 'root' | 'meta' | 'state'> {
  readonly params: () => JsonObject;
  /** How many levels it embeds. */
  readonly depth: number;
}

/** Turns a handler's result into the neutral model. It is final once `exchange.pending` is. */
export function buildContent(result: Result, exchange: Exchange, limits: EmbedLimits): Content {
  const { source, shown, members, page } = result;
  const { returns } = exchange.transition;
  const origin = source ?? shown;
  const extras = (isObject(origin) && extrasOf(origin)) || [];
  const tree = new Tree(exchange, limits);

  let root: Representation['root'];
  let first: { source: unknown; node: ResourceNode | undefined };
  if (members) {
    const sources = pairMembers(members.source, members.shown, returns?.ids[0] ?? 'id');
    const items = members.shown.map((item, i) => tree.top(sources[i], item, true));
    const { kind } = returns ?? exchange.registry.anonymous;
    const links = page ? pageLinks(page, items.length, exchange) : [];
    const draft = { kind, items, page: page?.figures, links, actions: [], toMany: [] };
    addRequestControls(draft, exchange);
    for (const { links } of extras) addOwnLinks(draft, links, exchange);
    root = draft;
    first = { source: sources[0], node: items[0] };
  } else {
    const node = tree.top(source, shown, false);
    if (node.links[0]?.relation.name !== 'self') addRequestControls(node, exchange);
    root = node;
    first = { source, node };
  }
  tree.grow();
  (root.links as Link[]).push(...referenceLinks(root.kind, exchange));

  const metas = extras.flatMap(({ meta }) => (meta ? Object.entries(meta) : []));
  const meta =
    metas.length > 0 ? exchange.visibility.projector.json(Object.fromEntries(metas)) : undefined;
  // The app's own serializer may hide more than the class's rules do.
  const isWithheld = (name: string): boolean =>
    !returns?.embedded.has(name) &&
    valueAt(first.source, [name]) !== undefined &&
    first.node?.data[name] === undefined;
  const state = (): string | undefined => {
    const item = soleResource(result, exchange);
    if (!item || !('data' in root)) return undefined;
    const { state: source } = item.type.options;
    if (source === undefined)
      return item.type === exchange.transition.owner ? exchange.transition.to : undefined;
    const actual = stateOf(item) ?? undefined;
    const isShown = Object.values(root.data).some((it) => textOf(it) === actual);
    return actual !== undefined && (isShown || isStateVisible(actual, item, exchange))
      ? actual
      : undefined;
  };
  return {
    root,
    meta: meta as JsonObject | undefined,
    params: () => echo(exchange, isWithheld),
    state,
    depth: tree.depth,
  };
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
  return sentValues(exchange, (name) => Object.values(positionKeys(exchange)).includes(name));
}
