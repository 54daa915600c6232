import { isDeepStrictEqual } from 'node:util';
import type { Bag } from '../../client/src/document.js';
import type { Action, Resource } from '../../client/src/index.js';
import { bag } from '../../client/src/reading.js';
import type { Allowance } from './allowance.js';
import { offeredInput } from './input-schema.js';
import { versionOf } from './versions.js';

/** Rels that lead to documents about the API, or to where the agent is. */
const ABOUT = /^(?:self|profile|describedby|curies|http.*#apiDocumentation)$/;

const MODIFIERS = 'Optional settings for how results are written. The links that follow keep them.';

/** The forms of one result's members, by their action and then by the member's state. */
type Shared = Map<string, Map<string | undefined, Bag>>;

/** Each form once, or once for each state if it depends on that. Where the state is hidden, it is the first member's. */
function sharedForms(shared: Shared): Bag[] {
  return [...shared.values()].flatMap((byState): Bag[] => {
    const [first, ...others] = byState.values();
    return first && others.every((it) => isDeepStrictEqual(it, first))
      ? [first]
      : [...byState].map(([state, form]) => ({ state, ...form }));
  });
}

/** Whether a resource is a list, even an empty one. */
export const isList = ({ classes, embedded }: Resource): boolean =>
  classes.includes('collection') || embedded.item !== undefined;

/** Turns resources into what an agent is told. */
export class Viewer {
  constructor(
    private readonly allowance: Allowance,
    private readonly givenHeaders: readonly string[],
  ) {}

  /**
   * A resource or a list, whole.
   *
   * @param url Where it can be read. A caller may have a way to it other than its `self`.
   */
  view(resource: Resource, url = resource.url): Bag {
    const shared: Shared = new Map();
    const hasItems = isList(resource);
    const types = this.allowance.typesOf(resource);
    const isPaged = !hasItems || resource.can('next') || resource.can('prev');
    const searches = resource.actions
      .filter((it) => it.method === 'GET' && this.allowance.ownersAt('GET', it.href))
      .map((it) => {
        const known = this.allowance
          .outlineOf(types)
          ?.transitions.find((own) => own.name === it.name);
        const description = it.name === 'modifiers' && !known ? MODIFIERS : known?.description;
        return { name: it.name, description, url: it.href, query: offeredInput(it, known, false) };
      });
    return {
      ...this.#head(resource, hasItems ? 'collection' : types[0], types),
      url,
      about: this.allowance.outlineOf(types)?.description,
      links: this.#links(resource, (rel) => isPaged || (rel !== 'first' && rel !== 'last')),
      searches: searches.length > 0 ? searches : undefined,
      actions: this.#usable(resource, url).map(([it, own]) => this.#form(it, own, true)),
      etag: hasItems ? undefined : versionOf(resource),
      items: hasItems
        ? (resource.embedded.item ?? []).map((it) => this.#member(it, shared))
        : undefined,
      embedded: this.#embedded(resource, shared),
      memberActions: shared.size > 0 ? sharedForms(shared) : undefined,
    };
  }

  /** The names of the actions that the agent can use on a resource. */
  possible(resource: Resource, url: string): string[] {
    return this.#usable(resource, url).map(([it]) => it.name);
  }

  /** A resource's state, which is part of its data or not known. */
  stateOf(resource: Resource, types = this.allowance.typesOf(resource)): string | undefined {
    const known = this.allowance.outlineOf(types);
    const keys = known ? [known.stateProperty ?? ''] : ['state', 'status'];
    const state = keys.map((it) => resource.data[it]).find((it) => it !== undefined);
    if (typeof state === 'string') return state;
    return typeof state === 'number' || typeof state === 'boolean' ? String(state) : undefined;
  }

  #head(resource: Resource, type: string | undefined, types: string[]): Bag {
    const state = type === 'collection' ? undefined : this.stateOf(resource, types);
    return { url: resource.url, type, state, data: resource.data };
  }

  #usable(resource: Resource, url = resource.url): [Action, types: string[]][] {
    // An action is used by its resource's URL.
    return (url === undefined ? [] : resource.actions).flatMap((action) => {
      const types = this.allowance.typesFor(resource, action);
      return types ? [[action, types] as [Action, string[]]] : [];
    });
  }

  #form(action: Action, types: string[], hasValues: boolean): Bag {
    const { name, title, requiredHeaders = [] } = action;
    const tool = this.allowance.toolFor(types, name);
    const headers = requiredHeaders.filter((it) => !this.givenHeaders.includes(it.toLowerCase()));
    const input = offeredInput(action, tool?.transition, hasValues);
    const isEmpty = input.type === 'object' && Object.keys(bag(input.properties)).length === 0;
    return {
      name,
      title,
      description: tool?.transition.description,
      tool: this.allowance.settings.isGeneric ? undefined : tool?.name,
      input: isEmpty ? undefined : input,
      headers: headers.length > 0 ? headers : undefined,
    };
  }

  #links({ links }: Resource, keeps: (rel: string) => boolean): Bag {
    const byRel = new Map<string, string[]>();
    for (const { rel, href } of links.filter((it) => !ABOUT.test(it.rel) && keeps(it.rel)))
      byRel.set(rel, [...(byRel.get(rel) ?? []), href]);
    return Object.fromEntries([...byRel].map(([rel, all]) => [rel, all.length > 1 ? all : all[0]]));
  }

  #member(resource: Resource, shared: Shared): Bag {
    const types = this.allowance.typesOf(resource);
    const state = this.stateOf(resource, types);
    const actions = this.#usable(resource).map(([action, own]) => {
      const key = `${types[0]}.${action.name}`;
      const byState = shared.get(key) ?? new Map<string | undefined, Bag>();
      if (!byState.has(state))
        byState.set(state, { type: types[0], ...this.#form(action, own, false) });
      shared.set(key, byState);
      return action.name;
    });
    const links = this.#links(resource, (rel) => rel !== 'collection');
    return {
      ...this.#head(resource, types[0], types),
      links: Object.keys(links).length > 0 ? links : undefined,
      actions: actions.length > 0 ? actions : undefined,
      etag: actions.length > 0 ? versionOf(resource) : undefined,
      embedded: this.#embedded(resource, shared),
    };
  }

  #embedded({ embedded }: Resource, shared: Shared): Bag | undefined {
    const entries = Object.entries(embedded)
      .filter(([rel]) => rel !== 'item')
      .map(([rel, members = []]) => [rel, members.map((it) => this.#member(it, shared))] as const);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }
}
