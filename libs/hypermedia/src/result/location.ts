import { unwrap } from '../platform/data-layers.js';
import { isRecord } from '../support/objects.js';
import type { ResultContext } from './context.js';
import { declaredContent, findContent, type Content } from './envelopes.js';
import { findSent } from './pairing.js';

/** A response's value at both ends of the app's interceptors and hooks. */
export interface Outcome {
  /** As the handler returned it, or a cache holds it; `undefined` if neither is known. */
  readonly returned: unknown;
  /** As plain JSON would send it. */
  readonly sent: unknown;
  readonly hasHandlerRun: boolean;
}

/** Where the resource or list is, in what was returned and in what is sent. */
export interface Location {
  /** What was returned or, failing that, what is sent. */
  readonly origin: unknown;
  readonly source: Content;
  readonly sent: Content;
  /** The content as it was returned; `undefined` if that is not known, or is not what is sent. */
  readonly stored: unknown;
  /** Which value a `result` option fits, if any. */
  readonly declaredIn: 'origin' | 'sent' | undefined;
  /** How many of the envelopes around what is sent are those of interceptors. */
  readonly wrappers: number;
}

/** Finds the content of a result: by `result`, else by its shape. */
export function locate(outcome: Outcome, context: ResultContext): Location {
  const { transition, registry } = context;
  const { returned, sent: root } = outcome;
  const origin = returned === undefined ? root : returned;
  const inOrigin = declaredContent(origin, context);
  const inSent = inOrigin || origin === root ? undefined : declaredContent(root, context);
  const declaredIn = inOrigin ? 'origin' : inSent && 'sent';
  if (transition.options.result && !declaredIn && isRecord(origin)) {
    registry.warn(
      `${transition.where} has a result without what its \`result\` option names. ` +
        'Fix: give the path as it is in what the handler returns, or in plain JSON.',
    );
  }

  const mayBeWrapped = !outcome.hasHandlerRun && !context.isSerializationKnown && !declaredIn;
  const inner = (mayBeWrapped && transition.guesses?.unwrap(origin)) || origin;
  const source = inOrigin ?? findContent(inner, context);
  const paired =
    inSent ?? findSent(source, root, transition.returns ?? registry.anonymous, transition.guesses);
  const sent = paired ?? { path: [], value: unwrap(root) };
  const isLost = returned === undefined || (!paired && source.path.length > 0);
  const wrappers = inSent ? 0 : Math.max(sent.path.length - source.path.length, 0);
  return {
    origin: inner,
    source,
    sent,
    stored: isLost ? undefined : source.value,
    declaredIn,
    wrappers,
  };
}
