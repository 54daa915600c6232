import type { Input } from '../forms/inputs.js';
import { IS_DOCUMENT } from '../model/submission.js';
import { declares, type ResourceType } from '../registry/resource-types.js';
import { isPlain, listOf, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';

/*
 * A client may edit a resource by sending back its whole document, which has more than the form takes.
 * Where validation refuses unknown members, those that the resource is known to have are dropped. Any
 * other may be a typing mistake, and is still refused.
 */

/** Whether a body is a resource's own document. It takes a format's mark off it. */
export function isSentBack(body: Bag): boolean {
  const isMarked = IS_DOCUMENT in body && Reflect.deleteProperty(body, IS_DOCUMENT);
  return isMarked || valueAt(body, ['_links', 'self']) !== undefined;
}

/** Drops a document's controls, and those of the resource's properties that no field takes. */
export function dropReadOnly(
  values: Bag,
  inputs: readonly Input[],
  type: ResourceType | undefined,
  level = 0,
): void {
  const inputsOf = (key: string): Input[] => inputs.filter((it) => it.path[level] === key);
  const isStrict = inputs.some((it) => it.isStrict && it.path.length === level + 1);
  for (const [key, value] of Object.entries(values)) {
    const [input, ...others] = inputsOf(key);
    if (!input) {
      if (isStrict && (isControl(key, value, inputsOf) || isKnown(key, type))) delete values[key];
      continue;
    }
    const isWhole = input.groups[level]?.isWrapper && type && !declares(type, key);
    const inner = isWhole ? type : type?.embedded.get(key)?.target;
    for (const member of listOf(value).filter(isPlain)) {
      if (input.path.length > level + 1) dropReadOnly(member, [input, ...others], inner, level + 1);
      else if (input.entries) dropReadOnly(member, input.entries, inner);
    }
  }
}

function isControl(key: string, value: unknown, inputsOf: (key: string) => Input[]): boolean {
  // An edit of what is embedded would be lost.
  if (key === '_embedded') return Object.keys(value ?? {}).every((it) => inputsOf(it).length === 0);
  const isLink = listOf(value).some((it) => valueAt(it, ['@id']) !== undefined);
  return isLink || /^(?:_links|_templates|hydra:.*)$/.test(key);
}

function isKnown(key: string, type: ResourceType | undefined): boolean {
  if (!type) return key === 'id';
  const { kind, options } = type;
  const named = [...kind.ids, options.state, options.version, options.lastModified];
  const rels = kind.relations.flatMap((it) => [it.name, it.property]);
  return [...named, ...rels].includes(key) || declares(type, key);
}
