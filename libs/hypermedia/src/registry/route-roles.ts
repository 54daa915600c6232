import { resolveThunk } from '../decorators/relation.decorators.js';
import { isArray } from '../support/objects.js';
import type { Mistakes } from './mistakes.js';
import { bindPaths, idParameters, type Mounted, type Naming } from './parameters.js';
import { afterCaller, shapeOf } from './path-template.js';
import { isA, type ResourceType } from './resource-types.js';
import { idOption, type Path, type TransitionType } from './transitions.js';

/** Whether a transition is about one resource or about their collection. */
export type Scope = 'item' | 'collection';

const relOf = ({ options, name }: TransitionType): string => options.rel ?? name;
const endsInParameter = (path: Path): boolean => path.ownParameters > 0 && path.tail === '';

function returnsOwner({ returns, owner }: TransitionType): boolean {
  return returns !== undefined && owner !== undefined && isA(returns, owner);
}

/** Whether a transition has the rel, or could be given it. */
function mayBe(rel: 'self' | 'collection', transition: TransitionType): boolean {
  if (transition.method !== 'GET') return false;
  if (relOf(transition) === rel) return true;
  const { options } = transition;
  const isTaken =
    idOption(options) !== undefined ||
    options.rel !== undefined ||
    ['self', 'collection'].includes(transition.name);
  return !isTaken && (!options.returns || returnsOwner(transition));
}

/** The candidates that suit a rel best; several if they tie. */
function best(rel: string, type: ResourceType, candidates: readonly Mounted[]): Mounted[] {
  const rankOf = ({ transition, paths }: Mounted): number[] => [
    Number(transition.owner !== type),
    Number(relOf(transition) !== rel),
    Number(transition.isOpaque || !returnsOwner(transition)),
    Number(rel === 'self' && paths.every((path) => path.parameters.length < type.ids.length)),
    relOf(transition) === rel ? 0 : Math.min(...paths.map((path) => path.length)),
    Number(paths[0]?.version === undefined),
  ];
  const compare = (a: Mounted, b: Mounted): number => {
    const other = rankOf(b);
    return rankOf(a).reduce((order, rank, i) => order || rank - (other[i] ?? 0), 0);
  };
  const [first] = candidates.toSorted(compare);
  return candidates.filter((it) => first && compare(first, it) === 0);
}

/** Finds a resource's self route: the one so marked, else the shortest GET ending in a parameter. */
export function findSelf(
  type: ResourceType,
  mounted: readonly Mounted[],
  mistakes: Mistakes,
): Mounted | undefined {
  const candidates = mounted.flatMap(({ transition, paths }) => {
    if (!mayBe('self', transition) || transition.options.scope === 'collection') return [];
    const usable = relOf(transition) === 'self' ? paths : paths.filter(endsInParameter);
    return usable.length > 0 ? { transition, paths: usable } : [];
  });
  const found = best('self', type, candidates);
  if (found.length > 1) {
    mistakes.add(
      found.map((it) => it.transition.where).join(' and '),
      `the self route of ${type.type.name} is ambiguous.`,
      "set `rel: 'self'` on exactly one of them.",
    );
  }
  return found[0];
}

/** Finds the route of a resource's collection: the one so marked, else the shortest GET. */
export function findCollection(
  type: ResourceType,
  mounted: readonly Mounted[],
): Mounted | undefined {
  const candidates = mounted.filter((it) => mayBe('collection', it.transition));
  return best('collection', type, candidates)[0];
}

const LIST_NAME = /(?:^|-)(?:list|all|index|search|many|paginated?)(?:-|$)/;

/**
 * Whether the shortest GET can be taken for the collection. One below the collection's own path,
 * such as `/users/me`, may be anything, and has to give some sign of being a list.
 */
export function isList({ transition, paths }: Mounted, self: Mounted | undefined): boolean {
  const { route, options, name, inputs } = transition;
  const [path] = paths;
  const last = self?.paths[0]?.parameters.at(-1);
  const isBelow =
    last && path ? shapeOf(path).startsWith(last.position.slice(0, -1)) : route.hasOwnPath;
  return (
    !isBelow ||
    relOf(transition) === 'collection' ||
    route.returnsArray ||
    isArray(options.returns && resolveThunk(options.returns)) ||
    typeof options.result === 'object' ||
    options.pageKeys !== undefined ||
    LIST_NAME.test(name) ||
    inputs.some(({ field }) => /^(?:page|cursor|offset|skip|limit)$/.test(field.name))
  );
}

/** Finds a transition's scope, and keeps those of its paths that fit it. */
export function withScope(mounted: Mounted, naming: Naming): Mounted & { scope: Scope } {
  const { transition, paths } = mounted;
  const { self } = naming;
  const { params = {}, on, scope } = transition.options;
  if (self?.transition === transition) return { transition, paths: self.paths, scope: 'item' };
  if (idOption(transition.options)) return { transition, paths, scope: 'item' };
  if (scope === 'collection' || relOf(transition) === 'collection') {
    return { transition, paths, scope: 'collection' };
  }

  // A part of a composite id, as in `/orgs/:orgId/members`, still means the collection.
  const needed = Math.max(
    1,
    self ? idParameters(bindPaths(self, naming)).size : naming.type.ids.length,
  );
  const holdingId = paths.filter(
    (path) => idParameters(bindPaths({ transition, paths: [path] }, naming)).size >= needed,
  );
  if (holdingId.length > 0) return { transition, paths: holdingId, scope: 'item' };
  // A singleton, such as `/settings`, has no id parameter and no collection.
  const isSingleton = self?.paths.every((path) => path.ownParameters === 0) === true;
  const isMapped =
    (on !== undefined || transition.from !== undefined) && Object.keys(params).length > 0;
  return { transition, paths, scope: scope ?? (isSingleton || isMapped ? 'item' : 'collection') };
}

/** Whether a route that writes is about the caller, as `DELETE /users/me` is, and does not say who that is. */
export function lacksIdFrom(
  { transition, paths }: Mounted,
  hasId: boolean,
  self: Mounted | undefined,
): boolean {
  const { method, options } = transition;
  if (hasId || idOption(options) || options.scope === 'collection') return false;
  if (self?.paths.every((path) => path.ownParameters === 0)) return false;
  const isOwn = paths.some((path) => afterCaller(path) !== undefined);
  return isOwn && (options.scope === 'item' || (method !== 'GET' && method !== 'POST'));
}
