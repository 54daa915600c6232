import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { serveShop } from '../support/shop.js';
import { launch } from './chromium.js';

it('the client runs the same checkout script in Chromium', async () => {
  const shop = await serveShop('fastify');
  const { outputFiles } = buildSync({
    entryPoints: ['libs/client/src/index.ts'],
    bundle: true,
    globalName: 'hypermedia',
    write: false,
  });
  const script = readFileSync('test/support/checkout.js', 'utf8').replace('export ', '');
  const browser = await launch();
  try {
    const page = await browser.newPage();
    await page.goto(`${shop.url}/?accept=json`);
    for (const accept of ['han', 'siren', 'hal-forms']) {
      const program = `(() => { ${outputFiles[0].text}; ${script}; return checkout(hypermedia.Client, '/', '${accept}'); })()`;
      expect(await page.evaluate(program)).toEqual({ status: 'shipped', total: 5800 });
    }
  } finally {
    await browser.close();
  }
});
