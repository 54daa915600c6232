import { createHash } from 'node:crypto';
import type { Action, Resource } from '../../client/src/index.js';
import type { Outline, ResourceOutline, TransitionOutline } from '../../client/src/outline.js';
import type { Api, Settings } from './api.js';

/** Hosts refuse longer names. */
const MAX_NAME = 64;

/** A transition that an agent may use. */
export interface Tool {
  readonly name: string;
  readonly resource: ResourceOutline;
  readonly transition: TransitionOutline;
}

/** Whether an entry of `actions` names a transition: as `order.pay`, or as `pay` for any resource. */
export const names = (entry: string, types: readonly string[], name: string): boolean =>
  entry === name || types.some((it) => entry === `${it}.${name}`);

/** The entries of `actions` that name no transition which writes. */
export function unknownActions(actions: Settings['actions'], { resources }: Outline): string[] {
  const isKnown = (entry: string): boolean =>
    resources.some(({ slug, transitions }) =>
      transitions.some((it) => it.method !== 'GET' && names(entry, [slug], it.name)),
    );
  return typeof actions === 'boolean' ? [] : actions.filter((it) => !isKnown(it));
}

/** Which of an API's actions an agent may use, and by which tool. */
export class Allowance {
  /** One for each allowed transition, where the API has an outline. */
  readonly tools: readonly Tool[];

  constructor(
    private readonly api: Api,
    readonly settings: Settings,
  ) {
    const taken = new Set(['read', 'act']);
    this.tools = (api.outline?.resources ?? []).flatMap((resource) => {
      const bases = this.#basesOf([resource.slug]);
      const isInherited = (name: string): boolean =>
        bases.some(
          (it) => this.allows([it.slug], name) && it.transitions.some((own) => own.name === name),
        );
      return resource.transitions
        .filter(
          ({ method, name }) =>
            method !== 'GET' && this.allows([resource.slug], name) && !isInherited(name),
        )
        .map((transition) => ({
          name: toolName(resource.slug, transition.name, taken),
          resource,
          transition,
        }));
    });
  }

  /** Whether the agent may use a transition of a resource that is of these types. */
  allows(types: readonly string[], name: string): boolean {
    const { actions } = this.settings;
    return typeof actions === 'boolean' ? actions : actions.some((it) => names(it, types, name));
  }

  /** The type of a resource or of a list's members, and then those that it extends. */
  typesOf(resource: Resource): string[] {
    const page = /\/resources\/([^/?#]+)(?:$|\?)/.exec(
      resource.link('describedby')?.href ?? '',
    )?.[1];
    const [member] = resource.embedded.item ?? [];
    const isList = resource.classes.includes('collection');
    const own = [
      ...((isList ? undefined : resource.classes) ?? []),
      ...(page === undefined ? [] : [page]),
      ...(isList && page === undefined ? (member?.classes ?? []) : []),
      ...(isList || resource.url === undefined ? [] : (this.ownersAt('GET', resource.url) ?? [])),
    ];
    return [...new Set([...own, ...this.#basesOf(own).map((it) => it.slug)])];
  }

  /** The types that an action on a resource goes by; `undefined` if the agent may not use it. */
  typesFor(resource: Resource, { method, href, name }: Action): string[] | undefined {
    const owners = method === 'GET' ? undefined : this.ownersAt(method, href);
    const types = owners && [...new Set([...this.typesOf(resource), ...owners])];
    return types && this.allows(types, name) ? types : undefined;
  }

  /** The tool for a transition of a resource that is of these types. */
  toolFor(types: readonly string[], name: string): Tool | undefined {
    return this.tools.find((it) => it.transition.name === name && types.includes(it.resource.slug));
  }

  /** What the outline says of the first of some types that it knows. */
  outlineOf(types: readonly string[]): ResourceOutline | undefined {
    const { resources = [] } = this.api.outline ?? {};
    return types.map((slug) => resources.find((it) => it.slug === slug)).find(Boolean);
  }

  /** The same as the API's, for any text. */
  ownersAt(method: string, href: string): readonly string[] | undefined {
    const url = URL.canParse(href) ? new URL(href) : undefined;
    return url && !url.username && !url.password ? this.api.ownersAt(method, url) : undefined;
  }

  #basesOf(types: readonly string[]): ResourceOutline[] {
    const { resources = [] } = this.api.outline ?? {};
    return resources.filter((it) => it.subclasses?.some((own) => types.includes(own)));
  }
}

/** `order_add_item`. A name that is too long or taken ends in a hash of what it stands for. */
function toolName(type: string, transition: string, taken: Set<string>): string {
  let name = `${type}_${transition}`.replace(/[^a-z\d]+/gi, '_');
  if (name.length > MAX_NAME || taken.has(name)) {
    const hash = createHash('sha256').update(`${type}.${transition}`).digest('hex').slice(0, 8);
    name = `${name.slice(0, MAX_NAME - hash.length - 1)}_${hash}`;
  }
  taken.add(name);
  return name;
}
