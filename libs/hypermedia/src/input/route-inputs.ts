import type { Input } from '../forms/inputs.js';
import { isRepeatable } from '../forms/secrets.js';
import type { Registry } from '../registry/registry.js';
import { idReaderOf } from '../registry/related-ids.js';
import type { RelatedProperty, ResourceType } from '../registry/resource-types.js';
import type { TransitionType } from '../registry/transitions.js';
import { squashed } from '../support/words.js';
import type { InputRelation, RouteInput } from './reading.js';

/**
 * A transition's inputs, with what its resource says of each.
 *
 * @param hides Whether the resource hides a property.
 */
export function routeInputsOf(
  { inputs, owner, returns }: TransitionType,
  registry: Registry,
  hides: (key: string) => boolean,
): RouteInput[] {
  const bind = (
    input: Input,
    holders: readonly ResourceType[],
    outer?: RelatedProperty,
  ): RouteInput => {
    const { field, path, keys, groups, entries } = input;
    const isWrapped = groups[0]?.isWrapper === true;
    const candidates = isWrapped ? [keys, keys.slice(1)] : [keys];
    const [found] = candidates.flatMap((it) => follow(it, holders, outer) ?? []);
    const inner = found && !found.isNested ? found.property : undefined;
    const own = input.target && registry.typeOf(input.target);
    const property = found?.property;
    const target = own ?? property?.target;
    const holdsId = !['object', 'boolean'].includes(field.valueType) && field.type !== 'url';
    const name = keys.at(-1) ?? '';
    const relation: InputRelation | undefined =
      target && holdsId && field.type !== 'file'
        ? {
            target: target.kind.name,
            rel: property?.one.name ?? name.replace(/_?ids?$/i, ''),
            isNested: found?.isNested ?? false,
            idIn: idReaderOf(target, name, registry),
          }
        : undefined;
    const isHidden = !outer && path.slice(0, isWrapped ? 2 : 1).some(hides);
    return {
      ...input,
      isUnseen: isHidden || !isRepeatable(field),
      relation,
      entries: entries?.map((it) => bind(it, inner ? [inner.target] : [], inner)),
    };
  };
  const holders = [...new Set([owner ?? [], returns ?? []].flat())];
  return inputs.map((it) => bind(it, holders));
}

const relationsOf = (type: ResourceType): RelatedProperty[] => [
  ...type.linked,
  ...type.embedded.values(),
];

/** The relation that a path of properties ends in, or whose id it ends in. */
function follow(
  [key = '', ...rest]: readonly string[],
  holders: readonly ResourceType[],
  outer: RelatedProperty | undefined,
): { property: RelatedProperty; isNested: boolean } | undefined {
  if (rest.length === 0 && outer?.target.ids.at(-1) === key)
    return { property: outer, isNested: true };
  // An action such as adding an item takes the relations of what it adds.
  const parts = holders.flatMap((it) => [...it.embedded.values()].map(({ target }) => target));
  const property = named(key, holders) ?? (rest.length === 0 ? named(key, parts, true) : undefined);
  if (!property || rest.length === 0) return property && { property, isNested: false };
  return follow(rest, [property.target], property);
}

/** The relation that a field is named after: `authorId` is `author`'s too, and `tagIds` is `tags`'. */
function named(
  key: string,
  types: readonly ResourceType[],
  isExact = false,
): RelatedProperty | undefined {
  const stem = (name: string): string =>
    squashed(name.replace(/(?:Id|ID|_id)s?$/, '')).replace(/s$/, '');
  const all = types.flatMap(relationsOf);
  const same = all.filter((it) => it.key === key);
  const found =
    same.length > 0 || isExact
      ? same
      : all.filter((it) => [it.key, it.one.name].some((name) => stem(name) === stem(key)));
  // With two readings there is none.
  return found.every((it) => it.target === found[0]?.target) ? found[0] : undefined;
}
