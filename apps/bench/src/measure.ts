import { deepStrictEqual } from 'node:assert';
import { CONTENDERS, FORMAT_NAMES, type Contender } from './contenders.js';
import { launch, ServerProcess, type Sample } from './server-process.js';

/** What to run. */
export interface Plan {
  contenders: readonly Contender[];
  sizes: readonly number[];
  rounds: number;
}

/** The medians for each contender, by the number of items. */
export type Costs = Map<string, Map<number, Sample>>;

/** The CPU time that one sample should take, in microseconds. */
const SAMPLE_CPU = 250_000;

/** Requests before measuring, by the number of items. With fewer, the compiler is still at work. */
const WARM_UP = new Map([
  [1, 12_000],
  [100, 2000],
  [1000, 60],
  [10_000, 4],
]);

/** The middle value. */
function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Throws unless the documents that will be compared say the same. */
async function checkDocuments(servers: readonly ServerProcess[]): Promise<void> {
  const bodyOf = async (name: string | undefined, items: number): Promise<string | undefined> =>
    servers.find((it) => it.contender.name === name)?.body(items);
  for (const items of [1, 100]) {
    const expected = await bodyOf('serializer', items);
    for (const { contender } of servers) {
      const [own = '', other] = [
        await bodyOf(contender.name, items),
        await bodyOf(contender.sameAs, items),
      ];
      if (other)
        deepStrictEqual(
          JSON.parse(own),
          JSON.parse(other),
          `${contender.name} differs from ${contender.sameAs}.`,
        );
      if (!expected || !FORMAT_NAMES.includes(contender.name)) continue;
      // Whatever the format, it has the serializer's values and not the hidden one.
      const values = [JSON.parse(expected) as object]
        .flat()
        .flatMap((it: object) => Object.values(it) as unknown[]);
      const missing = values.filter((it) => !own.includes(String(it)));
      deepStrictEqual(
        [missing, own.includes('internalNote')],
        [[], false],
        `${contender.name} has other data.`,
      );
    }
  }
}

/** Measures in interleaved rounds, so that a slow moment of the machine hits all contenders alike. */
export async function measureRequests(
  platform: string,
  { contenders, sizes, rounds }: Plan,
): Promise<Costs> {
  const servers: ServerProcess[] = [];
  const costs: Costs = new Map(contenders.map(({ name }) => [name, new Map<number, Sample>()]));
  try {
    for (const contender of contenders)
      servers.push(await ServerProcess.start(platform, contender));
    await checkDocuments(servers);
    for (const items of sizes) {
      const runs = [];
      for (const server of servers) {
        const warmUp = WARM_UP.get(items) ?? Math.ceil(200_000 / items);
        await server.load(items, warmUp);
        const { cpu } = await server.load(items, Math.ceil(warmUp / 4));
        runs.push({
          server,
          amount: Math.max(4, Math.round(SAMPLE_CPU / cpu)),
          samples: [] as Sample[],
        });
      }
      for (let round = 0; round < rounds; round++) {
        console.error(`${platform}, ${items} items, round ${round + 1} of ${rounds}`);
        for (const run of round % 2 === 0 ? runs : runs.toReversed())
          run.samples.push(await run.server.load(items, run.amount));
      }
      for (const { server, samples } of runs) {
        const middle = {
          cpu: median(samples.map((it) => it.cpu)),
          perSecond: median(samples.map((it) => it.perSecond)),
        };
        costs.get(server.contender.name)?.set(items, middle);
      }
    }
  } finally {
    for (const server of servers) server.stop();
  }
  return costs;
}

/** How far one request for 10,000 items raises a warm server's resident memory, in bodies. */
export async function measureMemory(
  platform: string,
  name: string,
  rounds: number,
): Promise<number> {
  const ratios = [];
  for (let round = 0; round < rounds; round++) {
    const server = await ServerProcess.start(
      platform,
      CONTENDERS.find((it) => it.name === name) as Contender,
    );
    await server.load(100, 500);
    const { memory } = await server.usage(10_000);
    const body = await server.body(10_000);
    ratios.push(((await server.usage(10_000)).peak - memory) / Buffer.byteLength(body));
    server.stop();
  }
  return median(ratios);
}

/** The time to boot with the module, over the time without it. */
export async function measureBoot(platform: string, rounds: number): Promise<number> {
  const times = { with: [] as number[], without: [] as number[] };
  for (let round = 0; round < rounds; round++) {
    for (const [variant, list] of Object.entries(times))
      list.push((await launch<number>('boot.js', platform, variant))[1]);
  }
  return median(times.with) / median(times.without);
}
