import type { StateMachine } from './link.js';

/** The states in which a transition is offered, and those that it may lead to. */
export function statesOfStep(
  machine: StateMachine | undefined,
  name: string,
): { from: string[]; to: string[] } {
  const steps = machine?.steps.filter((it) => it.name === name) ?? [];
  return {
    from: [...new Set(steps.flatMap((it) => it.from))],
    to: [...new Set(steps.flatMap((it) => it.to ?? []))],
  };
}
