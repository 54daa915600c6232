import type { Input } from '../forms/inputs.js';
import { squashed } from '../support/words.js';
import type { RelatedProperty, ResourceType } from './resource-types.js';

/** The relation of a resource that an input stands for. */
export interface WrittenRelation {
  readonly property: RelatedProperty;
  /** Whether the input is the id in an object, as in `author: { id }`. */
  readonly isNested: boolean;
}

/**
 * Finds the relation that an input is named after.
 *
 * @param outer For an input of a list's entries: the relation that the list stands for.
 */
export function relationWrittenBy(
  { keys, groups }: Input,
  holders: readonly ResourceType[],
  outer?: RelatedProperty,
): WrittenRelation | undefined {
  const unwrapped = groups[0]?.isWrapper ? follow(keys.slice(1), holders, outer) : undefined;
  return follow(keys, holders, outer) ?? unwrapped;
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
): WrittenRelation | undefined {
  if (rest.length === 0 && outer?.target.ids.at(-1) === key)
    return { property: outer, isNested: true };
  // An action such as adding an item takes the relations of what it adds.
  const parts = holders.flatMap((it) => [...it.embedded.values()].map(({ target }) => target));
  const property = named(key, holders) ?? (rest.length === 0 ? named(key, parts, true) : undefined);
  if (!property || rest.length === 0) return property && { property, isNested: false };
  return follow(rest, [property.target], property);
}

/** The relation that a field is named after: `authorId` and `idAuthor` are `author`'s too, and `tagIds` is `tags`'. */
function named(
  key: string,
  types: readonly ResourceType[],
  isExact = false,
): RelatedProperty | undefined {
  const stem = (name: string): string =>
    squashed(name.replace(/(?:Id|ID|_id)s?$|^id(?:_|(?=[A-Z]))/, ''))
      .replace(/ies$/, 'y')
      .replace(/s$/, '');
  const all = types.flatMap(relationsOf);
  const same = all.filter((it) => it.key === key);
  const found =
    same.length > 0 || isExact
      ? same
      : all.filter((it) => [it.key, it.one.name].some((name) => stem(name) === stem(key)));
  // With two readings there is none.
  return found.every((it) => it.target === found[0]?.target) ? found[0] : undefined;
}
