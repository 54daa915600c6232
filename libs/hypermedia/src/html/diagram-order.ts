/* Which box of a diagram stands above which. Dagre would choose by the lengths of the arrows alone. */

/** What the order needs to know of a box. */
interface Node {
  readonly kind: 'state' | 'start' | 'sources';
  readonly states: readonly string[];
}

/** Two boxes, the upper one first, and the arrow between them if there is one. */
export type Rung<Box, Arrow> = readonly [above: Box, below: Box, arrow?: Arrow];

/**
 * Orders the boxes from the first state downwards. An arrow leads up only where it closes a cycle, and a
 * box that names several states stands below them.
 */
export function rungsOf<Box extends Node, Arrow extends { from: Box; to: Box }>(
  boxes: readonly Box[],
  arrows: readonly Arrow[],
  first: string | undefined,
): Rung<Box, Arrow>[] {
  const rungs: Rung<Box, Arrow>[] = [];
  const isAbove = (upper: Box, lower: Box): boolean => {
    const reached = new Set([upper]);
    for (const box of reached)
      for (const [above, below] of rungs) if (above === box) reached.add(below);
    return reached.has(lower);
  };
  const named = ({ states }: Box): Box[] =>
    boxes.filter((it) => it.kind === 'state' && states.includes(it.states[0] ?? ''));
  const root = boxes.find((it) => it.kind === 'state' && it.states[0] === first);

  const [placed, left] = [new Set(root ? [root] : []), new Set(arrows)];
  /** A state that nothing leads to still stands below the first. */
  const hang = (box: Box): void => {
    if (root && !placed.has(box)) rungs.push([root, box]);
    placed.add(box);
  };
  const rankOf = ({ from }: Arrow): number => {
    if (from.kind === 'sources')
      return boxes.length + (named(from).every((it) => placed.has(it)) ? 0 : 1);
    return from.kind === 'start'
      ? -1
      : placed.has(from)
        ? [...placed].indexOf(from)
        : boxes.length + 2;
  };
  while (left.size > 0) {
    const arrow = [...left].reduce((best, it) => (rankOf(it) < rankOf(best) ? it : best));
    const { from, to } = arrow;
    left.delete(arrow);
    for (const state of named(from)) hang(state);
    if (from.kind === 'sources' && !placed.has(from)) {
      const earlier = named(from).filter((it) => !isAbove(to, it));
      const sources = earlier.length > 0 ? earlier : named(from);
      const lowest = sources.filter(
        (it) => !sources.some((other) => other !== it && isAbove(it, other)),
      );
      for (const source of lowest) rungs.push([source, from]);
    }
    rungs.push(isAbove(to, from) ? [to, from, arrow] : [from, to, arrow]);
    placed.add(from).add(to);
  }
  for (const box of boxes) hang(box);
  return rungs;
}
