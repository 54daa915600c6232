import type { StateMachine } from '../model/link.js';
import { attributes, h, type Markup } from './markup.js';

/*
 * The states stand in one column, in the order that they are reached, which suits a side bar and a
 * phone. An arrow to the next state goes straight down. Other arrows go round, forwards on the
 * right and backwards on the left, the shorter ones inside. A step that keeps the state is a line
 * in that state's box.
 */

const [CHAR, LINE, GAP, LANE] = [7, 16, 44, 24];

interface Box {
  state: string;
  stays: string[];
  top: number;
  height: number;
}

interface Arrow {
  from: number;
  to: number;
  label: string;
  isOpen: boolean;
}

/** Each state comes after all that lead to it, as far as cycles allow, and else in the declared order. */
function inOrder({ states, steps }: StateMachine): string[] {
  const first = states.filter((state) =>
    steps.some((it) => it.from.length === 0 && it.to === state),
  );
  const left = new Set([...first, ...states]);
  const ordered: string[] = [];
  const waits = (state: string): boolean =>
    steps.some((it) => it.to === state && it.from.some((from) => from !== state && left.has(from)));
  while (left.size > 0) {
    const [earliest = ''] = left;
    const next = (ordered.length > 0 && [...left].find((it) => !waits(it))) || earliest;
    left.delete(next);
    ordered.push(next);
  }
  return ordered;
}

/** One arrow for each pair of states, with the titles of all its steps. The start is at -1. */
function arrowsOf(
  { steps }: StateMachine,
  order: readonly string[],
  current: string | undefined,
  offered: readonly string[],
): Arrow[] {
  const arrows = new Map<string, Arrow>();
  for (const { name, title, from, to } of steps) {
    for (const source of from.length > 0 ? from : [undefined]) {
      if (to === undefined || to === source) continue;
      const ends = {
        from: source === undefined ? -1 : order.indexOf(source),
        to: order.indexOf(to),
      };
      const earlier = arrows.get(`${ends.from} ${ends.to}`);
      const isOpen =
        earlier?.isOpen === true ||
        (source !== undefined && source === current && offered.includes(name));
      arrows.set(`${ends.from} ${ends.to}`, {
        ...ends,
        isOpen,
        label: earlier ? `${earlier.label}, ${title}` : title,
      });
    }
  }
  return [...arrows.values()].sort((a, b) => Math.abs(a.to - a.from) - Math.abs(b.to - b.from));
}

/** A state machine as SVG, with the current state and the transitions on offer marked. */
export function diagram(
  machine: StateMachine,
  current?: string,
  offered: readonly string[] = [],
): Markup {
  const order = inOrder(machine);
  const arrows = arrowsOf(machine, order, current, offered);
  const hasStart = arrows.some((it) => it.from < 0);
  let bottom = hasStart ? 12 : 4 - GAP;
  const boxes = order.map((state): Box => {
    const stays = machine.steps
      .filter((it) => it.from.includes(state) && (it.to ?? state) === state)
      .map((it) => `↻ ${it.title}`);
    const box = { state, stays, top: bottom + GAP, height: 32 + stays.length * LINE };
    bottom = box.top + box.height;
    return box;
  });
  const isStraight = ({ from, to }: Arrow): boolean => to === from + 1;
  const texts = [
    ...boxes.flatMap((it) => [it.state, ...it.stays]),
    ...arrows.filter(isStraight).map((it) => it.label),
  ];
  const half = Math.max(56, ...texts.map((it) => (it.length * CHAR) / 2 + 14));
  const boxAt = (index: number): Pick<Box, 'top' | 'height'> =>
    boxes[index] ?? { top: 0, height: 12 };

  const lanes = { right: 0, left: 0 };
  const drawn = arrows.map((arrow) => {
    const [from, to] = [boxAt(arrow.from), boxAt(arrow.to)];
    const group = (path: string, label: Markup): Markup =>
      h`<g${attributes({ class: arrow.isOpen && 'ui-open' })}><path d="${path}" marker-end="url(#ui-arrow)"/>${label}</g>`;
    if (isStraight(arrow)) {
      const start = from.top + from.height;
      return group(
        `M0 ${start}V${to.top - 2}`,
        h`<text class="ui-label" y="${start + GAP / 2 + 1}">${arrow.label}</text>`,
      );
    }
    const side = arrow.to > arrow.from ? 1 : -1;
    const x = side * (half + LANE * (side > 0 ? ++lanes.right : ++lanes.left));
    // It leaves a box and enters one at different heights, so that the two do not meet.
    const [y1, y2] = [
      from.top + from.height / 2 + (arrow.from < 0 ? 0 : side * 6),
      to.top + to.height / 2 - side * 6,
    ];
    const turn = side * 8;
    const path = `M${arrow.from < 0 ? 0 : side * half} ${y1}H${x - turn}q${turn} 0 ${turn} ${turn}V${y2 - turn}q0 ${turn} ${-turn} ${turn}H${side * (half + 2)}`;
    return group(
      path,
      h`<text class="ui-label" transform="translate(${x + 4} ${(y1 + y2) / 2}) rotate(-90)">${arrow.label}</text>`,
    );
  });

  const [left, right] = [half + lanes.left * LANE + 12, half + lanes.right * LANE + 12];
  const nameAt = (index: number): string => order[index] ?? 'the start';
  const words = arrows.map((it) => `${it.label}: from ${nameAt(it.from)} to ${nameAt(it.to)}.`);
  const summary = [current !== undefined && `The state is ${current}.`, ...words]
    .filter(Boolean)
    .join(' ');
  return h`<svg role="img" aria-label="${summary}" width="${left + right}" viewBox="${-left} 0 ${left + right} ${bottom + 4}" text-anchor="middle">
<marker id="ui-arrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
${hasStart && h`<circle cy="6" r="5"/>`}${drawn}${boxes.map(
    ({ state, stays, top, height }) =>
      h`<g${attributes({ 'aria-current': state === current && 'step' })}><rect x="${-half}" y="${top}" width="${2 * half}" height="${height}" rx="8"/><text class="ui-state" y="${top + 21}">${state}</text>${stays.map((it, i) => h`<text y="${top + 21 + (i + 1) * LINE}">${it}</text>`)}</g>`,
  )}</svg>`;
}
