import { textOf } from '../support/id-text.js';
import type { ResultContext } from './context.js';
import { isAddressed } from './recognition.js';
import type { ResourceReading } from './resource-reading.js';

/** Warns where a handler answers with its resource in another state than the transition leads `to`. */
export function warnOfUnchangedState(item: ResourceReading, context: ResultContext): void {
  const { transition, registry } = context;
  const { to, from, where, idInput, owner } = transition;
  const { type, resource } = item;
  if (to === undefined || !type.stateOf || type !== owner) return;
  const state = textOf(
    registry.attempt(`The state of ${type.type.name}`, () => type.stateOf?.(resource)),
  );
  if (state === undefined || state === to || from?.has(state) === false) return;
  if (!idInput && !isAddressed(resource, type, context)) return;
  registry.warn(
    `${where} has \`to: '${to}'\`, but has answered with the ${type.type.name} in its old state, so the response offers the same steps again. ` +
      'Fix: set the state in the handler, and return the changed resource. `to` only describes it.',
  );
}
