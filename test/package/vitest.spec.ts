import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratch, tarball } from './scratch.js';

jest.setTimeout(600_000);

it('runs the manual’s test of a controller under Vitest, in an app of ES modules on Nest 12', () => {
  const app = join(scratch, 'vitest');
  mkdirSync(app);
  const write = (name, text) => writeFileSync(join(app, name), text);
  write('package.json', JSON.stringify({ private: true, type: 'module' }));
  const compilerOptions = {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    target: 'es2023',
  };
  write('tsconfig.json', JSON.stringify({ compilerOptions }));
  for (const name of ['orders.controller.ts', 'testing.ts'])
    copyFileSync(join('docs/examples', name), join(app, name));
  write(
    'orders.spec.ts',
    "import { it } from 'vitest';\nimport { testOrders } from './testing.js';\nit('orders', testOrders);\n",
  );
  const nest = ['common', 'core', 'testing', 'platform-express'].map((it) => `@nestjs/${it}@12`);
  run(
    app,
    'npm',
    'install',
    '--prefer-offline',
    tarball(),
    ...nest,
    'vitest@4',
    'supertest',
    'class-validator',
  );
  const report = JSON.parse(
    run(app, 'npx', 'vitest', 'run', '--reporter=json').replace(/^[^]*?(?=\{"num)/, ''),
  );
  expect(report).toMatchObject({ numPassedTests: 1, numFailedTests: 0 });
});
