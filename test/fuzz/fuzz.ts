import { createContext, Script } from 'node:vm';
import fc from 'fast-check';

const seed = Number(process.env.FUZZ_SEED || 9110);
const runs = (usual) => Number(process.env.FUZZ_RUNS || usual);

/** A request, or a batch of inputs, that takes this long has hung. */
const HANG = 20_000;
const BATCH = 1000;
const NO_TIMEOUT = 2 ** 31 - 1;

const SHARED = [Object, Array, Function, String].flatMap((it) => [it, it.prototype]);
const sharedKeys = () => SHARED.reduce((sum, it) => sum + Reflect.ownKeys(it).length, 0);

// Only a script's timeout can stop a loop that never yields.
const script = new Script('run()');
const context = createContext({});

/** The function's result. It throws if that takes too long. */
export function unlessItHangs(run) {
  context.run = run;
  return script.runInContext(context, { timeout: HANG });
}

/** A test of a pure parser. A hang or a polluted prototype fails it too. */
export function fuzz(name, arbitrary, check) {
  it(name, () => {
    const before = sharedKeys();
    let last;
    const property = fc.property(arbitrary, (input) => void check((last = input)));
    for (let done = 0; done < runs(500); done += BATCH) {
      const numRuns = Math.min(BATCH, runs(500) - done);
      const options = { seed: seed + done, numRuns, includeErrorInReport: true };
      try {
        unlessItHangs(() => fc.assert(property, options));
      } catch (error) {
        if (error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
        throw new Error(`It hung on ${fc.stringify(last)}`, { cause: error });
      }
    }
    expect(sharedKeys()).toBe(before);
  });
}

/** The same for requests. `check` says whether one was accepted, as some have to be. */
export function fuzzRequests(name, arbitrary, check) {
  const test = async () => {
    const before = sharedKeys();
    const options = { seed, numRuns: runs(80), timeout: HANG, includeErrorInReport: true };
    let accepted = 0;
    const property = fc.asyncProperty(arbitrary, async (input) => {
      if (await check(input)) accepted++;
    });
    await fc.assert(property, options);
    expect(accepted).toBeGreaterThan(0);
    expect(sharedKeys()).toBe(before);
  };
  it(name, test, NO_TIMEOUT);
}

/** The result, or `undefined` for an error that `isTyped` knows. */
export function attempt(run, isTyped) {
  try {
    return run();
  } catch (error) {
    if (!isTyped(error)) throw error;
  }
}

/** Whether a value has a member that would reach a prototype if an app merged it. */
export function isPoisoned(value) {
  if (typeof value !== 'object' || value === null) return false;
  if (Object.hasOwn(value, '__proto__')) return true;
  if (Object.hasOwn(value, 'constructor') && Object.hasOwn(Object(value.constructor), 'prototype'))
    return true;
  return Object.values(value).some(isPoisoned);
}
