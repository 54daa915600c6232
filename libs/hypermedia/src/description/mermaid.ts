import type { StateMachine } from '../model/link.js';

/** Mermaid's own escape, for all that could end a label. */
const label = (text: string): string =>
  text.replace(/[^\p{L}\p{N} _.-]/gu, (char) => `#${char.codePointAt(0)};`);

/** A state machine as a Mermaid state diagram. */
export function writeMermaid({ states, steps }: StateMachine): string {
  const id = (state: string): string => `s${states.indexOf(state)}`;
  const arrows = steps.flatMap(({ title, from, to }) => {
    if (from.length === 0) return to === undefined ? [] : `[*] --> ${id(to)}: ${label(title)}`;
    return from.map((state) => `${id(state)} --> ${id(to ?? state)}: ${label(title)}`);
  });
  const lines = [...states.map((state) => `state "${label(state)}" as ${id(state)}`), ...arrows];
  return ['stateDiagram-v2', ...lines.map((line) => `  ${line}`)].join('\n');
}
