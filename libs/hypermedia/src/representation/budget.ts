import type { Link } from '../model/link.js';
import type { CollectionNode, ResourceNode } from '../model/representation.js';
import type { ResultContext } from '../result/context.js';
import type { Result } from '../result/result.js';
import type { Exchange } from './exchange.js';
import { buildContent, type Content } from './representation.js';
import { Overflow, type EmbedLimits } from './tree.js';

/** Writes content in the negotiated format. */
export type Writer = (content: Content) => string;

/**
 * Writes a result at the deepest level that fits in `maxBytes`. Building stops as soon as the
 * embedded data alone is too much, and what is built is measured one resource at a time, so no
 * oversized body is made on the way. If even depth 0 is too large, it is written all the same.
 */
export async function writeWithin(
  { depth: deepest, maxBytes }: Required<EmbedLimits>,
  result: Result,
  exchange: Exchange & ResultContext,
  write: Writer,
): Promise<string> {
  for (let depth = deepest; ; depth--) {
    let content: Content;
    try {
      content = buildContent(result, exchange, {
        depth,
        maxBytes: depth > 0 ? maxBytes : undefined,
      });
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      depth = Math.min(depth, error.level);
      continue;
    }
    await exchange.pending.finish(() => undefined);
    depth = Math.min(depth, content.depth);
    if (depth > 0 && !fits(maxBytes, content, write)) continue;
    const text = write(content);
    if (Buffer.byteLength(text) <= maxBytes) return text;
    // The measure can be a little off for a format that does not nest.
    if (depth > 0) continue;
    exchange.registry.warn(
      `${exchange.transition.where} answers with more than \`maxBytes\` even without embedding. Page it, or send less.`,
    );
    return text;
  }
}

const isNode = (member: ResourceNode | Link): member is ResourceNode => !('href' in member);

/** A resource reduced to its self link, to stand in its place. */
function stub({ kind, links }: ResourceNode): ResourceNode {
  return {
    kind,
    links: links.slice(0, 1),
    data: {},
    actions: [],
    embedded: [],
    toMany: [],
    meta: undefined,
  };
}

function childrenOf(node: ResourceNode | CollectionNode): readonly ResourceNode[] {
  return 'items' in node
    ? node.items
    : node.embedded.flatMap(({ members }) => members.filter(isNode));
}

/** A node with stubs for what it embeds. */
function shallow(node: ResourceNode): ResourceNode {
  const embedded = node.embedded.map(({ relation, members }) => ({
    relation,
    members: members.map((it) => (isNode(it) ? stub(it) : it)),
  }));
  return { ...node, embedded };
}

/** Adds up the root with stubs, and what each other resource takes beyond its stub. */
function fits(maxBytes: number, content: Content, write: Writer): boolean {
  const { root } = content;
  const sizeAlone = (node: ResourceNode): number =>
    Buffer.byteLength(write({ ...content, root: node, meta: undefined, params: () => ({}) }));
  const top = 'items' in root ? { ...root, items: root.items.map(stub) } : shallow(root);
  let size = Buffer.byteLength(write({ ...content, root: top }));
  for (let level = childrenOf(root); level.length > 0; level = level.flatMap(childrenOf)) {
    for (const node of level) {
      size += sizeAlone(shallow(node)) - sizeAlone(stub(node));
      if (size > maxBytes) return false;
    }
  }
  return true;
}
