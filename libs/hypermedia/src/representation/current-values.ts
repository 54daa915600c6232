import type { Group, Input } from '../forms/inputs.js';
import type { Json, JsonObject } from '../model/json.js';
import { declares, type ResourceType } from '../registry/resource-types.js';
import { relationWrittenBy } from '../registry/written-relations.js';
import { perObject } from '../support/memo.js';
import { isArray, isObject, isRecord, listOf, setAt, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { squashed, stemOf } from '../support/words.js';
import type { Controlled, Exchange } from './exchange.js';

/** Among a form's values: the names of the fields whose value is left out, as validation would refuse it. */
export const UNFIT = Symbol('unfit');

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

  const values: Record<string, Json | undefined> & { [UNFIT]?: string[] } = {};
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
    let own = value === undefined || value === null ? value : asField(value, input, type);
    const isUnfit = own === undefined && value !== undefined;
    // Empty text is a blank already. Where the field is required, it has to be filled either way.
    if (isUnfit && value === '') own = '';
    if (isUnfit && !(value === '' && field.required)) {
      (values[UNFIT] ??= []).push(field.name);
      if (field.valueType !== 'object' && listOf(value).some(isRecord))
        warnOfObjects(field.name, type, exchange);
    }
    // A default would pass for the current value, and overwrite it.
    if (own !== undefined && (own !== null || nullable)) values[field.name] = own;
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

function warnOfObjects(name: string, { type }: ResourceType, { registry }: Exchange): void {
  registry.warn(
    `An edit form of ${type.name} starts without '${name}', as the resource has objects there and the DTO takes none. ` +
      'Fix: if it takes their ids, put @LinkTo on that property of the resource.',
  );
}

/** A value as its field takes it; `undefined` if validation would refuse it. */
function asField(value: unknown, input: Input, type?: ResourceType): Json | undefined {
  const { field, entries, keys, accepts } = input;
  // An embedded resource has more than its entry takes, such as its id.
  const isEmbedded = type?.embedded.has(keys.at(-1) ?? '') === true;
  // The id of a related resource stands for an entry that has nothing else.
  const takesIds = input.target ?? (type && relationsIn(type)(input));
  const one = (it: unknown): unknown => {
    if (entries && isRecord(it)) return asEntry(it, entries, isEmbedded);
    return entries && accepts && !takesIds ? undefined : asType(it, input);
  };
  const own = field.multiple && isArray(value) ? value.map(one) : one(value);
  const isRefused =
    own === undefined || (isArray(own) && own.includes(undefined)) || accepts?.(own) === false;
  return isRefused ? undefined : (own as Json);
}

/** Drivers give a decimal column as text, and a boolean one as a number. */
function asType(value: unknown, { field: { valueType }, accepts }: Input): unknown {
  if (typeof value === 'string')
    return valueType === 'number' && /^-?\d{1,9}(?:\.\d{1,6})?$/.test(value)
      ? Number(value)
      : value;
  if (typeof value !== 'number' || !accepts) return value;
  if (valueType === 'boolean') return value === 0 || value === 1 ? value === 1 : value;
  return valueType === 'string' ? String(value) : value;
}

/** An entry is replaced whole, so it is of no use unless all its members fit. */
function asEntry(given: Bag, inputs: readonly Input[], isEmbedded: boolean): Bag | undefined {
  const entry = isEmbedded || inputs.some((it) => it.isStrict) ? {} : structuredClone(given);
  for (const input of inputs) {
    const { field, path, groups, nullable, accepts } = input;
    const value = valueAt(given, path);
    for (const group of groups)
      if (valueAt(given, group.path) === null) setAt(entry, group.path, null);
    if (field.type === 'file' || value === undefined || (value === null && !nullable && accepts)) {
      if (field.required && field.type !== 'file' && accepts) return undefined;
      if (value !== undefined) setAt(entry, path, undefined);
      continue;
    }
    const own = value === null ? null : asField(value, input);
    if (own === undefined) return undefined;
    setAt(entry, path, own);
  }
  return entry;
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
