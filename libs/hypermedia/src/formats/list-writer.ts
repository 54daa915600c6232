import type { Format } from '../model/format.js';
import type { CollectionNode, Representation, ResourceNode } from '../model/representation.js';
import { each } from './json-text.js';
import { isCollection } from './model-helpers.js';

/** A format whose list is its members one after the other, so that each can be written by itself. */
export interface ListWriter {
  /** The text before and after the members. It does not read them. */
  frame(list: CollectionNode, representation: Representation): [string, string];
  member(node: ResourceNode, mediaType: string): string;
}

const PARTS = Symbol.for('nestjs-hypermedia:list-writer');

/** Makes a format's `write` of its parts. A format that replaces that function is not taken for them. */
export function writing(
  parts: ListWriter,
  resource: (node: ResourceNode, representation: Representation) => string,
): Format['write'] {
  const write: Format['write'] = (representation) => {
    const { root, mediaType } = representation;
    if (!isCollection(root)) return resource(root, representation);
    const [head, tail] = parts.frame(root, representation);
    return head + each(root.items, (it) => parts.member(it, mediaType)) + tail;
  };
  return Object.assign(write, { [PARTS]: parts });
}

/** The parts of a format's `write`, if it is made of them. */
export function listWriterOf(format: Format): ListWriter | undefined {
  return (Reflect.get(format, 'write') as { [PARTS]?: ListWriter })[PARTS];
}
