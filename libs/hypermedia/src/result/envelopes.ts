import type { ListPaths } from '../decorators/result-options.js';
import { readPath, unwrap } from '../platform/data-layers.js';
import { declares, isA, type ResourceType } from '../registry/resource-types.js';
import { classOf, hasToJson, isArray, isObject, isRecord } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { squashed, stemOf } from '../support/words.js';
import type { ResultContext } from './context.js';
import { knownPage, type StatedPage } from './page-shape.js';
import {
  hasFieldsOf,
  hasId,
  isAddressed,
  isAtHome,
  isAtOwnUrl,
  ownType,
  resembles,
} from './recognition.js';

/** Where in a result its resource or its list is. */
export interface Content {
  readonly path: readonly string[];
  /** An array for a list. */
  readonly value: unknown;
  readonly page?: StatedPage;
  /** The members beside it that the page's figures and links stand for. */
  readonly spent?: readonly string[];
}

/** How many envelopes deep anything is looked for. */
export const MAX_ENVELOPES = 3;

/** Names that say nothing but “the content”. */
export const WRAPPER_KEYS: readonly string[] = ['data', 'result', 'results', 'payload', 'response'];

/** The same, with those that handlers use. */
export const CONTENT_KEYS = [
  ...WRAPPER_KEYS,
  ...'item items rows docs records list content'.split(' '),
];

/** The value at a dotted path. */
export function lookUp(root: unknown, path: string): unknown {
  return readPath(root, path.split('.'));
}

/**
 * What a `result` option points to in a value, if the value has that shape. The app's default does
 * not apply to a resource, which may well have a `data` of its own.
 */
export function declaredContent(root: unknown, context: ResultContext): Content | undefined {
  const own = context.transition.options.result;
  const result = own ?? context.registry.defaults.result;
  if (result === undefined || !isObject(root)) return undefined;
  if (
    !own &&
    (!isRecord(root) ||
      isResource(root, context) ||
      /^pa(?:ge|ckage)$/.test(knownPage(root)?.page.maker ?? ''))
  )
    return undefined;
  const path = typeof result === 'string' ? result : result.items;
  const value = lookUp(root, path);
  if (typeof result !== 'string')
    return isArray(value) ? { path: path.split('.'), value } : undefined;
  if (value === undefined) return undefined;
  const inner = findContent(value, context);
  return { ...inner, path: [...path.split('.'), ...inner.path] };
}

/** What the paths of a `result` option say, from the first of these values that has each. */
export function declaredPage(paths: ListPaths, values: readonly unknown[]): StatedPage {
  const stated = Object.entries(paths as Partial<ListPaths>).flatMap(([name, path]) => {
    const found = path === undefined ? [] : values.map((it) => lookUp(it, path));
    return name === 'items' ? [] : [[name, found.find((it) => it !== undefined)] as const];
  });
  const hasCursors = paths.next !== undefined || paths.prev !== undefined;
  return { ...Object.fromEntries(stated), maker: 'declared', hasCursors };
}

/** A list, a known page, or the one resource or list in an envelope; else the value itself. */
export function findContent(root: unknown, context: ResultContext): Content {
  const value = unwrap(root);
  if (!isRecord(value) || isResource(value, context) || isSingleton(context))
    return { path: [], value };
  const found = candidatesIn(value, [], context);
  const certain = found.filter((it) => !it.isDoubtful);
  const [only, second] = certain.length > 0 ? certain : found;
  return only && !second ? only : { path: [], value };
}

function isResource(value: Bag, context: ResultContext): boolean {
  const { returns } = context.transition;
  if (ownType(value, returns, context)) return true;
  return returns ? hasId(value, returns, context) : value.id !== undefined;
}

/** Whether the request is for a resource that has no id, such as `/cart`. Its `items` are its own. */
function isSingleton(context: ResultContext): boolean {
  const { returns } = context.transition;
  const self = returns && context.apiVersion.offers(returns).self;
  return !!self && self.paths.every((it) => it.ownParameters === 0) && isAtOwnUrl(returns, context);
}

interface Candidate extends Content {
  /** Whether only the route speaks for it. */
  readonly isDoubtful?: boolean;
}

function candidatesIn(holder: Bag, outer: readonly string[], context: ResultContext): Candidate[] {
  const known = knownPage(holder);
  if (known) return [{ ...known, path: [...outer, known.itemsKey], value: holder[known.itemsKey] }];
  const { returns } = context.transition;
  if (outer.length === MAX_ENVELOPES) return [];

  return Object.keys(holder).flatMap((key): Candidate | Candidate[] => {
    if (returns && outer.length === 0 && isProperty(key, holder, returns, context)) return [];
    const [path, value] = [[...outer, key], unwrap(holder[key])];
    if (isRecord(value) && !isResource(value, context))
      return hasToJson(value) ? [] : candidatesIn(value, path, context);
    if (!returns || !(isArray(value) || isRecord(value))) return [];

    const members = isArray(value) ? value : [value];
    const isPossible = (it: unknown): it is Bag => {
      const own = isRecord(it) && ownType(it, returns, context);
      return own ? isA(own, returns) : isRecord(it) && hasId(it, returns, context);
    };
    if (!members.every(isPossible)) return [];
    const [first] = members;
    if (isSurely(first, key, isArray(value), returns, context)) return { path, value };
    return isArray(value) && isListRoute(context) ? { path, value, isDoubtful: true } : [];
  });
}

/** Whether an object in an envelope, which has an id, is the resource and not something else with one. */
function isSurely(
  first: Bag | undefined,
  key: string,
  isList: boolean,
  type: ResourceType,
  context: ResultContext,
): boolean {
  if (isNamedFor(key, type)) return true;
  const hasFields = first && hasFieldsOf(first, type);
  if (first && (ownType(first, type, context) || hasFields)) return true;
  const isAsked = !isList && !!first && isAddressed(first, type, context);
  if (!CONTENT_KEYS.includes(key)) return isAsked && isAtHome(type, context);
  // Below `orders/:id`, the `data` may as well be a payment. An instance is asked about later.
  const isBelowItem =
    context.apiVersion.offerOf(context.transition)?.scope === 'item' && !isAtHome(type, context);
  const isTold = context.transition.options.returns !== undefined;
  return !isBelowItem || isTold || !first || !!classOf(first) || (isAsked && hasFields !== false);
}

/** Whether a key is one of the resource's own, so that its holder is a row that lacks its id. */
function isProperty(key: string, holder: Bag, type: ResourceType, context: ResultContext): boolean {
  if (!declares(type, key)) return false;
  // An order has `items` and a `total`, and so has a page of orders.
  return !isListRoute(context) && (type.embedded.has(key) || resembles(holder, type, context));
}

function isListRoute({ apiVersion, transition }: ResultContext): boolean {
  const collection = transition.returns && apiVersion.offers(transition.returns).collection;
  return collection?.transition === transition;
}

/** Whether a key names the resource, as `article` and `articles` do. */
function isNamedFor(key: string, { kind }: ResourceType): boolean {
  const name = stemOf(kind.name);
  return [name, `${name}s`, `${name}es`, name.replace(/y$/, 'ies')].includes(squashed(key));
}
