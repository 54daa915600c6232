import { resourceOptions } from '../decorators/resource.decorator.js';
import { readPath, readProperty } from '../platform/data-layers.js';
import { perObject } from '../support/memo.js';
import { lineage } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { squashed, stemOf } from '../support/words.js';
import type { Parameter, PathTemplate } from './path-template.js';
import { isA, type ResourceType } from './resource-types.js';
import { idOption, type TransitionType } from './transitions.js';

/*
 * What each parameter of a route stands for. URLs are filled by this answer, and loaders are fed by
 * it, so what is offered for a resource is checked on that resource.
 */

/** A property of a resource, or a function of it. */
export type Source = NonNullable<TransitionType['options']['params']>[string];

/** A transition with its paths in one version of the API. */
export interface Mounted {
  readonly transition: TransitionType;
  readonly paths: TransitionType['paths'];
}

/** A resource whose self route ends at some position. */
export interface Owner {
  readonly type: ResourceType;
  /** What its self route's `params` says of that parameter. */
  readonly told: Source | undefined;
}

/** What is needed to tell where a resource's route parameters come from. */
export interface Naming {
  readonly type: ResourceType;
  readonly self: Mounted | undefined;
  /** Whose id stands at a position, by the self routes of all resources. */
  readonly ownerAt: (position: string) => Owner | undefined;
}

/** A route parameter, and what it stands for. */
export interface BoundParameter extends Parameter {
  /** What `params` says, its own or the self route's. */
  readonly told: Source | undefined;
  /** Set if it says which resource is meant: the id property whose place it has. */
  readonly id: string | undefined;
  /** Whether it is taken for the id, untold, though the self route calls that something else. */
  readonly isRenamed: boolean;
  /** Whether it would be the id, but for `idFrom` or `idField`. */
  readonly isLikeId: boolean;
  /** The other resource whose id stands here. */
  readonly owner: Owner | undefined;
}

/** The last word of a path's fixed text: `orders` for `/admin/orders/`. */
export const wordOf = (text: string): string | undefined => /([^/]+)\/?$/.exec(text)?.[1];

/** Whether a parameter is named after a resource or one that it extends, as `orderId` is. */
export function isNamedAfter(name: string, { kind, type }: ResourceType): boolean {
  const bases = lineage(type).filter((it) => resourceOptions.own(it).has(''));
  const given = bases.flatMap((it) => resourceOptions.own(it).get('')?.name ?? []);
  const stems = [kind.name, ...given, ...bases.map((it) => it.name)].map(stemOf);
  return stems.some((stem) => [stem, `${stem}id`].includes(squashed(name)));
}

/** How much speaks for a parameter being the id: 0 for nothing, and more for better reasons. */
function evidenceFor(
  parameter: Parameter,
  path: PathTemplate,
  { options }: TransitionType,
  { type, self, ownerAt }: Naming,
): number {
  const { name, position, before } = parameter;
  const lasts = self?.paths.flatMap((it) => it.parameters.at(-1) ?? []) ?? [];
  const told = options.params?.[name];
  const isSelfs = lasts.some((it) => told === self?.transition.options.params?.[it.name]);
  if (told !== undefined && (isSelfs || type.ids.some((id) => id === told))) return 4;
  if (lasts.some((it) => it.position === position)) return 3;
  if (typeof told === 'string') return 0;

  // In `/orders/:id/items/:itemId`, the `:id` is not the item's.
  const isParent = self?.paths.some((it) => it.parameters.some((own) => own.position === position));
  const owner = ownerAt(position);
  const isOthers = isParent || (owner && !isA(type, owner.type));
  if (type.ids.length === 1 && isOthers) return 0;
  const word = lasts[0] && wordOf(lasts[0].before);
  const followsWord = word !== undefined && wordOf(before) === word;
  const isNamed = type.ids.includes(name) || lasts.some((it) => it.name === name);
  if (followsWord && (isNamed || isNamedAfter(name, type))) return 2;
  // Nor is it the comment's in `/posts/:id/comments`, though posts are no resource.
  const later = path.parameters.slice(path.parameters.indexOf(parameter) + 1);
  const rest = [...later.map((it) => it.before), path.tail].join('/').split('/');
  return isNamed && (type.ids.length > 1 || word === undefined || !rest.includes(word)) ? 1 : 0;
}

/** Says what each parameter of one path stands for. What the user has declared comes first. */
export function bindParameters(
  transition: TransitionType,
  path: PathTemplate,
  naming: Naming,
): BoundParameter[] {
  const { type, self, ownerAt } = naming;
  const { params, scope } = transition.options;
  const holders = new Map<string, { parameter: Parameter; evidence: number }>();
  for (const parameter of scope === 'collection' ? [] : path.parameters) {
    const evidence = evidenceFor(parameter, path, transition, naming);
    const named = [params?.[parameter.name], parameter.name];
    const id =
      named.map((it) => type.ids.find((own) => own === it)).find(Boolean) ?? type.ids.at(-1);
    if (id !== undefined && evidence > (holders.get(id)?.evidence ?? 0))
      holders.set(id, { parameter, evidence });
  }

  const inherited = self?.transition.options.params;
  const ofSelf = self?.paths.flatMap((it) => it.parameters) ?? [];
  const key = self?.paths[0]?.parameters.at(-1)?.name;
  return path.parameters.map((parameter) => {
    const { name, wildcard, before, position } = parameter;
    const [held] = [...holders].find(([, it]) => it.parameter === parameter) ?? [];
    const id = idOption(transition.options) ? undefined : held;
    const twin = ofSelf.find((it) => it.position === position)?.name;
    // A parameter that only shares its name with the self route's key does not hold that key.
    const namesake = name === key && id === undefined && holders.size > 0 ? undefined : name;
    const told = params?.[name] ?? inherited?.[twin ?? namesake ?? ''];
    const isRenamed = id !== undefined && !params?.[name] && (twin ?? name) !== name;
    const isLikeId = held !== undefined;
    return {
      name,
      wildcard,
      before,
      position,
      told,
      id,
      isRenamed,
      isLikeId,
      owner: ownerAt(position),
    };
  });
}

/** The route parameter that holds each of a resource's id properties, in the first path that has it. */
export function idParameters(paths: readonly (readonly BoundParameter[])[]): Map<string, string> {
  const found = new Map<string, string>();
  for (const path of paths)
    for (const { id, name } of path) if (id !== undefined && !found.has(id)) found.set(id, name);
  return found;
}

/** The bound parameters of each of a transition's paths. */
export function bindPaths({ transition, paths }: Mounted, naming: Naming): BoundParameter[][] {
  const known = boundBy(naming);
  return paths.map((path) => {
    const bound = known.get(path) ?? bindParameters(transition, path, naming);
    known.set(path, bound);
    return bound;
  });
}

/** A path belongs to one transition, and is asked about several times at boot. */
const boundBy = perObject<Naming, Map<PathTemplate, BoundParameter[]>>(() => new Map());

/** What of a resource a parameter holds. */
export const sourceOf = ({ told, id, name }: BoundParameter): Source => told ?? id ?? name;

/** Whether a parameter in the id's place is named as ids are, like that of `comments/:parentId/replies`. */
export const isIdByName = ({ name }: Parameter): boolean => /.id$/i.test(name);

/** Says, with the fix, that a parameter may hold the id or the property of its name. */
export function twoReadings({ name, told, id }: BoundParameter): string {
  const key = typeof told === 'string' ? told : id;
  return (
    `its route parameter '${name}' may be the id or the property '${name}'. ` +
    `Fix: say which, with \`params: { ${name}: '${name}' }\` or \`params: { ${name}: '${key}' }\`.`
  );
}

/** Reads `customerId` or `customer.id`, or calls a function, which has no value if it throws. */
export function readerOf(source: Source): (resource: Bag) => unknown {
  if (typeof source === 'function') {
    return (resource) => {
      try {
        return source(resource);
      } catch {
        return undefined;
      }
    };
  }
  const path = source.split('.');
  if (path.length === 1) return (resource) => readProperty(resource, source);
  return (resource) => readPath(resource, path);
}
