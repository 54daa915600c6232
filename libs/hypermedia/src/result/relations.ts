import {
  foreignKeysOf,
  isLazy,
  isReference,
  readId,
  readProperty,
  unwrap,
} from '../platform/data-layers.js';
import type { RelatedProperty, ResourceType } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { textOf } from '../support/id-text.js';
import { classOf, isArray, isRecord, isThenable, listOf } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { ResultContext } from './context.js';
import { haveSameId, idOf, typedResource } from './recognition.js';

/** What a `@LinkTo` or `@Embed` property leads to. */
export interface Related<T> {
  readonly property: RelatedProperty;
  readonly isList: boolean;
  readonly members: readonly T[];
}

/** A resource that is at hand, or only a key of it. `isId` says that the key is surely its id. */
export type LinkTarget = TypedResource | { readonly key: unknown; readonly isId: boolean };

/** Whether a value is the resource and not its id. An ObjectId is an object too, and even has an `id`. */
export function isLoaded(value: unknown, target: ResourceType): value is Bag {
  if (!isRecord(value) || isThenable(value) || isReference(value)) return false;
  if (value instanceof target.type) return true;
  const id = readId(value, target.ids.at(-1) ?? 'id');
  return typeof id === 'string' || typeof id === 'number' || textOf(value) === undefined;
}

/** The id of a relation's member, whether that is loaded or not. */
function idIn(value: unknown, target: ResourceType): string | undefined {
  const isWhole = isLoaded(value, target) || (isRecord(value) && isReference(value));
  return isWhole ? idOf(value, target) : textOf(value);
}

function targetOf(
  value: unknown,
  { target }: RelatedProperty,
  holder: TypedResource,
  context: ResultContext,
): LinkTarget | [] {
  if (value === null || value === undefined) return [];
  if (isLoaded(value, target)) return typedResource(value, target, holder, context);
  const isEntity = isRecord(value) && isReference(value);
  return { key: isEntity ? idOf(value, target) : value, isId: isEntity };
}

/** What a `@LinkTo` property leads to, hidden or not; `undefined` if it has no value. */
export function linkedTargets(
  property: RelatedProperty,
  holder: TypedResource,
  context: ResultContext,
): Related<LinkTarget> | undefined {
  const { resource, type } = holder;
  const { key } = property;
  let value = readProperty(resource, key);
  if (value === undefined && isLazy(resource, key)) {
    value = foreignKeysOf(key)
      .map((it) => readProperty(resource, it))
      .find((it) => it !== undefined);
    if (value === undefined) {
      context.registry.warn(
        `${type.type.name}.${key} gives no link where it is not loaded, as rendering starts no query. ` +
          'Fix: load the relation, or put @LinkTo on the column that holds its id.',
      );
    }
  }
  if (value === undefined) return undefined;
  if (!isArray(value)) {
    const only = targetOf(value, property, holder, context);
    return { property, isList: false, members: isArray(only) ? only : [only] };
  }
  const members = value.flatMap((it) => targetOf(unwrap(it), property, holder, context));
  return { property, isList: true, members };
}

/** Whether an `@Embed` property shows objects. Ids, as in a relation that was not loaded, stay in the data. */
export function isEmbeddable(sent: unknown, stored: unknown, target: ResourceType): boolean {
  const fits = (it: unknown): boolean =>
    it === null || it === undefined || isLoaded(unwrap(it), target);
  // A class serializer makes an object of an ObjectId's bytes.
  const isId = (it: unknown): boolean => isRecord(it) && !isLoaded(unwrap(it), target);
  return listOf(sent).every(fits) && !listOf(stored).some(isId);
}

/** The targets of an `@Embed` property that stays in the data: those whose ids the caller sees there. */
export function visibleTargets(
  property: RelatedProperty,
  stored: unknown,
  sent: unknown,
  holder: TypedResource,
  context: ResultContext,
): Related<LinkTarget> {
  const { target, key } = property;
  const shown = listOf(sent).map(unwrap);
  const ids = new Set(shown.map((it) => idIn(it, target)));
  const isComputed = context.visibility.transforms(holder.type.type, key);
  const sources = stored === undefined && !isComputed ? shown : listOf(stored).map(unwrap);
  const isUntouched = context.isSerializationKnown && !isComputed;
  const isVisible = (it: unknown, i: number): boolean => {
    const id = idIn(it, target);
    const isInBytes = isUntouched && isRecord(it) && !isLoaded(it, target) && isRecord(shown[i]);
    return id !== undefined && (ids.has(id) || isInBytes);
  };
  const members = sources
    .filter(isVisible)
    .flatMap((it) => targetOf(it, property, holder, context));
  return { property, isList: isArray(sent), members };
}

/** Whether an embedded object is sent as itself, where something may have put another in its place. */
export function isUnmasked(
  stored: Bag,
  sent: Bag,
  target: ResourceType,
  isComputed: boolean,
  { visibility }: ResultContext,
): boolean {
  if (haveSameId(stored, sent, target)) return true;
  if (isComputed) return false;
  if (idOf(stored, target) === undefined) return true;
  // Its class may keep the id back. Then all else that is sent has to be its own.
  const key = target.ids.at(-1) ?? 'id';
  const classes = [target.type, classOf(stored) ?? target.type];
  if (!classes.some((it) => visibility.hides(it, key) || visibility.transforms(it, key)))
    return false;
  return Object.entries(sent).every(([name, value]) => {
    const own = readProperty(stored, name);
    const isChanged = classes.some((it) => visibility.transforms(it, name));
    return (
      isChanged || own === undefined || textOf(own) === undefined || textOf(own) === textOf(value)
    );
  });
}
