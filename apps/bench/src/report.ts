import type { Costs } from './measure.js';

/** All that one platform's run found. */
export interface Findings {
  costs: Costs;
  /** By format. */
  memory: Map<string, number>;
  boot: number;
}

const cpuOf = (costs: Costs, name: string, items: number): number =>
  costs.get(name)?.get(items)?.cpu ?? Number.NaN;

function table(head: readonly string[], rows: readonly string[][]): string {
  return [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

/** Each contender's cost, and its ratios to the serializer's. */
export function costTable(costs: Costs, sizes: readonly number[]): string {
  const cell = (name: string, items: number): string => {
    const [own, base] = [name, 'serializer'].map((it) => costs.get(it)?.get(items));
    if (!own || !base) return '';
    const ratios = [base.cpu / own.cpu, own.perSecond / base.perSecond].map((it) => it.toFixed(2));
    return `${Math.round(own.cpu).toLocaleString('en')} µs (${ratios.join(', ')})`;
  };
  const head = sizes.map((items) => `${items.toLocaleString('en')} item${items > 1 ? 's' : ''}`);
  return table(
    ['', ...head],
    [...costs.keys()].map((name) => [name, ...sizes.map((items) => cell(name, items))]),
  );
}

/** The project's targets, and whether each is met. Those that were not measured are left out. */
export function targetTable({ costs, memory, boot }: Findings): string {
  const ratio = (a: string, b: string, items = 100): number =>
    cpuOf(costs, a, items) / cpuOf(costs, b, items);
  const worst = (measure: (format: string) => number): number =>
    Math.max(...['han', 'siren', 'hal', 'hal-forms'].map(measure));
  const rows: [string, number, '≥' | '≤', number][] = [
    ['serializer / HAL', ratio('serializer', 'hal'), '≥', 1.5],
    ['serializer / Siren', ratio('serializer', 'siren'), '≥', 1.3],
    ['serializer / HAN', ratio('serializer', 'han'), '≥', 1.1],
    ['HAL / halson', ratio('hal', 'halson'), '≤', 1],
    ['Siren / siren-builder', ratio('siren', 'siren-builder'), '≤', 1],
    ['JSON:API / ts-japi', ratio('json-api', 'ts-japi'), '≤', 1],
    [
      'One item / serializer, worst of the first four',
      worst((it) => ratio(it, 'serializer', 1)),
      '≤',
      1,
    ],
    [
      'No `@Transition` / idle interceptor, one item',
      ratio('no @Transition', 'idle interceptor', 1),
      '≤',
      1.05,
    ],
    [
      'Time per item, 10,000 / 1,000, worst of the first four',
      worst((it) => cpuOf(costs, it, 10_000) / cpuOf(costs, it, 1000) / 10),
      '≤',
      1.3,
    ],
    [
      'Peak extra memory at 10,000 items / body, worst of the first four',
      worst((it) => memory.get(it) ?? Number.NaN),
      '≤',
      6,
    ],
    ['Boot with 3,000 routes / no module', boot, '≤', 1.2],
  ];
  const measured = rows.filter(([, value]) => !Number.isNaN(value));
  return table(
    ['Measure', 'Figure', 'Target', 'Met'],
    measured.map(([name, value, sign, target]) => {
      const isMet = sign === '≥' ? value >= target : value <= target;
      return [name, value.toFixed(2), `${sign} ${target}`, isMet ? 'yes' : '**no**'];
    }),
  );
}

/** A bar chart of CPU per request for 100 items. `isOurs` picks the bars to colour. */
export function chart(
  costs: Costs,
  names: readonly string[],
  isOurs: (name: string) => boolean,
): string {
  const bars = names
    .map((name) => ({ name, cpu: cpuOf(costs, name, 100) }))
    .sort((a, b) => a.cpu - b.cpu);
  const scale = 440 / Math.max(...bars.map((it) => it.cpu));
  const rows = bars.map(({ name, cpu }, i) => {
    const [y, width] = [48 + i * 26, Math.round(cpu * scale)];
    return `<text x="150" y="${y + 14}" text-anchor="end">${name}</text>
<rect x="160" y="${y}" width="${width}" height="19" rx="2" fill="${isOurs(name) ? '#1a66d6' : '#a6adb7'}"/>
<text x="${166 + width}" y="${y + 14}">${Math.round(cpu)}</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="660" height="${60 + bars.length * 26}" font-family="sans-serif" font-size="13" fill="#1f2328">
<rect width="100%" height="100%" rx="6" fill="#fff"/>
<text x="16" y="28" font-weight="bold">Server CPU per request in µs: 100 items on Fastify. Blue is this library.</text>
${rows.join('\n')}
</svg>
`;
}
