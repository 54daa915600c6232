import { readId, readProperty } from '../platform/data-layers.js';
import { textOf } from '../support/id-text.js';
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

/** An object, and the resource that it is. Rules and URLs read this. */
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
  /** Is told of a parameter without a value, in place of the usual warning. */
  readonly onMissing?: (parameter: string) => void;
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

/** Stands for a parameter with two readings, which has had its own warning. */
const IN_DOUBT = Symbol('in doubt');

const HOST_NAME = /(?<=:\/\/)(?:\[.*?\]|[^:/]+)/;

type Source = (item: TypedResource | undefined, context: UrlContext) => unknown;

function sourceOf(
  parameter: Parameter,
  { transition }: Mounted,
  naming: Naming,
  warn: (message: string) => void,
): Source {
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
  const isGuess = told === undefined && id !== undefined && id !== name && !naming.type.options.id;
  const onDoubt = (): void =>
    warn(
      `${transition.where} is left out, as its route parameter '${name}' may be the id or the property '${name}'. ` +
        `Fix: say which, with \`params: { ${name}: '${name}' }\` or \`params: { ${name}: '${id}' }\`.`,
    );
  const read = isGuess
    ? unlessInDoubt(id, name, onDoubt)
    : told === undefined && id !== undefined
      ? (resource: Bag) => readId(resource, id)
      : readerOf(told ?? name);
  if (told !== undefined || id !== undefined) {
    return (item, context) => (item ? read(item.resource) : fromContext(item, context));
  }
  return (item, context) => {
    const value = item && !isMisnamed ? read(item.resource) : undefined;
    return value === undefined ? fromContext(item, context) : value;
  };
}

/** Reads the id for a parameter such as `:path`, unless the resource has another value of that name. */
function unlessInDoubt(id: string, name: string, onDoubt: () => void): (resource: Bag) => unknown {
  return (resource) => {
    const value = readId(resource, id);
    const other = textOf(readProperty(resource, name));
    if (other === undefined || other === textOf(value)) return value;
    onDoubt();
    return IN_DOUBT;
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
  if (path.length === 1) return (resource) => readProperty(resource, property);
  return (resource) =>
    path.reduce<unknown>(
      (value, key) => (isObject(value) ? readProperty(value, key) : undefined),
      resource,
    );
}

/** Compiles a transition's URL. Of several paths, the first whose parameters all have values wins. */
export function compileUrl(
  mounted: Mounted,
  naming: Naming,
  warn: (message: string) => void,
): UrlBuilder {
  const {
    where,
    route: { host },
  } = mounted.transition;
  const paths = mounted.paths.map(({ parameters, tail }) => ({
    steps: parameters.map((it) => ({ parameter: it, source: sourceOf(it, mounted, naming, warn) })),
    tail,
  }));
  return (item, context) => {
    let missing = '';
    nextPath: for (const { steps, tail } of paths) {
      let url = host === undefined ? context.base : context.base.replace(HOST_NAME, host);
      for (const { parameter, source } of steps) {
        const { before, wildcard, name } = parameter;
        const value = source(item, context);
        if (value === IN_DOUBT) return undefined;
        const text = encodeParameter(value, wildcard);
        if (text === undefined) {
          missing = name;
          continue nextPath;
        }
        url += before + text;
      }
      return url + tail;
    }
    if (context.onMissing) return void context.onMissing(missing);
    warn(
      `${where} is left out where its route parameter '${missing}' has no value. ` +
        'If the value is in another property, name it in `params`.',
    );
    return undefined;
  };
}
