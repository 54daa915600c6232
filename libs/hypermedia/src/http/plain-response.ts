import { keepJsonText } from '../platform/http.js';
import { asPlatformWouldSend } from '../platform/plain-json.js';
import type { Outcome } from '../result/location.js';
import { readResult } from '../result/result.js';
import { isObject } from '../support/objects.js';
import type { Rendering } from './rendering.js';
import { conclude, withCarried } from './result-headers.js';

/** Plain JSON gets headers, and keeps its body. */
export function plainResponse(rendering: Rendering, outcome: Outcome): unknown {
  const { app, platform, response } = rendering;
  // Validators must not spell out what the platform hides, and only a pure serializer may run twice.
  const isReplayed = app.hasValidators && platform?.isPure;
  const sent = isReplayed ? asPlatformWouldSend(outcome.sent, platform, rendering) : outcome.sent;
  const result = readResult({ ...outcome, sent }, rendering);
  let text: string | undefined;
  const body = (): string => (text = jsonText(sent)) ?? withBigInts(sent);
  if (conclude(withCarried(rendering, result), result, body)) return undefined;
  if (text !== undefined && !platform && isObject(sent)) keepJsonText(response, sent, text);
  return outcome.sent;
}

function jsonText(sent: unknown): string | undefined {
  try {
    return JSON.stringify(sent);
  } catch {
    return undefined;
  }
}

/** Stands for a body that a serializer of the platform's may know what to do with. */
function withBigInts(sent: unknown): string {
  return JSON.stringify(sent, (_, it: unknown) => (typeof it === 'bigint' ? String(it) : it));
}
