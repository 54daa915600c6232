import { perObject } from '../support/memo.js';
import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';
import type { Mistakes } from './mistakes.js';
import { compileOffer, sharedParameters, type Offer } from './offer.js';
import {
  bindParameters,
  bindPaths,
  idParameters,
  type Mounted,
  type Naming,
  type Owner,
} from './parameters.js';
import { bracedPath, parameterReader } from './path-template.js';
import type { Relations } from './relations.js';
import { readWith, type ResourceType } from './resource-types.js';
import {
  findCollection,
  findSelf,
  isList,
  lacksIdFrom,
  withScope,
  type Scope,
} from './route-roles.js';
import { machineOf } from './state-machine.js';
import type { TransitionType } from './transitions.js';
import { compileUrl } from './url-builder.js';

/** What can be offered with a resource, in one version of the API. */
export interface Offers {
  readonly self: Offer | undefined;
  readonly collection: Offer | undefined;
  /** What the entry point links to: the collection, else the shortest GET, such as `/users/me`. */
  readonly entry: Offer | undefined;
  /** The transitions of one resource, `self` first. */
  readonly onItem: readonly Offer[];
  /** The transitions of the collection. */
  readonly onCollection: readonly Offer[];
}

/** What all versions of an app share. */
export interface Catalog {
  /** The transitions by the class that owns them. */
  readonly owned: ReadonlyMap<Class, readonly TransitionType[]>;
  /** All versions, oldest first. */
  readonly versions: readonly string[];
  readonly defaultVersion: string | undefined;
  readonly relations: Relations;
  readonly mistakes: Mistakes;
  readonly warn: (message: string) => void;
}

/**
 * The API as one version of it is linked. An app without versioning has one. A resource
 * that has no route in a version is linked in the nearest version that has one.
 */
export class ApiVersion {
  /** This version, then the older ones from the newest down, then the newer ones. */
  readonly #nearest: readonly (string | undefined)[];
  #owners: Map<string, Owner> | undefined;

  constructor(
    readonly version: string | undefined,
    private readonly catalog: Catalog,
  ) {
    const { versions, defaultVersion } = catalog;
    const index = versions.indexOf(version ?? defaultVersion ?? '') + 1 || versions.length;
    const ordered = [...versions.slice(0, index).reverse(), ...versions.slice(index)];
    this.#nearest = ordered.length > 0 ? ordered : [undefined];
  }

  /** The offers of a resource. */
  readonly offers = perObject((type: ResourceType): Offers => {
    const { warn } = this.catalog;
    const { mounted, self } = this.#routes(type);
    const naming = this.#naming(type);
    const others = mounted.filter((it) => it.transition !== self?.transition);
    const scoped = (self ? [self, ...others] : others).map((it) => withScope(it, naming));
    const entry = findCollection(
      type,
      scoped.filter((it) => it.scope === 'collection'),
    );
    const collection = entry && isList(entry, self) ? entry : undefined;
    if (entry && !collection) {
      warn(
        `${entry.transition.where} may not be the list of all ${type.type.name}, so no \`collection\` link leads there. ` +
          "Fix: set `rel: 'collection'` if it is, and another `rel` if it is not.",
      );
    }

    const all = scoped.map((it) => {
      const isSelf = it.transition === self?.transition;
      const role = isSelf ? 'self' : it === collection ? 'collection' : undefined;
      return this.#compile(it, role, naming);
    });
    const own = self && all[0];
    if (own) learnUrls(type, own);
    if (!type.hidesState) type.kind.machine ??= machineOf(type, all);
    return {
      self: own,
      collection: all.find((it) => it.transition === collection?.transition),
      entry: all.find((it) => it.transition === entry?.transition),
      onItem: all.filter((it) => it.scope === 'item'),
      onCollection: all.filter((it) => it.scope === 'collection'),
    };
  });

  /** A transition's offer, if it has an owner. */
  readonly offerOf = perObject((transition: TransitionType): Offer | null => {
    if (!transition.owner) return null;
    const { onItem, onCollection } = this.offers(transition.owner);
    return [...onItem, ...onCollection].find((it) => it.transition === transition) ?? null;
  });

  /** The offer of a transition that another of its name stands in for here. Its route is still served. */
  unlistedOffer(transition: TransitionType): Offer | undefined {
    const naming = transition.owner && this.#naming(transition.owner);
    const mounted = { transition, paths: transition.paths };
    return naming && this.#compile(withScope(mounted, naming), undefined, naming);
  }

  readonly #naming = perObject((type: ResourceType): Naming => ({
    type,
    self: this.#routes(type).self,
    ownerAt: (position) => this.#ownerAt(position),
  }));

  #compile(
    mounted: Mounted & { scope: Scope },
    role: 'self' | 'collection' | undefined,
    naming: Naming,
  ): Offer {
    const { relations, warn } = this.catalog;
    const { transition } = mounted;
    const bound = bindPaths(mounted, naming);
    const ids = idParameters(bound);
    const bind: Offer['bind'] = (path) => bindParameters(transition, path, naming);
    let url = compileUrl(mounted, bound, naming.type, warn);
    if (lacksIdFrom(mounted, ids.size > 0, naming.self)) {
      warn(
        `${transition.where} is offered nowhere, as it may act on the caller and not on the resource that shows it. ` +
          "Fix: `idFrom: ({ user }) => user.id` if it does, else `scope: 'collection'`.",
      );
      url = () => undefined;
    }
    return compileOffer(mounted, role, { url, ids, bound, bind }, relations);
  }

  /** Of a route's paths, those to link to from this version. */
  pick<P extends { version: string | undefined }>(paths: readonly P[]): P[] {
    for (const version of [this.version, undefined, ...this.#nearest]) {
      const found = paths.filter((path) => path.version === version);
      if (found.length > 0) return found;
    }
    return [];
  }

  readonly #routes = perObject((type: ResourceType) => {
    let mounted: Mounted[] = [];
    for (const version of this.#nearest) {
      const found = this.#mount(type, version);
      if (mounted.length === 0) mounted = found;
      const self = findSelf(type, found, this.catalog.mistakes);
      if (self) {
        const isSame = (it: Mounted): boolean => it.transition.name === self.transition.name;
        return { mounted: mounted.filter((it) => !isSame(it)), self };
      }
    }
    return { mounted, self: undefined };
  });

  /** The transitions of a resource and its ancestors that answer in a version, one for each name. */
  #mount(type: ResourceType, version: string | undefined): Mounted[] {
    const preferred = this.version === undefined ? [undefined, version] : [version, undefined];
    const byName = new Map<string, Mounted>();
    for (const ancestor of lineage(type.type)) {
      for (const wanted of preferred) {
        for (const transition of this.catalog.owned.get(ancestor) ?? []) {
          const paths = transition.paths.filter((path) => path.version === wanted);
          if (paths.length === 0 || byName.has(transition.name)) continue;
          byName.set(transition.name, { transition, paths });
        }
      }
    }
    return [...byName.values()];
  }

  #ownerAt(position: string): Owner | undefined {
    this.#owners ??= new Map(
      [...this.catalog.owned.values()].flatMap(([first]) => {
        const owner = first?.owner;
        const self = owner && this.#routes(owner).self;
        return (self?.paths ?? []).flatMap(({ parameters, tail }) => {
          const last = parameters.at(-1);
          if (!owner || !last || tail !== '') return [];
          return [
            [
              last.position,
              { type: owner, told: self?.transition.options.params?.[last.name] },
            ] as const,
          ];
        });
      }),
    );
    return this.#owners.get(position);
  }
}

/** Tells a resource's kind what its self URLs say. */
function learnUrls(type: ResourceType, self: Offer): void {
  const { kind, idReaders, parentReaders } = type;
  const ids = [...self.ids.values()];
  const { owner } = self.transition;
  if (idReaders.size === 0 && owner !== type) kind.base = owner?.kind;
  for (const path of self.paths) {
    idReaders.set(bracedPath(path), parameterReader(path, ids));
    if (path.ownParameters <= ids.length) continue;
    const names = path.parameters.map((it) => it.name);
    const parents = names.filter((it) => !ids.includes(it) && !sharedParameters(self).has(it));
    if (parents.length === 0) continue;
    parentReaders.set(bracedPath(path), parameterReader(path, parents));
    kind.parentsOf = (href) => readWith(parentReaders, href);
  }
}
