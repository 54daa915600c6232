import fc from 'fast-check';
import { chainedApp, INTERCEPTOR_KINDS } from '../support/chains.js';
import { multipart, png } from '../support/files.js';
import { runs } from '../support/properties.js';
import { onPlatforms, serve } from '../support/server.js';

const numRuns = runs(10, 40);
const seed = Number(process.env.PROPERTY_SEED ?? 20_261_224);
const options = { transparent: true, guess: false, hooksHideData: false };

const chains = fc.record({
  kinds: fc.shuffledSubarray(INTERCEPTOR_KINDS, { minLength: 1 }),
  globals: fc.nat(3),
});

async function start(platform, chain, moduleOptions) {
  const { controllers, setup, trace, contexts, rows } = chainedApp(
    platform,
    chain,
    moduleOptions !== null,
  );
  const server = await serve(platform, { controllers, setup, options: moduleOptions });
  async function run(line, { key, body, user = 'ann', accept } = {} as never) {
    const [method, path] = line.split(' ');
    const headers = { tenant: 'acme', user, ...(key && { 'idempotency-key': key }) };
    const request = path.endsWith('scans')
      ? await multipart({ scan: png() }, headers)
      : { headers, body };
    const { status, text } = await server.call(path, { method, accept, ...request });
    return { line, status, text, trace: trace.splice(0), contexts: contexts.splice(0) };
  }
  return { run, rows, close: () => server.app.close() };
}

const PAYMENT = { key: 'pay', body: { cents: 5 } };

onPlatforms((platform) => {
  const check = (holds) => fc.assert(fc.asyncProperty(chains, holds), { seed, numRuns });

  it('runs the app as it runs without the module, whatever the order of its interceptors', async () => {
    await check(async (chain) => {
      const [ours, theirs] = [
        await start(platform, chain, options),
        await start(platform, chain, null),
      ];
      async function compare(line, request?, isTraced = Boolean) {
        const [own, plain] = [await ours.run(line, request), await theirs.run(line, request)];
        const outcome = (it) => [it.line, it.status, it.text, it.trace.filter(isTraced)];
        expect(outcome(own)).toEqual(outcome(plain));
        own.contexts.forEach(([by, context], index) => {
          if (by === 'handler') expect(own.contexts[index - 1]).toEqual(['loader', context]);
        });
      }
      try {
        await compare('GET /orders/1');
        await compare('GET /orders/1');
        await compare('POST /orders/1/scans', { key: 'scan' });
        await compare('POST /orders/1/scans', { key: 'scan' });
        await compare('POST /orders/2/pay', { ...PAYMENT, body: { cents: 'x' } });
        while (theirs.rows.get(2).status === 'placed') await compare('POST /orders/2/pay', PAYMENT);
        await compare('DELETE /orders/3', { key: 'remove' });
        if (chain.kinds.includes('idempotency')) {
          await compare('POST /orders/2/pay', PAYMENT);
          await compare('DELETE /orders/3', { key: 'remove' });
        }
        await compare('GET /orders/x');
        // The loader's error stands in for the handler's.
        await compare('GET /orders/9', {}, (it) => !it.startsWith('handler'));
      } finally {
        await Promise.all([ours.close(), theirs.close()]);
      }
    });
  }, 600_000);

  it('runs no handler and sends nothing that is stored for a caller who is refused', async () => {
    await check(async (chain) => {
      const { run, close } = await start(platform, chain, options);
      try {
        await run('POST /orders/2/pay', PAYMENT);
        for (const [line, request] of [
          ['GET /orders/1'],
          ['POST /orders/1/scans', { key: 'scan' }],
          ['POST /orders/2/pay', PAYMENT],
        ]) {
          const isPaid = line.endsWith('pay') && chain.kinds.includes('retry');
          const isConflict = isPaid && !chain.kinds.includes('idempotency');
          expect((await run(line, request)).text.includes('DATA')).toBe(!isConflict);
          for (const accept of ['application/json', 'hal']) {
            const { status, text, trace } = await run(line, {
              ...request,
              accept,
              user: 'stranger',
            });
            expect([line, status, text, trace.filter((it) => it.startsWith('handler'))]).toEqual([
              line,
              403,
              expect.not.stringContaining('DATA'),
              [],
            ]);
          }
        }
      } finally {
        await close();
      }
    });
  }, 600_000);
});
