import { asPlatformWouldSend } from '../platform/plain-json.js';
import type { Outcome } from '../result/location.js';
import { readResult } from '../result/result.js';
import type { Rendering } from './rendering.js';
import { conclude, withCarried } from './result-headers.js';

/** Plain JSON gets headers, and keeps its body. */
export function plainResponse(rendering: Rendering, outcome: Outcome): unknown {
  const { app, platform } = rendering;
  // Validators must not spell out what the platform hides, and only a pure serializer may run twice.
  const isReplayed = app.hasValidators && platform?.isPure;
  const sent = isReplayed ? asPlatformWouldSend(outcome.sent, platform, rendering) : outcome.sent;
  const result = readResult({ ...outcome, sent }, rendering);
  const isUnchanged = conclude(withCarried(rendering, result), result, () => plainText(sent));
  return isUnchanged ? undefined : outcome.sent;
}

/** Stands for the body that the platform will write. */
function plainText(sent: unknown): string {
  try {
    return JSON.stringify(sent);
  } catch {
    // A serializer of the platform's may know what to do with a bigint.
    return JSON.stringify(sent, (_, it: unknown) => (typeof it === 'bigint' ? String(it) : it));
  }
}
