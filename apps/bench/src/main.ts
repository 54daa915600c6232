import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CONTENDERS, FORMAT_NAMES, MAIN_FORMATS, type Contender } from './contenders.js';
import { measureBoot, measureImport, measureMemory, measureRequests } from './measure.js';
import { chart, costTable, otherTable, targetTable } from './report.js';

const { values } = parseArgs({
  options: {
    platforms: { type: 'string', default: 'fastify,express' },
    sizes: { type: 'string', default: '1,100,1000,10000' },
    /** With 0, it only checks that the contenders' documents agree. */
    rounds: { type: 'string', default: '3' },
    processes: { type: 'string', default: '3' },
    /** Contenders to measure beside their baselines. Memory and boot are then left out. */
    only: { type: 'string' },
    /** Puts the figures and the chart in the manual. */
    write: { type: 'boolean', default: false },
  },
});
const only = values.only?.split(/,(?! )/);
const sizes = values.sizes.split(',').map(Number);
const [rounds, processes] = [Number(values.rounds), Number(values.processes)];

/** These contenders, and those that they are compared with. */
function withBaselines(names: readonly string[]): Contender[] {
  const named = CONTENDERS.filter((it) => names.includes(it.name));
  const needed = named.flatMap((it) => [it.baseline ?? 'serializer', it.floorOf]);
  return CONTENDERS.filter((it) => named.includes(it) || needed.includes(it.name));
}

const isTypical = ({ baseline }: Contender): boolean => baseline !== undefined;
const namesOf = (contenders: readonly Contender[]): string[] =>
  contenders.filter((it) => !it.floorOf).map((it) => it.name);

const sections = [
  `${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}, ${processes} processes of ${rounds} rounds each.`,
];
const targets = [];
for (const platform of values.platforms.split(',')) {
  const isWhole = platform === 'fastify' && !only;
  const few = ['hal', 'typical json', 'typical hal'];
  const contenders = isWhole ? CONTENDERS : withBaselines(only ?? few);
  const costs = await measureRequests(platform, { contenders, sizes, rounds, processes });
  if (rounds === 0) {
    sections.push(`On ${platform}, the contenders' documents agree.`);
    continue;
  }
  const listed = contenders.filter((it) => only !== undefined || isTypical(it) || !it.sizes);
  const ordered = [...listed.filter(isTypical), ...listed.filter((it) => !isTypical(it))];
  sections.push(
    `### ${platform === 'express' ? 'Express' : 'Fastify'}`,
    costTable(costs, namesOf(ordered), sizes),
  );
  if (!isWhole) continue;

  const memory = new Map<string, number>();
  for (const name of MAIN_FORMATS) memory.set(name, await measureMemory(platform, name, 3));
  const findings = {
    costs,
    memory,
    boot: await measureBoot(platform),
    imports: await measureImport(),
  };
  sections.push(otherTable(findings));
  targets.push(targetTable(findings));
  const charted = contenders.filter((it) => !isTypical(it) && costs.get(it.name)?.has(100));
  const isOurs = (name: string): boolean => FORMAT_NAMES.includes(name.split(',')[0] ?? '');
  if (values.write) writeFileSync('docs/performance.svg', chart(costs, namesOf(charted), isOurs));
}

const report = sections.join('\n\n');
console.log([report, ...targets].join('\n\n'));
if (values.write && rounds > 0) {
  const page = readFileSync('docs/performance.md', 'utf8');
  writeFileSync(
    'docs/performance.md',
    page.replace(/(?<=<!-- figures -->).*(?=<!-- end -->)/s, () => `\n\n${report}\n\n`),
  );
}
