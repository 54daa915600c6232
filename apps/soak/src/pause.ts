import { setImmediate, setTimeout } from 'node:timers/promises';

/** How many pauses have overlapped at most, which shows whether requests interleave. */
export const pauses = { now: 0, most: 0 };

let count = 0;

/** Lets other requests run, now and then for long enough to be overtaken. */
export async function pause(): Promise<void> {
  pauses.most = Math.max(pauses.most, ++pauses.now);
  await (++count % 7 === 0 ? setTimeout(1) : setImmediate());
  pauses.now--;
}
