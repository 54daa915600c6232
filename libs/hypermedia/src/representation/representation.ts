import { extrasOf } from '../decorators/represent.js';
import type { Json, JsonObject } from '../model/json.js';
import type { Representation, ResourceNode } from '../model/representation.js';
import type { Offer } from '../registry/offer.js';
import { isObject, valueAt } from '../support/objects.js';
import { withQuery } from '../support/url.js';
import { addCollectionControls, addOffer, type ControlsDraft } from './controls.js';
import { echo } from './echo.js';
import { membersOf, pairMembers, unwrap } from './pairing.js';
import { addOwnLinks } from './related-links.js';
import type { Outcome, Scene } from './scene.js';
import { isRecord, sightingOf, subjectOf } from './subject.js';
import { Tree } from './tree.js';

/** The part of a representation that comes from the handler's result. */
export interface Content extends Pick<Representation, 'root' | 'meta'> {
  readonly params: () => JsonObject;
}

const idOf = (scene: Scene): string => scene.transition.returns?.ids[0] ?? 'id';

/** Turns a handler's result into the neutral model. */
export function buildContent(outcome: Outcome, scene: Scene): Content {
  const { source } = outcome;
  const shown = unwrap(outcome, idOf(scene));
  const origin = source ?? shown;
  const extras = (isObject(origin) && extrasOf(origin)) || [];
  const tree = new Tree(scene);
  const list = membersOf(shown);

  let root: Representation['root'];
  let first: { source: unknown; node: ResourceNode | undefined };
  if (list) {
    const sources = pairMembers(source, list, idOf(scene));
    const items = list.map((item, i) => tree.top(sources[i], item, true));
    const { kind } = scene.transition.returns ?? scene.registry.anonymous;
    const draft = { kind, items, links: [], actions: [], toMany: [] };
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

  const metas = extras.flatMap(({ meta }) => (meta ? Object.entries(meta) : []));
  const meta =
    metas.length > 0 ? scene.visibility.projector.json(Object.fromEntries(metas)) : undefined;
  // The app's own serializer may hide more than the class's rules do.
  const isWithheld = (name: string): boolean =>
    !scene.transition.returns?.embedded.has(name) &&
    valueAt(first.source, [name]) !== undefined &&
    first.node?.data[name] === undefined;
  return { root, meta: meta as JsonObject | undefined, params: () => echo(scene, isWithheld) };
}

/** The self URL of the one resource that a handler returned, if it has one. */
export function locationOf(outcome: Outcome, scene: Scene): string | undefined {
  const shown = unwrap(outcome, idOf(scene));
  if (!isRecord(shown)) return undefined;
  const sighting = sightingOf(outcome.source, shown);
  const subject = subjectOf(sighting, scene.transition.returns, undefined, scene);
  return scene.edition.offers(subject.type).self?.url(subject, scene);
}

/**
 * For a list, and for anything else without a URL of its own: the requested URL is `self`, and on
 * a collection's route the collection's transitions are offered.
 */
function addRequestControls(draft: ControlsDraft, scene: Scene): void {
  const { transition, edition, registry } = scene;
  const invoked = edition.offerOf(transition);
  if (transition.method === 'GET') {
    const href = withQuery(scene.href, scene.search);
    draft.links.unshift({ relation: registry.relations.named('self'), href });
  }
  if (!transition.owner || invoked?.scope !== 'collection') return;

  // What a single resource has got already is offered anew below.
  const index = draft.links.findIndex((link) => link.relation.name === 'collection');
  if (index >= 0) draft.links.splice(index, 1);
  const current = transition.method === 'GET' ? invoked : undefined;
  if (current?.form) {
    const target = { href: scene.href, values: filters(current, scene) };
    addOffer(draft, { ...current, link: undefined }, target, true, scene);
  }
  addCollectionControls(draft, transition.owner, scene, current);
}

/** The current query, so that the search form starts from it. */
function filters({ transition }: Offer, scene: Scene): JsonObject | undefined {
  if (scene.search === '') return undefined;
  const sent = echo(scene, () => false);
  const values: Record<string, Json> = {};
  for (const { field, path } of transition.inputs) {
    const value = valueAt(sent, path);
    if (value !== undefined) values[field.name] = value as Json;
  }
  return values;
}
