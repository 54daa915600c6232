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
import { soleSubject, type Result } from '../result/result.js';
import type { Scene } from './exchange.js';
import { Tree, type Reach } from './tree.js';

/** The part of a representation that comes from the handler's result. */
export interface Content extends Pick<Representation, 'root' | 'meta' | 'state'> {
  readonly params: () => JsonObject;
  /** How many levels it embeds. */
  readonly depth: number;
}

/** Turns a handler's result into the neutral model. It is final once `scene.pending` is. */
export function buildContent(result: Result, scene: Scene, reach: Reach): Content {
  const { source, shown, members, page } = result;
  const { returns } = scene.transition;
  const origin = source ?? shown;
  const extras = (isObject(origin) && extrasOf(origin)) || [];
  const tree = new Tree(scene, reach);

  let root: Representation['root'];
  let first: { source: unknown; node: ResourceNode | undefined };
  if (members) {
    const sources = pairMembers(members.source, members.shown, returns?.ids[0] ?? 'id');
    const items = members.shown.map((item, i) => tree.top(sources[i], item, true));
    const { kind } = returns ?? scene.registry.anonymous;
    const links = page ? pageLinks(page, items.length, scene) : [];
    const draft = { kind, items, page: page?.figures, links, actions: [], toMany: [] };
    addRequestControls(draft, scene);
    for (const { links } of extras) addOwnLinks(draft, links, scene);
    root = draft;
    first = { source: sources[0], node: items[0] };
  } else {
    const node = tree.top(source, shown, false);
    if (node.links[0]?.relation.name !== 'self') addRequestControls(node, scene);
    root = node;
    first = { source, node };
  }
  tree.grow();
  (root.links as Link[]).push(...referenceLinks(root.kind, scene));

  const metas = extras.flatMap(({ meta }) => (meta ? Object.entries(meta) : []));
  const meta =
    metas.length > 0 ? scene.visibility.projector.json(Object.fromEntries(metas)) : undefined;
  // The app's own serializer may hide more than the class's rules do.
  const isWithheld = (name: string): boolean =>
    !returns?.embedded.has(name) &&
    valueAt(first.source, [name]) !== undefined &&
    first.node?.data[name] === undefined;
  const state = (): string | undefined => {
    const subject = soleSubject(result, scene);
    if (!subject || !('data' in root)) return undefined;
    const { state: source } = subject.type.options;
    if (source === undefined)
      return subject.type === scene.transition.owner ? scene.transition.to : undefined;
    const actual = stateOf(subject) ?? undefined;
    const isShown = Object.values(root.data).some((it) => textOf(it) === actual);
    return actual !== undefined && (isShown || isStateVisible(actual, subject, scene))
      ? actual
      : undefined;
  };
  return {
    root,
    meta: meta as JsonObject | undefined,
    params: () => echo(scene, isWithheld),
    state,
    depth: tree.depth,
  };
}

/**
 * For a list, and for anything else without a URL of its own: the requested URL is `self`, and on
 * a collection's route the collection's transitions are offered.
 */
function addRequestControls(draft: ControlsDraft, scene: Scene): void {
  const { transition, edition, registry } = scene;
  const invoked = edition.offerOf(transition);
  if (transition.method === 'GET') {
    const href = withQuery(scene.href, withoutKeys(scene.search, scene.unrepeated));
    draft.links.unshift({
      relation: registry.relations.named('self'),
      href,
      headers: scene.headers,
    });
  }
  if (!transition.owner || invoked?.scope !== 'collection') return;

  // What a single resource has got already is offered anew below.
  const index = draft.links.findIndex((link) => link.relation.name === 'collection');
  if (index >= 0) draft.links.splice(index, 1);
  const current = transition.method === 'GET' ? invoked : undefined;
  if (current?.form) {
    const target = { href: scene.href, values: filters(scene) };
    addOffer(draft, { ...current, link: undefined }, target, true, scene);
  }
  addCollectionControls(draft, transition.owner, scene, current);
}

/** The current query, so that the search form starts from it. A new search starts on page 1. */
function filters(scene: Scene): JsonObject | undefined {
  if (scene.search === '') return undefined;
  return sentValues(scene, (name) => Object.values(positionKeys(scene)).includes(name));
}
