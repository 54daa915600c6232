import type { Input } from '../forms/inputs.js';
import { isRepeatable, withoutSecrets } from '../forms/secrets.js';
import type { JsonObject } from '../model/json.js';
import { isArray, isObject, isPlain, listOf, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { Exchange } from './exchange.js';

/**
 * What the caller sent, for formats that repeat it. Where the route declares its inputs, only
 * those count. Secrets and the resource's hidden properties are left out.
 */
export function echo(exchange: Exchange, isWithheld: (name: string) => boolean): JsonObject {
  const { transition, visibility } = exchange;
  if (transition.route.inputs.length === 0) return {};
  const sent: Bag = {};
  for (const location of ['query', 'body'] as const) {
    const inputs = transition.inputs.filter((input) => input.location === location);
    const isRead = transition.route.inputs.some((it) => it.location === location);
    const values =
      inputs.length > 0
        ? declared(exchange.request[location], inputs)
        : isRead && exchange.request[location];
    if (isPlain(values)) Object.assign(sent, values);
  }

  // A multipart parser may have left its own objects in the body.
  const isPart = (value: unknown): boolean =>
    listOf(value).some((it) => isObject(it) && 'fieldname' in it);
  const shown = Object.entries(sent).filter(([name, value]) => !isWithheld(name) && !isPart(value));
  const classes = [transition.owner, transition.returns].flatMap((it) => it?.type ?? []);
  return visibility.input(withoutSecrets(Object.fromEntries(shown)) as JsonObject, classes);
}

/** The same by field name, to fill the invoked form with. */
export function sentValues(exchange: Exchange, isWithheld: (name: string) => boolean): JsonObject {
  const sent = echo(exchange, isWithheld);
  const entries = exchange.transition.inputs.map(({ field, path }) => [
    field.name,
    valueAt(sent, path),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as JsonObject;
}

function declared(source: unknown, inputs: readonly Input[]): Bag {
  const picked: Bag = {};
  for (const { field, path, entries } of inputs) {
    const value = valueAt(source, path);
    if (value === undefined || !isRepeatable(field)) continue;
    setAt(
      picked,
      path,
      entries && isArray(value) ? value.map((it) => declared(it, entries)) : value,
    );
  }
  return picked;
}
