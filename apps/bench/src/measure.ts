import { deepStrictEqual } from 'node:assert';
import { CONTENDERS, type Contender } from './contenders.js';
import { launch, ServerProcess } from './server-process.js';

/** What to run. */
export interface Plan {
  contenders: readonly Contender[];
  sizes: readonly number[];
  /** With 0, the documents are compared and nothing is timed. */
  rounds: number;
  /** How many processes each contender gets, one after another. */
  processes: number;
}

/** A figure from several processes: the median, the least and the most. */
export interface Spread {
  readonly median: number;
  readonly least: number;
  readonly most: number;
}

/** The CPU per request of each contender, by the number of items. */
export type Costs = Map<string, Map<number, Spread>>;

/** The CPU time that one sample should take, in microseconds. */
const SAMPLE_CPU = 250_000;

/** The warm-up ends once so many samples in a row have been no cheaper than the best before them. */
const STEADY_SAMPLES = 4;
const MAX_WARM_UP_SAMPLES = 60;
/** V8 optimizes in steps, and between two of them the cost can look steady at several times its end. */
const MIN_WARM_UP = { requests: 12_000, cpu: 5_000_000 };

/** The middle value. */
function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

function spreadOf(values: readonly number[]): Spread {
  return { median: median(values), least: Math.min(...values), most: Math.max(...values) };
}

/** Hands each floor its bytes, and throws unless the documents that will be compared say the same. */
async function checkDocuments(servers: readonly ServerProcess[], items: number): Promise<void> {
  const bodyOf = async (name: string | undefined): Promise<string | undefined> =>
    servers.find((it) => it.contender.name === name)?.body(items);
  const leaves = (it: unknown): unknown[] =>
    typeof it === 'object' && it !== null ? Object.values(it).flatMap(leaves) : [it];
  for (const server of servers) {
    const { name, sameAs, floorOf, accept, baseline = 'serializer' } = server.contender;
    if (floorOf) await server.usage(items, await bodyOf(floorOf));
    const [own, other] = [await server.body(items), await bodyOf(sameAs)];
    if (other)
      deepStrictEqual(JSON.parse(own), JSON.parse(other), `${name} differs from ${sameAs}.`);
    if (accept === 'application/json' || items > 100) continue;
    // Whatever the format, it has the serializer's values and not the hidden one.
    const values = leaves(JSON.parse((await bodyOf(baseline)) ?? ''));
    const missing = values.filter((it) => !own.includes(String(it)));
    deepStrictEqual(
      [missing, own.includes('internalNote')],
      [[], false],
      `${name} has other data.`,
    );
  }
}

/** Loads a server until its cost has stopped falling. Returns the requests that make a sample. */
async function warmUp(server: ServerProcess, items: number): Promise<number> {
  let [amount, best, steady] = [4, Infinity, 0];
  const spent = { requests: 0, cpu: 0 };
  const isWarm = (): boolean =>
    steady >= STEADY_SAMPLES &&
    (spent.requests >= MIN_WARM_UP.requests || spent.cpu >= MIN_WARM_UP.cpu);
  for (let i = 0; i < MAX_WARM_UP_SAMPLES && !isWarm(); i++) {
    const { cpu } = await server.load(items, amount);
    spent.requests += amount;
    spent.cpu += cpu * amount;
    steady = cpu < best * 0.97 ? 0 : steady + 1;
    best = Math.min(best, cpu);
    amount = Math.max(4, Math.round(SAMPLE_CPU / best));
  }
  return amount;
}

/**
 * Starts a process for each contender, and gives each one's median. They take turns, so that a slow moment
 * of the machine hits all alike.
 */
async function measureOnce(
  platform: string,
  contenders: readonly Contender[],
  items: number,
  rounds: number,
): Promise<[name: string, cpu: number][]> {
  const servers: ServerProcess[] = [];
  try {
    for (const contender of contenders)
      servers.push(await ServerProcess.start(platform, contender));
    await checkDocuments(servers, items);
    const runs = [];
    for (const server of rounds > 0 ? servers : [])
      runs.push({ server, amount: await warmUp(server, items), samples: [] as number[] });
    for (let round = 0; round < rounds; round++) {
      for (const { server, amount, samples } of round % 2 === 0 ? runs : runs.toReversed()) {
        // V8 shrinks the heap of a process that has waited for its turn.
        await server.load(items, amount);
        samples.push((await server.load(items, amount)).cpu);
      }
    }
    return runs.map(({ server, samples }) => [server.contender.name, median(samples)]);
  } finally {
    for (const server of servers) server.stop();
  }
}

/** Measures each contender in several processes, as V8 compiles the same code well in one and badly in another. */
export async function measureRequests(
  platform: string,
  { contenders, sizes, rounds, processes }: Plan,
): Promise<Costs> {
  const costs: Costs = new Map(contenders.map(({ name }) => [name, new Map<number, Spread>()]));
  for (const items of sizes) {
    const all = contenders.filter((it) => it.sizes?.includes(items) ?? true);
    const found: [string, number][] = [];
    for (let turn = 0; turn < (rounds > 0 ? processes : 1); turn++) {
      console.error(`${platform}, ${items} items, process ${turn + 1}`);
      // A floor runs none of the code that is compared.
      const own = all.filter((it) => turn === 0 || !it.floorOf);
      found.push(...(await measureOnce(platform, own, items, rounds)));
    }
    for (const name of new Set(found.map(([it]) => it)))
      costs.get(name)?.set(items, spreadOf(found.flatMap(([it, cpu]) => (it === name ? cpu : []))));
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

/** Cold starts are short and noisy, so there are many. */
const STARTS = 11;

/** The time to boot with the module, over the time without it. */
export async function measureBoot(platform: string): Promise<Spread> {
  const boot = async (variant: string): Promise<number> =>
    (await launch<number>('boot.js', platform, variant))[1];
  const ratios = [];
  for (let i = 0; i < STARTS; i++) ratios.push((await boot('with')) / (await boot('without')));
  return spreadOf(ratios);
}

/** The time to import the package, over that to import @nestjs/core before it. */
export async function measureImport(): Promise<Spread> {
  const ratios = [];
  for (let i = 0; i < STARTS; i++) ratios.push((await launch<number>('import.js'))[1]);
  return spreadOf(ratios);
}
