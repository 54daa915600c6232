import { isObject } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { encodeParameter, type Parameter, type PathTemplate } from './path-template.js';
import { isA, type ResourceType } from './resource-types.js';
import type { TransitionType } from './transitions.js';

/** A transition with its paths in one version of the API. */
export interface Mounted {
  readonly transition: TransitionType;
  readonly paths: TransitionType['paths'];
}

/** A resource that links are made for. */
export interface TypedResource {
  readonly type: ResourceType;
  /** With its hidden properties. */
  readonly resource: Bag;
  /** The resource that embeds it or links to it. */
  readonly parent: TypedResource | undefined;
}

/** The request that links are made in. */
export interface UrlContext {
  /** The origin and any path prefix, without a closing slash. */
  readonly base: string;
  /** The current route's path and parameter values. */
  readonly path: PathTemplate | undefined;
  readonly params: Bag;
}

/** Gives a transition's absolute URL, or `undefined` if a parameter has no value. */
export type UrlBuilder = (
  item: TypedResource | undefined,
  context: UrlContext,
) => string | undefined;

/** A resource whose self route ends at some position. */
export interface Owner {
  readonly type: ResourceType;
  /** What its self route's `params` says of that parameter. */
  readonly told: NonNullable<TransitionType['options']['params']>[string] | undefined;
}

/** What is needed to tell where a resource's route parameters come from. */
export interface Naming {
  readonly type: ResourceType;
  readonly self: Mounted | undefined;
  /** Whose id stands at a position, by the self routes of all resources. */
  readonly ownerAt: (position: string) => Owner | undefined;
}

/** The id property that a parameter stands for, if it is the id parameter. */
function idPropertyOf(parameter: Parameter, naming: Naming): string | undefined {
  const { type, self, ownerAt } = naming;
  const { name, position } = parameter;
  const lasts = self?.paths.flatMap((path) => path.parameters.at(-1) ?? []) ?? [];
  const property = type.ids.includes(name) ? name : type.ids.at(-1);
  if (lasts.some((last) => last.position === position)) return property;
  // In `/orders/:id/items/:itemId`, the `:id` is not the item's.
  const inSelf = self?.paths.some((path) => path.parameters.some((it) => it.position === position));
  const owner = ownerAt(position);
  if (type.ids.length === 1 && (inSelf || (owner && !isA(type, owner.type)))) return undefined;
  return type.ids.includes(name) || lasts.some((last) => last.name === name) ? property : undefined;
}

/** The route parameter that holds each of a resource's id properties. */
export function idParameters({ transition, paths }: Mounted, naming: Naming): Map<string, string> {
  const found = new Map<string, string>();
  for (const parameter of paths.flatMap((path) => path.parameters)) {
    const told = transition.options.params?.[parameter.name];
    const property = naming.type.ids.find((id) => id === told) ?? idPropertyOf(parameter, naming);
    if (property !== undefined && !found.has(property)) found.set(property, parameter.name);
  }
  return found;
}

const HOST_NAME = /(?<=:\/\/)(?:\[.*?\]|[^:/]+)/;

type Source = (item: TypedResource | undefined, context: UrlContext) => unknown;

function sourceOf(parameter: Parameter, { transition }: Mounted, naming: Naming): Source {
  const { name, position } = parameter;
  const id =
    transition.options.scope === 'collection' ? undefined : idPropertyOf(parameter, naming);
  const isMisnamed = id === undefined && naming.type.ids.includes(name);
  const owner = naming.ownerAt(position);

  const readOwner = readerOf(owner?.told ?? owner?.type.ids.at(-1) ?? name);
  const fromContext: Source = (item, { path, params }) => {
    for (let outer = item?.parent; owner && outer; outer = outer.parent) {
      if (isA(outer.type, owner.type)) return readOwner(outer.resource);
    }
    const twin = path?.parameters.find((it) => it.position === position);
    return twin ? params[twin.name] : isMisnamed ? undefined : params[name];
  };

  const told = transition.options.params?.[name] ?? naming.self?.transition.options.params?.[name];
  const read = readerOf(told ?? id ?? name);
  if (told !== undefined || id !== undefined) {
    return (item, context) => (item ? read(item.resource) : fromContext(item, context));
  }
  return (item, context) => {
    const value = item && !isMisnamed ? read(item.resource) : undefined;
    return value === undefined ? fromContext(item, context) : value;
  };
}

/** Reads `customerId` or `customer.id`, or calls a function, which has no value if it throws. */
function readerOf(property: NonNullable<Owner['told']>): (resource: Bag) => unknown {
  if (typeof property === 'function') {
    return (resource) => {
      try {
        return property(resource);
      } catch {
        return undefined;
      }
    };
  }
  const path = property.split('.');
  if (path.length === 1) return (resource) => resource[property];
  return (resource) =>
    path.reduce<unknown>((value, key) => (isObject(value) ? value[key] : undefined), resource);
}

/** Compiles a transition's URL. Of several paths, the first whose parameters all have values wins. */
export function compileUrl(
  mounted: Mounted,
  naming: Naming,
  onMissing: (parameter: string) => void,
): UrlBuilder {
  const { host } = mounted.transition.route;
  const paths = mounted.paths.map(({ parameters, tail }) => ({
    steps: parameters.map((it) => ({ parameter: it, source: sourceOf(it, mounted, naming) })),
    tail,
  }));
  return (item, context) => {
    let missing = '';
    nextPath: for (const { steps, tail } of paths) {
      let url = host === undefined ? context.base : context.base.replace(HOST_NAME, host);
      for (const { parameter, source } of steps) {
        const { before, wildcard, name } = parameter;
        const text = encodeParameter(source(item, context), wildcard);
        if (text === undefined) {
          missing = name;
          continue nextPath;
        }
        url += before + text;
      }
      return url + tail;
    }
    onMissing(missing);
    return undefined;
  };
}
