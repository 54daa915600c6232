import { isArray, isPlain, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { Unreadable, type Reading, type RouteInput } from './reading.js';
import { fromText } from './text-values.js';

/* A hypermedia caller may write a relation as its target's URL. The handler gets the id. */

/** The URL that a value is, or that a link object holds. */
function urlIn(value: unknown): string | undefined {
  const link = isPlain(value) ? (value.href ?? value['@id']) : undefined;
  if (typeof link === 'string') return link;
  return typeof value === 'string' && /^(?:[a-z][a-z\d+.-]*:\/)?\//i.test(value)
    ? value
    : undefined;
}

/** The id for a value that is a URL; `undefined` for any other. */
export function idFrom(sent: unknown, input: RouteInput, reading: Reading): unknown {
  const { relation, entries } = input;
  if (!reading.isHypermedia) return undefined;
  const inner = entries?.find((it) => it.relation?.isNested && it.path.length === 1);
  if (inner && !(isPlain(sent) && Object.hasOwn(sent, inner.field.name))) {
    const id = idFrom(sent, inner, reading);
    return id === undefined ? undefined : { [inner.field.name]: id };
  }
  const url = relation && urlIn(sent);
  if (!relation || url === undefined) return undefined;
  const text = relation.idIn(url, reading);
  const { valueType } = input.field;
  const isNumber = valueType === 'number' || valueType === 'integer';
  if (text === undefined || (isNumber && String(Number(text)) !== text))
    throw new Unreadable(`must be the id or URL of a resource of the type ${relation.target}`);
  return fromText(text, input, { ...reading, encoding: 'form' });
}

/** Moves each URL that was sent by its rel, or in place of an object, to the field that takes its id. */
export function placeUrls(values: Bag, inputs: readonly RouteInput[]): void {
  const isTaken = (path: readonly string[]): boolean =>
    inputs.some((it) => path.every((key, i) => it.path[i] === key));
  const holdsUrls = (value: unknown): boolean =>
    isArray(value) ? value.every((it) => urlIn(it)) : value === null || urlIn(value) !== undefined;
  for (const { relation, path } of inputs) {
    if (!relation || valueAt(values, path) !== undefined) continue;
    const outer = path.slice(0, -1);
    const whole = relation.isNested && outer.length > 0 ? valueAt(values, outer) : undefined;
    if (urlIn(whole) !== undefined) setAt(values, outer, { [path.at(-1) ?? '']: urlIn(whole) });
    if (relation.isNested || isTaken([...outer, relation.rel])) continue;

    const holder = valueAt(values, outer);
    const links = valueAt(holder, ['_links']);
    const from = [holder, links].find((it) => holdsUrls(valueAt(it, [relation.rel]))) as Bag;
    if (!from) continue;
    setAt(values, path, from[relation.rel]);
    delete from[relation.rel];
    if (from === links && Object.keys(from).length === 0) delete (holder as Bag)._links;
  }
}
