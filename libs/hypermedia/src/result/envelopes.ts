import type { ListPaths } from '../decorators/result-options.js';
import { readProperty, unwrap } from '../platform/data-layers.js';
import { declares, isA, type ResourceType } from '../registry/resource-types.js';
import { hasToJson, isArray, isObject, isRecord } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { ResultContext } from './context.js';
import { knownPage, type StatedPage } from './page-shape.js';
import { hasFieldsOf, hasId, isAddressed, isAtHome, ownType, resembles } from './recognition.js';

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
export const CONTENT_KEYS: readonly string[] =
  'data result results payload response item items rows docs records list content'.split(' ');

/** The value at a dotted path. */
export function lookUp(root: unknown, path: string): unknown {
  const step = (it: unknown, key: string): unknown =>
    isObject(it) ? readProperty(it, key) : undefined;
  return path.split('.').reduce(step, root);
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
    (!isRecord(root) || isResource(root, context) || knownPage(root)?.page.maker === 'page')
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
  if (!isRecord(value) || isResource(value, context)) return { path: [], value };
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
    const isCertain =
      isNamedFor(key, returns) ||
      (first !== undefined &&
        (ownType(first, returns, context) !== undefined ||
          hasFieldsOf(first, returns) === true ||
          (!isArray(value) && isAtHome(returns, context) && isAddressed(first, returns, context))));
    if (isCertain) return { path, value };
    return isArray(value) && isListRoute(context) ? { path, value, isDoubtful: true } : [];
  });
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

/** Whether a key says that it holds the content, or names the resource as `article` and `articles` do. */
function isNamedFor(key: string, { kind }: ResourceType): boolean {
  if (CONTENT_KEYS.includes(key)) return true;
  const plain = (name: string): string => name.replace(/[\W_]/g, '').toLowerCase();
  const name = plain(kind.name).replace(/(?<=.)(?:response)?(?:entity|dto|model|response)$/, '');
  return [name, `${name}s`, `${name}es`, name.replace(/y$/, 'ies')].includes(plain(key));
}
