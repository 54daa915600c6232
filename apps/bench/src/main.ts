import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CONTENDERS, FORMAT_NAMES } from './contenders.js';
import { measureBoot, measureMemory, measureRequests } from './measure.js';
import { chart, costTable, targetTable } from './report.js';

const { values } = parseArgs({
  options: {
    platforms: { type: 'string', default: 'fastify,express' },
    sizes: { type: 'string', default: '1,100,1000,10000' },
    rounds: { type: 'string', default: '7' },
    /** Contenders to measure beside the serializer. Memory and boot are then left out. */
    only: { type: 'string' },
    /** Puts the figures and the chart in the manual. */
    write: { type: 'boolean', default: false },
  },
});
const only = values.only?.split(/,(?! )/);
const plan = {
  contenders: CONTENDERS.filter(
    ({ name }) => !only || name === 'serializer' || only.includes(name),
  ),
  sizes: values.sizes.split(',').map(Number),
  rounds: Number(values.rounds),
};

const sections = [
  `${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}, ${plan.rounds} rounds.`,
];
for (const platform of values.platforms.split(',')) {
  const costs = await measureRequests(platform, plan);
  sections.push(`### ${platform === 'express' ? 'Express' : 'Fastify'}`);
  if (platform === 'fastify') {
    const memory = new Map<string, number>();
    for (const name of only ? [] : FORMAT_NAMES.slice(0, 4))
      memory.set(name, await measureMemory(platform, name, 3));
    const boot = only ? Number.NaN : await measureBoot(platform, plan.rounds);
    sections.push(targetTable({ costs, memory, boot }));
    const charted = plan.contenders.filter((it) => it.sameAs !== 'plain Nest');
    const isOurs = (name: string): boolean => FORMAT_NAMES.includes(name.split(',')[0] ?? '');
    if (values.write)
      writeFileSync(
        'docs/performance.svg',
        chart(
          costs,
          charted.map((it) => it.name),
          isOurs,
        ),
      );
  }
  sections.push(costTable(costs, plan.sizes));
}

const report = sections.join('\n\n');
console.log(report);
if (values.write) {
  const page = readFileSync('docs/performance.md', 'utf8');
  writeFileSync(
    'docs/performance.md',
    page.replace(/(?<=<!-- figures -->).*(?=<!-- end -->)/s, () => `\n\n${report}\n\n`),
  );
}
