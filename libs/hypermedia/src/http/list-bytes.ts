import { each } from '../formats/json-text.js';
import type { ListWriter, Variant } from '../formats/list-writer.js';
import type { CollectionNode, Representation, ResourceNode } from '../model/representation.js';
import { BATCH } from '../representation/representation.js';

/** For the text before the members, which is known last. */
const HEAD_ROOM = 2048;

const MOST_AHEAD = 32 * 2 ** 20;

/** A smaller body is written faster as one text. From 128 kB, V8 maps fresh memory for each string. */
const LARGE_BODY = 112 * 1024;

/**
 * Writes a long list a few members at a time, into one buffer if it is large. Their model and text then die young,
 * and the garbage collector never copies them.
 */
export class ListBytes {
  #bytes = Buffer.alloc(0);
  #end = HEAD_ROOM;
  #written = 0;
  /** The members so far, for as long as the body promises to be small. */
  #text: string | undefined = '';

  /** @param length How many members there will be. */
  constructor(
    private readonly writer: ListWriter,
    private readonly variant: Variant,
    private readonly length: number,
  ) {}

  /** Writes the next members. */
  readonly add = (members: readonly ResourceNode[]): void => {
    for (let i = 0; i < members.length; i += BATCH) {
      const batch = members.length > BATCH ? members.slice(i, i + BATCH) : members;
      const text = each(batch, (it) => this.writer.member(it, this.variant));
      const isFirst = this.#written === 0;
      this.#written += batch.length;
      this.#keep(isFirst ? text : `,${text}`);
    }
  };

  /** The whole body, given a list that has the members which are left. */
  finish(list: CollectionNode, representation: Representation): string | Buffer {
    this.add(list.items);
    const [head, tail] = this.writer.frame(list, representation);
    if (this.#text !== undefined) return head + this.#text + tail;
    this.#append(tail);
    const start = HEAD_ROOM - Buffer.byteLength(head);
    if (start < 0)
      return Buffer.concat([Buffer.from(head), this.#bytes.subarray(HEAD_ROOM, this.#end)]);
    this.#bytes.write(head, start);
    return this.#bytes.subarray(start, this.#end);
  }

  #keep(members: string): void {
    if (this.#text === undefined) return this.#append(members);
    const text = this.#text + members;
    const isLarge = (text.length / this.#written) * this.length > LARGE_BODY;
    this.#text = isLarge ? undefined : text;
    if (isLarge) this.#append(text);
  }

  #append(text: string): void {
    const size = Buffer.byteLength(text);
    const end = this.#end + size;
    if (end > this.#bytes.length) {
      // Memory that is never written to costs nothing. A large first member must not ask for too much.
      const expected = ((end - HEAD_ROOM) / this.#written) * this.length * 1.2 + HEAD_ROOM;
      const larger = Buffer.allocUnsafe(
        Math.ceil(Math.max(end, Math.min(expected, end * 2 + MOST_AHEAD))),
      );
      this.#bytes.copy(larger, 0, 0, this.#end);
      this.#bytes = larger;
    }
    // For ASCII, UTF-8 is the same as Latin-1, which is a plain copy.
    this.#bytes.write(text, this.#end, size, size === text.length ? 'latin1' : 'utf8');
    this.#end = end;
  }
}
