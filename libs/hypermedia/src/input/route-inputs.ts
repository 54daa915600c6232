import type { Input } from '../forms/inputs.js';
import { isRepeatable } from '../forms/secrets.js';
import type { Registry } from '../registry/registry.js';
import { idReaderOf } from '../registry/related-ids.js';
import type { RelatedProperty, ResourceType } from '../registry/resource-types.js';
import type { TransitionType } from '../registry/transitions.js';
import { relationWrittenBy } from '../registry/written-relations.js';
import type { InputRelation, RouteInput } from './reading.js';

/**
 * A transition's inputs, with what its resource says of each.
 *
 * @param hides Whether the resource hides or masks a property.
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
    const found = relationWrittenBy(input, holders, outer);
    const inner = found && !found.isNested ? found.property : undefined;
    const own = input.target && registry.typeOf(input.target);
    const property = found?.property;
    const target = own ?? property?.target;
    const holdsId =
      (entries ?? !['object', 'boolean'].includes(field.valueType)) && field.type !== 'url';
    const name = keys.at(-1) ?? '';
    const relation: InputRelation | undefined =
      target && holdsId && field.type !== 'file'
        ? {
            target: target.kind.name,
            names: property
              ? [...new Set([property.one.name, property.key])]
              : [name.replace(/_?ids?$/i, '')],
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
