import { copyFileSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, scratch, tarball } from './scratch.js';

jest.setTimeout(600_000);

/** Installs and compiles the app, and gives its folder. */
function compile(nest, type) {
  const app = join(scratch, `nest-${nest}`);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), JSON.stringify({ private: true, type }));
  copyFileSync(join(__dirname, 'bundled-app.ts'), join(app, 'main.ts'));
  const packages = [
    ...['common', 'core', 'platform-express', 'platform-fastify'].map(
      (it) => `@nestjs/${it}@${nest}`,
    ),
    ...['class-validator', 'typescript@~6.0', 'webpack@5', '@rspack/core', 'esbuild@0.28'],
  ];
  run(app, 'npm', 'install', '--prefer-offline', tarball(), ...packages);
  const flags =
    '--noCheck --module nodenext --target es2023 --experimentalDecorators --emitDecoratorMetadata';
  run(app, 'npx', 'tsc', ...flags.split(' '), 'main.ts');
  return app;
}

const ORDER = { id: 1, status: 'placed', customer: { id: 7, nick: 'Ada' } };
const PAID = { ...ORDER, tip: 2, isCard: true };

// Minifying by webpack takes most of the time, so it is done once.
describe.each([
  [
    11,
    'commonjs',
    [
      ['webpack', { mode: 'development' }, 'kept'],
      ['esbuild', { minify: true }, 'minified'],
      ['esbuild', { keepNames: true }, 'kept'],
    ],
  ],
  [
    12,
    'module',
    [
      ['webpack', { mode: 'production' }, 'minified'],
      ['rspack', { mode: 'none' }, 'kept'],
      [
        'webpack',
        { mode: 'development', resolve: { mainFields: ['es2015', 'module', 'main'] } },
        'kept',
      ],
      ['esbuild', { minify: true }, 'minified'],
      ['esbuild', { minify: true, keepNames: true }, 'kept'],
    ],
  ],
])('an app on Nest %d as %s', (nest, type, builds) => {
  let app;
  beforeAll(() => void (app = compile(nest, type)));

  describe.each(builds)('bundled by %s with %j', (bundler, options, names) => {
    let seen;
    beforeAll(() => {
      // Outside the app, so that nothing can come from its node_modules.
      const folder = mkdtempSync(join(scratch, 'bundle-'));
      run(app, 'node', join(__dirname, 'bundle.js'), bundler, folder, JSON.stringify(options));
      seen = JSON.parse(run(folder, 'node', 'main.js'));
    });

    describe.each(['express', 'fastify'])('on %s', (platform) => {
      it('hides and renames', () => {
        const { json, siren } = seen[platform];
        expect(json).toEqual(ORDER);
        expect(siren.properties).toEqual({ id: 1, status: 'placed' });
        expect(siren.entities[0].properties).toEqual(ORDER.customer);
      });

      it('offers and reads the form that @Field and @Type describe', () => {
        const { url, siren, paidByForm } = seen[platform];
        expect(siren.actions).toMatchObject([
          {
            href: `${url}/orders/1/pay`,
            fields: [
              { name: 'message', title: 'Your message' },
              { name: 'tip', type: 'number' },
              { name: 'card.holder', type: 'text' },
            ],
          },
        ]);
        expect(paidByForm).toEqual(PAID);
      });

      it('reads a +json body', () => {
        expect(seen[platform].paidByHal).toEqual(PAID);
      });

      it('keeps the names that are set', () => {
        const { siren, note } = seen[platform];
        expect(siren.entities[0].class).toEqual(['customer']);
        expect(note.entities[0].class).toEqual(['value']);
      });

      if (names === 'kept') {
        it('names a resource after its class, and warns of nothing', () => {
          const { siren, warnings } = seen[platform];
          expect([siren.class, warnings]).toEqual([['order'], []]);
        });
      } else {
        it('warns of the class that has lost its name', () => {
          expect(seen[platform].warnings).toEqual([
            expect.stringMatching(
              /names: '[\w$]{1,3}' \{ id, status, note, customer \}\. Fix: set `name`/,
            ),
          ]);
        });
      }
    });
  });
});
