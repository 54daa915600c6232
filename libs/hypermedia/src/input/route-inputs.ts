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
    const isId = holdsId && field.type !== 'file';
    const relation: InputRelation | undefined =
      target && isId
        ? {
            target: target.kind.name,
            names: property
              ? [...new Set([property.one.name, property.key])]
              : [name.replace(/_?ids?$/i, '')],
            isNested: found?.isNested ?? false,
            idIn: idReaderOf(target, name, registry),
          }
        : isId
          ? externalRelation(name, holders)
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

/** The relation to another service that an input is named after. */
function externalRelation(
  name: string,
  holders: readonly ResourceType[],
): InputRelation | undefined {
  const { key, one } =
    holders.flatMap((it) => it.external).find((it) => [it.key, it.one.name].includes(name)) ?? {};
  const kind = one?.target;
  if (!key || !kind) return undefined;
  const names = [...new Set([one.name, key])];
  return { target: kind.name, names, isNested: false, idIn: (url) => kind.idOf(url) };
}
