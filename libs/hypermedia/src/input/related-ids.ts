import { isArray, isPlain, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { withoutTemplate } from '../support/url.js';
import { Unreadable, type Reading, type RouteInput } from './reading.js';
import { fromText } from './text-values.js';

/* A hypermedia caller may write a relation as its target's URL. The handler gets the id. */

/** The URL that a value is, or that a link object holds. */
function urlIn(value: unknown): string | undefined {
  const link = isPlain(value) ? (value.href ?? value['@id']) : undefined;
  if (typeof link === 'string') return link;
  const text = typeof value === 'string' ? value.trim() : '';
  return /^(?:[a-z][a-z\d+.-]*:\/)?\//i.test(text) ? text : undefined;
}

const isId = (value: unknown): boolean =>
  typeof value === 'number' || (typeof value === 'string' && !/^$|^\s*[{[]/.test(value));

/** The id for a value that is a URL; `undefined` for any other. In a list of objects, it is one with that id. */
export function idFrom(sent: unknown, input: RouteInput, reading: Reading): unknown {
  const { relation, entries } = input;
  if (!reading.isHypermedia || !relation) return undefined;
  const url = urlIn(sent);
  if (entries) {
    const inner = entries.find((it) => it.relation?.isNested && it.path.length === 1);
    if (!inner || (isPlain(sent) ? url === undefined || inner.field.name in sent : !isId(sent)))
      return undefined;
    const own =
      typeof sent === 'string' && url === undefined ? fromText(sent, inner, reading) : sent;
    return { [inner.field.name]: idFrom(sent, inner, reading) ?? own };
  }
  if (url === undefined) return undefined;
  const target = withoutTemplate(url);
  const text = target === undefined ? undefined : relation.idIn(target, reading);
  const { valueType } = input.field;
  const isNumber = valueType === 'number' || valueType === 'integer';
  if (text === undefined || (isNumber && String(Number(text)) !== text))
    throw new Unreadable(`must be the id or URL of a resource of the type ${relation.target}`);
  return fromText(text, input, { ...reading, encoding: 'form' });
}

/** Moves each id or URL that was sent by its rel, or in place of an object, to the field that takes it. */
export function placeRelations(values: Bag, inputs: readonly RouteInput[]): void {
  const isField = (path: readonly string[]): boolean =>
    inputs.some((it) => path.every((key, i) => it.path[i] === key));
  const isTarget = (value: unknown): boolean => isId(value) || urlIn(value) !== undefined;
  for (const { relation, path } of inputs) {
    if (!relation || valueAt(values, path) !== undefined) continue;
    const whole = relation.isNested ? path.slice(0, -1) : path;
    if (whole.length === 0) continue;
    const outer = whole.slice(0, -1);
    const holder = valueAt(values, outer);
    const links = valueAt(holder, ['_links']);
    for (const [from, name] of relation.names.flatMap((it) => [
      [holder, it] as const,
      [links, it] as const,
    ])) {
      const sent = valueAt(from, [name]);
      const isTaken =
        valueAt(values, whole) !== undefined || (from === holder && isField([...outer, name]));
      if (isTaken || !(sent === null || (isArray(sent) ? sent.every(isTarget) : isTarget(sent))))
        continue;
      setAt(values, whole, sent);
      delete (from as Bag)[name];
      if (from === links && Object.keys(links as Bag).length === 0) delete (holder as Bag)._links;
    }
    const sent = valueAt(values, whole);
    if (relation.isNested && isTarget(sent))
      setAt(values, whole, { [path.at(-1) ?? '']: urlIn(sent) ?? sent });
  }
}
