import { readId, readProperty } from '../platform/data-layers.js';
import { textOf } from '../support/id-text.js';
import type { Bag } from '../support/types.js';
import { flat } from '../support/words.js';
import {
  isIdByName,
  readerOf,
  twoReadings,
  type BoundParameter,
  type Mounted,
} from './parameters.js';
import { encodeParameter, type PathTemplate } from './path-template.js';
import { declares, isA, type ResourceType } from './resource-types.js';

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

/** Stands for a parameter with two readings, which has had its own warning. */
const IN_DOUBT = Symbol('in doubt');

const HOST_NAME = /(?<=:\/\/)(?:\[.*?\]|[^:/]+)/;

type Filler = (item: TypedResource | undefined, context: UrlContext) => unknown;

function fillerOf(
  parameter: BoundParameter,
  where: string,
  type: ResourceType,
  warn: (message: string) => void,
): Filler {
  const { name, position, told, id, owner, isRenamed } = parameter;
  const isMisnamed = id === undefined && type.ids.includes(name);
  const readOwner = readerOf(owner?.told ?? owner?.type.ids.at(-1) ?? name);
  const fromContext: Filler = (item, { path, params }) => {
    for (let outer = item?.parent; owner && outer; outer = outer.parent) {
      if (isA(outer.type, owner.type)) return readOwner(outer.resource);
    }
    const twin = path?.parameters.find((it) => it.position === position);
    return twin ? params[twin.name] : isMisnamed ? undefined : params[name];
  };

  let read: (resource: Bag) => unknown =
    told === undefined && id !== undefined ? (it) => readId(it, id) : readerOf(told ?? name);
  const isGuess = told === undefined && id !== undefined && id !== name && !type.options.id;
  if (isGuess || isRenamed) {
    const isKept = isRenamed && isIdByName(parameter);
    const outcome = isKept ? 'is given the id, though' : 'is left out, as';
    const onDoubt = (): void => warn(`${where} ${outcome} ${twoReadings(parameter)}`);
    if (!isIdByName(parameter) && declares(type, name)) onDoubt();
    read = noticingDoubt(read, name, (value) => (onDoubt(), isKept ? value : IN_DOUBT));
  }
  if (told !== undefined || id !== undefined) {
    return (item, context) => (item ? read(item.resource) : fromContext(item, context));
  }
  return (item, context) => {
    const value = item && !isMisnamed ? read(item.resource) : undefined;
    return value === undefined ? fromContext(item, context) : value;
  };
}

/** Reads the id for a parameter such as `:path`. `onDoubt` decides if the resource has another value of that name. */
function noticingDoubt(
  read: (resource: Bag) => unknown,
  name: string,
  onDoubt: (id: unknown) => unknown,
): (resource: Bag) => unknown {
  return (resource) => {
    const value = read(resource);
    const other = textOf(readProperty(resource, name));
    return other === undefined || other === textOf(value) ? value : onDoubt(value);
  };
}

/** Returns a function that gives a URL up to its first parameter. Nearly all requests have one base. */
function startOf(host: string | undefined, path: string): (base: string) => string {
  let known: string | undefined;
  let start = '';
  return (base) => {
    if (base === known) return start;
    known = base;
    return (start = flat((host === undefined ? base : base.replace(HOST_NAME, host)) + path));
  };
}

/** Compiles a transition's URL. Of several paths, the first whose parameters all have values wins. */
export function compileUrl(
  mounted: Mounted,
  bound: readonly (readonly BoundParameter[])[],
  type: ResourceType,
  warn: (message: string) => void,
): UrlBuilder {
  const { where, route } = mounted.transition;
  const { host } = route;
  const paths = mounted.paths.map(({ tail }, i) => ({
    steps: (bound[i] ?? []).map((it) => ({
      parameter: it,
      source: fillerOf(it, where, type, warn),
    })),
    tail,
    start: startOf(host, bound[i]?.[0]?.before ?? tail),
  }));
  return (item, context) => {
    let missing = '';
    nextPath: for (const { steps, tail, start } of paths) {
      let url = start(context.base);
      if (steps.length === 0) return url;
      for (let i = 0; i < steps.length; i++) {
        const { parameter, source } = steps[i] as (typeof steps)[number];
        const { before, wildcard, name } = parameter;
        const value = source(item, context);
        if (value === IN_DOUBT) return undefined;
        const text = encodeParameter(value, wildcard);
        if (text === undefined) {
          missing = name;
          continue nextPath;
        }
        url += i === 0 ? text : before + text;
      }
      return url + tail;
    }
    if (context.onMissing) return void context.onMissing(missing);
    warn(
      `${where} is left out where its route parameter '${missing}' has no value. ` +
        'If the value is in another property, name it in `params` or, for the id, in @Resource({ id }).',
    );
    return undefined;
  };
}
