import type { Format } from '../model/format.js';
import type { CollectionNode, Representation, ResourceNode } from '../model/representation.js';
import { each } from './json-text.js';
import { isCollection } from './model-helpers.js';

/** What a member's text may depend on beside the member. */
export type Variant = Pick<Representation, 'mediaType' | 'readsXml'>;

/** A format whose list is its members one after the other, so that each can be written by itself. */
export interface ListWriter {
  /** The text before and after the members. It does not read them. */
  frame(list: CollectionNode, representation: Representation): [string, string];
  member(node: ResourceNode, variant: Variant): string;
}

const PARTS = Symbol.for('nestjs-hypermedia:list-writer');

/** Makes a format's `write` of its parts. A format that replaces that function is not taken for them. */
export function writing(
  parts: ListWriter,
  resource: (node: ResourceNode, representation: Representation) => string,
): Format['write'] {
  const write: Format['write'] = (representation) => {
    const { root } = representation;
    if (!isCollection(root)) return resource(root, representation);
    const [head, tail] = parts.frame(root, representation);
    return head + each(root.items, (it) => parts.member(it, representation)) + tail;
  };
  return Object.assign(write, { [PARTS]: parts });
}

/** The parts of a format's `write`, if it is made of them. */
export function listWriterOf(format: Format): ListWriter | undefined {
  return (Reflect.get(format, 'write') as { [PARTS]?: ListWriter })[PARTS];
}
