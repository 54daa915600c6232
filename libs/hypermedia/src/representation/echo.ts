import type { Input } from '../forms/inputs.js';
import { isSecretName } from '../forms/secrets.js';
import type { Json, JsonObject } from '../model/json.js';
import { hides } from '../projection/plan.js';
import { isArray, isPlain, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { Scene } from './scene.js';

/** Deeper input is left out, so that no request can exhaust the stack. */
const MAX_DEPTH = 16;

/**
 * What the caller sent, for formats that repeat it. Where the route declares its inputs, only
 * those count. Secrets and the resource's hidden properties are left out.
 */
export function echo(scene: Scene, isWithheld: (name: string) => boolean): JsonObject {
  const { transition, visibility } = scene;
  const plans = [transition.owner, transition.returns].flatMap((type) =>
    type ? visibility.projector.plan(type.type) : [],
  );
  const sent: Bag = {};
  for (const location of ['query', 'body'] as const) {
    const inputs = transition.inputs.filter((input) => input.location === location);
    const isRead = transition.route.inputs.some((it) => it.location === location);
    const values =
      inputs.length > 0 ? declared(scene[location], inputs) : isRead && scene[location];
    if (isPlain(values)) Object.assign(sent, values);
  }

  const isHidden = (name: string): boolean =>
    isWithheld(name) || plans.some((plan) => plan.rules.has(name) && hides(plan, name));
  const shown = Object.entries(sent).filter(([name]) => !isHidden(name));
  const cleaned = clean(Object.fromEntries(shown), MAX_DEPTH) as Bag;
  // Nested objects follow the `@Type` classes of the resource.
  for (const plan of plans.filter((it) => it.open)) {
    const trail = { value: cleaned, outer: undefined };
    Object.assign(cleaned, visibility.projector.members(cleaned, plan, 'conceal', trail));
  }
  return cleaned as JsonObject;
}

function declared(source: unknown, inputs: readonly Input[]): Bag {
  const picked: Bag = {};
  for (const { field, path, entries } of inputs) {
    const value = valueAt(source, path);
    if (value === undefined || field.type === 'password') continue;
    setAt(
      picked,
      path,
      entries && isArray(value) ? value.map((it) => declared(it, entries)) : value,
    );
  }
  return picked;
}

function clean(value: unknown, levels: number): Json | undefined {
  if (value instanceof Date) return value.toJSON();
  if (typeof value !== 'object' || value === null) {
    return typeof value === 'bigint' ? String(value) : (value as Json | undefined);
  }
  if (levels === 0) return undefined;
  if (isArray(value)) return value.map((item) => clean(item, levels - 1) ?? null);
  if (!isPlain(value)) return undefined;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, member]) => {
      const json =
        isSecretName(name) || name === '__proto__' ? undefined : clean(member, levels - 1);
      return json === undefined ? [] : [[name, json]];
    }),
  );
}
