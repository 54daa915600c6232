import { parseArgs } from 'node:util';
import { growthOf, megabytes, soak } from './soak.js';

const { values } = parseArgs({ options: { requests: { type: 'string', default: '1000000' } } });
const requests = Number(values.requests);
// With fewer, the warm-up is not over when the heap is first read.
if (!Number.isSafeInteger(requests) || requests < 40_000)
  throw new Error('--requests takes a whole number, from 40000 on.');

const start = performance.now();
const outcomes = await Promise.all([
  soak('express', Math.ceil(requests / 2)),
  soak('fastify', Math.floor(requests / 2)),
]);

for (const { platform, statuses, heaps, overlap, faults } of outcomes) {
  const counts = Object.entries(statuses).map(([status, count]) => `${count} × ${status}`);
  console.log(`\n${platform}: ${faults.length === 0 ? 'passed' : 'FAILED'}`);
  console.log(`  Answers: ${counts.join(', ')}`);
  console.log(`  Waiting at once: up to ${overlap}`);
  if (heaps.length > 1) {
    const range = `${megabytes(Math.min(...heaps))} to ${megabytes(Math.max(...heaps))}`;
    console.log(`  Heap after the warm-up: ${range}, growth ${megabytes(growthOf(heaps))}`);
  }
  for (const fault of faults) console.log(`  ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
}
console.log(`\n${Math.round((performance.now() - start) / 1000)} s`);
