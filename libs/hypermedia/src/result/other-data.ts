import type { Json, JsonObject } from '../model/json.js';
import { readProperty } from '../platform/data-layers.js';
import { isA } from '../registry/resource-types.js';
import { classOf, isArray, isObject, isRecord } from '../support/objects.js';
import type { ResultContext } from './context.js';
import { hasId, ownType, resembles } from './recognition.js';
import type { Pair, Placement } from './visibility.js';

/**
 * The visible data of an object that is not the resource, such as an envelope or `{ ok: true }`. The
 * resource's rules are not for it, but rows in it lose what the resource's class hides.
 */
export function otherData(pair: Pair, place: Placement, context: ResultContext): JsonObject {
  const { visibility, transition } = context;
  const { returns } = transition;
  const origin = pair.source ?? pair.sent;
  const own = classOf(origin);
  const declared = visibility.serialization.options.type;
  const data = visibility.data(pair, own, place.setAside ? place : { ...place, declared });
  if (!returns) return data;

  const inMembers = (json: JsonObject, source: unknown): JsonObject => {
    const entries = Object.entries(json).map(([key, it]) => [
      key,
      isObject(it) ? inRows(it, isObject(source) ? readProperty(source, key) : undefined) : it,
    ]);
    return Object.fromEntries(entries) as JsonObject;
  };
  const inRows = (json: Json, source: unknown): Json => {
    if (isArray(json))
      return json.map((it, i) => inRows(it, isArray(source) ? source[i] : undefined));
    if (!isRecord(json)) return json;
    const type = isRecord(source) ? ownType(source, returns, context) : undefined;
    if (type)
      return isA(type, returns) && classOf(source as object) !== type.type
        ? (visibility.conceal(json, type.type) ?? null)
        : json;
    const isForeign = isRecord(source) && classOf(source) !== undefined;
    const isRow =
      resembles(json, returns, context) || (!isForeign && hasId(json, returns, context));
    return isRow ? (visibility.conceal(json, returns.type) ?? null) : inMembers(json, source);
  };
  // An instance of another class may be the resource after all.
  const isEntity = own && !place.setAside && resembles(data, returns, context);
  return isEntity
    ? (visibility.conceal(data, returns.type) as JsonObject)
    : inMembers(data, origin);
}
