import { faultOf } from './check.js';
import { ServerProcess } from './server-process.js';
import { trialOf } from './trials.js';

const CONNECTIONS = 32;
const ROUNDS = 20;
/** In these rounds the heap may grow, as code is compiled and bounded caches fill. */
const WARM_UP_ROUNDS = 5;
/** In a full run, less than 3 bytes a request. */
const MAX_GROWTH = 1e6;
const MAX_FAULTS = 10;

/** What one platform's run found. */
export interface Outcome {
  platform: string;
  /** How many answers had each status. */
  statuses: Record<string, number>;
  /** Bytes after each round past the warm-up. */
  heaps: number[];
  overlap: number;
  faults: string[];
}

/** Sends a server this many requests. It stops early if they keep failing. */
export async function soak(platform: string, requests: number): Promise<Outcome> {
  const server = await ServerProcess.start(platform);
  const outcome: Outcome = { platform, statuses: {}, heaps: [], overlap: 0, faults: [] };
  const { statuses, heaps, faults } = outcome;
  let sent = 0;

  const attempt = async (serial: number): Promise<void> => {
    const trial = trialOf(serial);
    const fault = await server
      .send(trial.call)
      .then((answer) => {
        statuses[String(answer.status)] = (statuses[String(answer.status)] ?? 0) + 1;
        return faultOf(trial, answer);
      })
      .catch(String);
    if (!fault || faults.length >= MAX_FAULTS) return;
    const { method, path } = trial.call;
    const asked = `${method} ${path} by caller-${trial.caller} as ${trial.mediaType}`;
    faults.push(`request-${serial}, ${asked}: ${fault}`);
  };
  const sendUntil = async (end: number): Promise<void> => {
    while (sent < end && faults.length < MAX_FAULTS) await attempt(++sent);
  };

  try {
    for (let round = 1; round <= ROUNDS && faults.length < MAX_FAULTS; round++) {
      const end = Math.round((requests * round) / ROUNDS);
      await Promise.all(Array.from({ length: CONNECTIONS }, () => sendUntil(end)));
      const { heap, rss, overlap } = await server.measure();
      console.log(
        `${platform}: ${sent} requests, heap ${megabytes(heap)}, resident ${megabytes(rss)}`,
      );
      if (round >= WARM_UP_ROUNDS) heaps.push(heap);
      outcome.overlap = overlap;
    }
  } finally {
    server.stop();
  }
  const growth = growthOf(heaps);
  if (growth > MAX_GROWTH) faults.push(`The heap grew by ${megabytes(growth)}.`);
  if (outcome.overlap < 2) faults.push('The requests did not interleave.');
  return outcome;
}

/** From the first three readings to the last three, by medians, so that one odd reading is no leak. */
export function growthOf(heaps: readonly number[]): number {
  const median = (three: number[]): number => three.sort((a, b) => a - b)[1] ?? Number.NaN;
  return median(heaps.slice(-3)) - median(heaps.slice(0, 3));
}

/** Bytes, for people. */
export function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(2)} MB`;
}
