import { CONTENDERS, MAIN_FORMATS } from './contenders.js';
import type { Costs, Spread } from './measure.js';

/** All that one platform's run found. */
export interface Findings {
  costs: Costs;
  /** By format. */
  memory: Map<string, number>;
  boot: Spread;
  imports: Spread;
}

const cpuOf = (costs: Costs, name: string, items: number): number =>
  costs.get(name)?.get(items)?.median ?? Number.NaN;

function table(head: readonly string[], rows: readonly string[][]): string {
  return [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

const shown = ({ median, least, most }: Spread): string =>
  `**${median.toFixed(2)}** (${least.toFixed(2)}–${most.toFixed(2)})`;

const baselineOf = (name: string): string =>
  CONTENDERS.find((it) => it.name === name)?.baseline ?? 'serializer';

/** The CPU of a contender's baseline over its own. */
const ratioOf = (costs: Costs, name: string, items: number): number =>
  cpuOf(costs, baselineOf(name), items) / cpuOf(costs, name, items);

/** The cost of some contenders, each with its ratio. A floor stands in the cell of what it is the floor of. */
export function costTable(
  costs: Costs,
  names: readonly string[],
  sizes: readonly number[],
): string {
  const micros = (cpu: number): string => Math.round(cpu).toLocaleString('en');
  const cell = (name: string, items: number): string => {
    const [own, floor] = [cpuOf(costs, name, items), cpuOf(costs, `${name} floor`, items)];
    if (Number.isNaN(own)) return '';
    const { least = own, most = own } = costs.get(name)?.get(items) ?? {};
    if (name === baselineOf(name)) return `${micros(own)} µs (${micros(least)}–${micros(most)})`;
    const base = cpuOf(costs, baselineOf(name), items);
    const ratio = shown({ median: base / own, least: base / most, most: base / least });
    return `${ratio}, ${micros(own)} µs${Number.isNaN(floor) ? '' : ` [${micros(floor)}]`}`;
  };
  const head = sizes.map((items) => `${items.toLocaleString('en')} item${items > 1 ? 's' : ''}`);
  return table(
    ['', ...head],
    names.map((name) => [name, ...sizes.map((items) => cell(name, items))]),
  );
}

type Row = [name: string, figure: number, sign: '≥' | '≤', target: number, spread?: Spread];

function rowsOf({ costs, memory, boot, imports }: Findings): { ratios: Row[]; others: Row[] } {
  const over = (a: string, b: string, items = 100): number =>
    cpuOf(costs, a, items) / cpuOf(costs, b, items);
  const worst = (measure: (format: string) => number): number =>
    Math.max(...MAIN_FORMATS.map(measure));
  const least: [string, number, number][] = [
    ['typical hal', 1, 0.8],
    ['typical json', 1, 0.85],
    ...MAIN_FORMATS.flatMap((it): [string, number, number][] => [
      [`typical ${it}`, 100, 1.5],
      [it, 100, 2.2],
      [it, 10_000, 1.45],
    ]),
  ];
  const ratios: Row[] = [
    ...least.map(([name, items, target]): Row => [
      `${name}, ${items}`,
      ratioOf(costs, name, items),
      '≥',
      target,
    ]),
    ['One item over the serializer, worst', worst((it) => over(it, 'serializer', 1)), '≤', 1],
    ['HAL over halson', over('hal', 'halson'), '≤', 1],
    ['Siren over siren-builder', over('siren', 'siren-builder'), '≤', 1],
    ['JSON:API over ts-japi', over('json-api', 'ts-japi'), '≤', 1],
  ];
  const perItem = worst((it) => cpuOf(costs, it, 10_000) / cpuOf(costs, it, 1000) / 10);
  const others: Row[] = [
    [
      'A route without `@Transition`, over one with an idle interceptor',
      over('no @Transition', 'idle interceptor', 1),
      '≤',
      1.05,
    ],
    ['CPU per item at 10,000 items over that at 1,000, worst format', perItem, '≤', 1.3],
    [
      'Peak extra memory at 10,000 items over the body, worst format',
      worst((it) => memory.get(it) ?? Number.NaN),
      '≤',
      6,
    ],
    ['Boot with 3,000 routes, over the same without the module', boot.median, '≤', 1.3, boot],
    ['Importing the package, over importing `@nestjs/core`', imports.median, '≤', 0.15, imports],
  ];
  const measured = (rows: Row[]): Row[] => rows.filter(([, figure]) => !Number.isNaN(figure));
  return { ratios: measured(ratios), others: measured(others) };
}

/** The figures that are no cost of a request. */
export function otherTable(findings: Findings): string {
  const rows = rowsOf(findings).others.map(([name, figure, , , spread]) => [
    name,
    spread ? shown(spread) : figure.toFixed(2),
  ]);
  return table(['Measure', 'Figure'], rows);
}

/** The project's targets, and whether each is met. Those that were not measured are left out. */
export function targetTable(findings: Findings): string {
  return table(
    ['Measure', 'Figure', 'Target', 'Met'],
    Object.values(rowsOf(findings))
      .flat()
      .map(([name, value, sign, target]) => {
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
