import type { StateMachine } from '../model/link.js';
import { layoutOf, LINE, type Arrow, type Box } from './diagram-layout.js';
import { attributes, h, type Markup } from './markup.js';
import { card } from './page.js';

const round = Math.round;

/** A curve along an arrow's points. */
function pathOf({ points }: Arrow): string {
  const steps = points.map(({ x, y }, i) => {
    const next = points[i + 1];
    if (i === 0) return `M${round(x)} ${round(y)}`;
    // The last curve ends there, and one more step would have no direction for the arrowhead.
    if (!next) return i === 1 ? `L${round(x)} ${round(y)}` : '';
    const end = i === points.length - 2 ? next : { x: (x + next.x) / 2, y: (y + next.y) / 2 };
    const last = points[i - 1] ?? next;
    const lead = i === 1 ? `L${round((last.x + x) / 2)} ${round((last.y + y) / 2)}` : '';
    return `${lead}Q${round(x)} ${round(y)} ${round(end.x)} ${round(end.y)}`;
  });
  return steps.join('');
}

function linesOf(
  { x, y, lines }: Box | Arrow,
  classOf: (index: number) => string | false,
): Markup[] {
  const top = y - (lines.length * LINE) / 2 + 13;
  return lines.map(
    (it, i) =>
      h`<text${attributes({ class: classOf(i), x: round(x), y: round(top + i * LINE) })}>${it}</text>`,
  );
}

function boxView(box: Box, current: string | undefined, isOpen: boolean): Markup {
  const { kind, x, y, width, height, states } = box;
  if (kind === 'start') return h`<circle cx="${round(x)}" cy="${round(y)}" r="5"/>`;
  const marks = {
    class: kind === 'sources' && `ui-sources${isOpen ? ' ui-open' : ''}`,
    'aria-current': kind === 'state' && states[0] === current && 'step',
  };
  const frame = {
    x: round(x - width / 2),
    y: round(y - height / 2),
    width: round(width),
    height,
    rx: 8,
  };
  return h`<g${attributes(marks)}><rect${attributes(frame)}/>${linesOf(box, (i) => kind === 'state' && i === 0 && 'ui-state')}</g>`;
}

/**
 * A state machine, with the current state and the transitions on offer marked. It keeps its size, and
 * scrolls sideways on a narrow screen.
 */
export function diagramCard(
  machine: StateMachine,
  current?: string,
  offered: readonly string[] = [],
): Markup {
  const { width, height, boxes, arrows } = layoutOf(machine);
  const open = arrows.filter(
    ({ from, names }) =>
      from.states.some((it) => it === current) && names.some((it) => offered.includes(it)),
  );
  const drawn = arrows.map(
    (it) =>
      h`<g${attributes({ class: open.includes(it) && 'ui-open' })}><path d="${pathOf(it)}" marker-end="url(#ui-arrow)"/>${linesOf(it, () => 'ui-label')}</g>`,
  );
  const words = machine.steps.flatMap(({ title, from, to }) =>
    to === undefined ? [] : `${title}: from ${from.join(' or ') || 'the start'} to ${to}.`,
  );
  const summary = [...(current === undefined ? [] : [`The state is ${current}.`]), ...words].join(
    ' ',
  );
  return card(
    'States',
    h`<div class="ui-scroll ui-diagram" role="group" aria-label="State diagram" tabindex="0"><svg role="img" aria-label="${summary}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" text-anchor="middle">
<marker id="ui-arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="9" markerHeight="9" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
${drawn}${boxes.map((box) =>
      boxView(
        box,
        current,
        open.some((it) => it.from === box),
      ),
    )}</svg></div>`,
  );
}
