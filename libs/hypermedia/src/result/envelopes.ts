import type { ListPaths } from '../decorators/result-options.js';
import { readPath, unwrap } from '../platform/data-layers.js';
import { declares, isA, type ResourceType } from '../registry/resource-types.js';
import { classOf, hasToJson, isArray, isObject, isRecord } from '../support/objects.js';
import type { Bag } from '../support/types.js';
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
  const certain = found.filter((it) => it.sign === 'certain');
  const [only, second] = certain.length > 0 ? certain : found.filter((it) => it.sign === 'route');
  if (only && !second) return only;
  const { where, returns, guesses } = context.transition;
  if (found.length === 1 && found[0] && returns && !guesses && isAtHome(returns, context)) {
    context.registry.warn(
      `${where} returns an envelope whose content may not be ${returns.type.name}, so it gets no links. ` +
        `Fix: if it is, set ${resultOption(found[0])}.`,
    );
  }
  return { path: [], value };
}

function resultOption({ path, value }: Content): string {
  const quoted = `'${path.join('.')}'`;
  return `\`result: ${isArray(value) ? `{ items: ${quoted} }` : quoted}\``;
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
  /** What speaks for it beside its id. */
  readonly sign: 'certain' | 'route' | 'none';
}

function candidatesIn(holder: Bag, outer: readonly string[], context: ResultContext): Candidate[] {
  const known = knownPage(holder);
  if (known)
    return [
      {
        ...known,
        path: [...outer, known.itemsKey],
        value: holder[known.itemsKey],
        sign: 'certain',
      },
    ];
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
    if (isSurely({ path, value }, members[0], returns, context))
      return { path, value, sign: 'certain' };
    return { path, value, sign: isArray(value) && isListRoute(context) ? 'route' : 'none' };
  });
}

/** Whether an object in an envelope, which has an id, is the resource and not something else with one. */
function isSurely(
  content: Content,
  first: Bag | undefined,
  type: ResourceType,
  context: ResultContext,
): boolean {
  const { transition, apiVersion } = context;
  const hasFields = first && hasFieldsOf(first, type);
  if (first && (ownType(first, type, context) || hasFields)) return true;
  const isAsked = !!first && first === content.value && isAddressed(first, type, context);
  const isHome = isAtHome(type, context);
  if (isAsked && isHome) return true;

  const meaning = transition.guesses?.meaningOf(content.path.at(-1) ?? '', type.kind.name);
  // Below `orders/:id`, the `data` may as well be a payment. An instance is asked about later.
  const isBelowItem = apiVersion.offerOf(transition)?.scope === 'item' && !isHome;
  const isTold = transition.options.returns !== undefined;
  const fits =
    !isBelowItem || isTold || !first || !!classOf(first) || (isAsked && hasFields !== false);
  if (meaning !== 'resource' && !(meaning && fits)) return false;
  transition.guesses?.note('its envelope is told by the name of a key', resultOption(content));
  return true;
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
