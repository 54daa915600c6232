import type { Group, Input } from '../forms/inputs.js';
import type { Json, JsonObject } from '../model/json.js';
import { declares, type ResourceType } from '../registry/resource-types.js';
import { relationWrittenBy } from '../registry/written-relations.js';
import { perObject } from '../support/memo.js';
import { isArray, isObject, valueAt } from '../support/objects.js';
import { squashed, stemOf } from '../support/words.js';
import type { Controlled, Exchange } from './exchange.js';

const relationsIn = perObject((type: ResourceType) =>
  perObject((input: Input) => relationWrittenBy(input, [type]) ?? null),
);

/**
 * A resource's values by field name, and `null` under the name of a nested object that is. It reads the
 * visible data only, so that a form cannot show what is hidden.
 */
export function currentValues(
  inputs: readonly Input[],
  item: Controlled,
  exchange: Exchange,
): JsonObject {
  const { type, data = {} } = item;
  const { visibility } = exchange;
  const shown = ([key = '', ...rest]: readonly string[]): unknown => {
    if (visibility.masks(type.type, key)) return undefined;
    const name = Object.hasOwn(data, key) ? key : visibility.nameOf(type.type, key);
    const value = valueAt(data, [name]);
    return valueAt(
      value === undefined && type.embedded.has(key) ? embeddedData(item, key) : value,
      rest,
    );
  };
  const holdsResource = perGroup((group) => isResourceUnder(group, inputs, type, shown));

  const values: Record<string, Json | undefined> = {};
  for (const input of inputs) {
    const { field, path, keys, groups, nullable } = input;
    const start = groups[0]?.isWrapper && holdsResource(groups[0]) ? 1 : 0;
    let value = shown(start ? path.slice(start) : path);
    if (value === undefined) value = shown(keys.slice(start));
    const written = field.valueType === 'object' ? null : relationsIn(type)(input);
    if (written && !written.isNested) {
      const { key, target } = written.property;
      value = idsIn(value === undefined ? shown([key]) : value, target);
    }
    // A default would pass for the current value, and overwrite it.
    if (value !== undefined && (value !== null || nullable))
      values[field.name] = asField(value, input, item);
    else if (field.default !== undefined) values[field.name] = undefined;
    for (const group of value === undefined ? groups : []) {
      if (group.nullable && shown(group.path.slice(start)) === null)
        values[group.path.join('.')] = null;
    }
  }
  return values as JsonObject;
}

/** What an `@Embed` property shows, as plain JSON would have it. */
function embeddedData(item: Controlled, key: string): unknown {
  const related = item.embedded?.().find((it) => it.property.key === key);
  const members = related?.members.map((it) => it.data);
  return related?.isList ? members : members?.[0];
}

/** The ids of what is loaded, for a field that takes ids. */
function idsIn(value: unknown, target: ResourceType): unknown {
  if (!isArray(value)) return isObject(value) ? valueAt(value, target.kind.ids.slice(-1)) : value;
  const ids = value.map((it) => idsIn(it, target));
  return ids.includes(undefined) ? undefined : ids;
}

function asField(value: unknown, { field, entries, keys }: Input, { type }: Controlled): Json {
  // Drivers give a decimal column as text.
  if (
    field.valueType === 'number' &&
    typeof value === 'string' &&
    /^-?\d{1,9}(?:\.\d{1,6})?$/.test(value)
  )
    return Number(value);
  if (!entries || !isArray(value) || !type.embedded.has(keys.at(-1) ?? '')) return value as Json;
  // An embedded resource has more than its entry takes, such as its id.
  const names = entries.map((it) => it.path[0]);
  const pick = (it: unknown): Json =>
    Object.fromEntries(Object.entries(it as JsonObject).filter(([name]) => names.includes(name)));
  return value.every(isObject) ? value.map(pick) : (value as Json);
}

function perGroup(compute: (group: Group) => boolean): (group: Group) => boolean {
  let last: [Group, boolean] | undefined;
  return (group) => (last = last?.[0] === group ? last : [group, compute(group)])[1];
}

/** Whether a key such as `article` stands for the resource itself, and for none of its properties. */
function isResourceUnder(
  group: Group,
  inputs: readonly Input[],
  type: ResourceType,
  shown: (path: readonly string[]) => unknown,
): boolean {
  const [key = ''] = group.path;
  if (shown([key]) !== undefined || declares(type, key)) return false;
  if (squashed(key) === stemOf(type.kind.name) || key === 'data') return true;
  const members = inputs.filter((it) => it.groups[0] === group);
  const own = members.filter((it) => shown(it.path.slice(1, 2)) !== undefined);
  return own.length > 1 && own.length * 2 > members.length;
}
