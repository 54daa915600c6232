import * as dagre from '@dagrejs/dagre';
import type { StateMachine } from '../model/link.js';
import { perText } from '../support/memo.js';
import { rungsOf } from './diagram-order.js';

/*
 * A step that leaves many states, as cancelling does, would cross the whole diagram once for each. So it
 * leaves one dashed box that names them. A step that keeps the state is a line in that state's box.
 */

/** From this many states on, a step gets such a box. */
const MANY = 3;
/** The height of a line of text. */
export const LINE = 17;

interface DagreGraph {
  setGraph(options: object): void;
  setNode(id: string, box: object): void;
  setEdge(from: string, to: string, label: object, name: string): void;
}

/** Its own types do not resolve under Node's rules for modules. */
const { Graph, layout } = dagre as unknown as {
  Graph: new (options: object) => DagreGraph;
  layout: (graph: DagreGraph) => void;
};

interface Point {
  x: number;
  y: number;
}

interface Placed extends Point {
  width: number;
  height: number;
}

/** A state, the start, or the states that a step leaves. `x` and `y` are its centre. */
export interface Box extends Placed {
  kind: 'state' | 'start' | 'sources';
  lines: string[];
  /** The states that it stands for. */
  states: readonly string[];
}

/** The steps from one box to another. `x` and `y` are the centre of its label. */
export interface Arrow extends Placed {
  from: Box;
  to: Box;
  names: string[];
  lines: string[];
  points: Point[];
}

/** Where everything of a diagram is. */
export interface Layout {
  width: number;
  height: number;
  boxes: Box[];
  arrows: Arrow[];
}

/** No font is at hand, so this errs on the wide side. */
function widthOf(lines: readonly string[]): number {
  const one = (char: string): number =>
    /[ ,.'fijlrt]/.test(char) ? 5.5 : /[\p{Lu}mw]/u.test(char) ? 12 : char > '\u2000' ? 15 : 9;
  return Math.max(0, ...lines.map((it) => [...it].reduce((sum, char) => sum + one(char), 0)));
}

/** Pieces in lines of about so many characters. */
function wrapped(pieces: readonly string[], most: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + piece.length < most)
      lines[lines.length - 1] += ` ${piece}`;
    else lines.push(piece);
  }
  return lines;
}

function boxOf(kind: Box['kind'], lines: string[], states: readonly string[]): Box {
  const size =
    kind === 'start'
      ? { width: 10, height: 10 }
      : { width: Math.max(72, widthOf(lines) + 26), height: lines.length * LINE + 16 };
  return { kind, lines, states, x: 0, y: 0, ...size };
}

function partsOf({ states, steps }: StateMachine): Pick<Layout, 'boxes' | 'arrows'> {
  const boxes = new Map<string, Box>();
  for (const state of states) {
    const stays = steps.filter((it) => it.from.includes(state) && (it.to ?? state) === state);
    const lines = [state, ...stays.map((it) => `↻ ${it.title}`)];
    boxes.set(JSON.stringify([state]), boxOf('state', lines, [state]));
  }
  const boxFor = (sources: readonly string[]): Box => {
    const key = JSON.stringify(sources);
    const names = sources.map((it, i) => (i < sources.length - 1 ? `${it},` : it));
    const isAny = sources.length >= states.length - 1;
    const lines = isAny ? ['from any other state'] : wrapped(['from', ...names], 24);
    const box = boxes.get(key) ?? boxOf(sources.length > 0 ? 'sources' : 'start', lines, sources);
    boxes.set(key, box);
    return box;
  };

  const arrows: Arrow[] = [];
  for (const { name, title, from, to } of steps) {
    const sources = from.filter((it) => it !== to);
    if (to === undefined) continue;
    const isOne = from.length === 0 || sources.length >= MANY;
    const target = boxFor([to]);
    for (const source of isOne ? [boxFor(sources)] : sources.map((it) => boxFor([it]))) {
      let arrow = arrows.find((it) => it.from === source && it.to === target);
      const blank = { x: 0, y: 0, width: 0, height: 0, points: [] };
      if (!arrow)
        arrows.push((arrow = { from: source, to: target, names: [], lines: [], ...blank }));
      arrow.names.push(name);
      arrow.lines.push(...wrapped(title.split(' '), 20));
      Object.assign(arrow, { width: widthOf(arrow.lines) + 8, height: arrow.lines.length * LINE });
    }
  }
  return { boxes: [...boxes.values()], arrows };
}

function layOut(machine: StateMachine): Layout {
  const { boxes, arrows } = partsOf(machine);
  const graph = new Graph({ multigraph: true });
  const whole = {
    nodesep: 22,
    edgesep: 14,
    ranksep: 40,
    marginx: 4,
    marginy: 4,
    width: 0,
    height: 0,
  };
  graph.setGraph(whole);
  const idOf = (box: Box): string => `b${boxes.indexOf(box)}`;
  for (const box of boxes) graph.setNode(idOf(box), box);
  const rungs = rungsOf(boxes, arrows, machine.first ?? machine.states[0]);
  rungs.forEach(([above, below, arrow], i) =>
    graph.setEdge(idOf(above), idOf(below), Object.assign(arrow ?? {}, { labelpos: 'c' }), `e${i}`),
  );
  layout(graph);
  for (const [above, , arrow] of rungs) if (arrow && arrow.from !== above) arrow.points.reverse();
  return { width: Math.ceil(whole.width), height: Math.ceil(whole.height), boxes, arrows };
}

const layoutByText = perText((text) => layOut(JSON.parse(text) as StateMachine), 64, Infinity);

/** A machine's layout. It is kept by its text, as each translated response has its own copy of the machine. */
export function layoutOf(machine: StateMachine): Layout {
  return layoutByText(JSON.stringify(machine));
}
