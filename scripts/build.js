// Builds the package twice: a consumer's jest can load only one of ESM and CommonJS. Each build is a few
// files, as Node takes far longer to find and read hundreds than to run them.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { transform } from 'esbuild';
import { rollup } from 'rollup';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const MODULES = 'dist/modules';
const ENTRIES = [
  'hypermedia/src/index',
  'hypermedia/src/swagger',
  'client/src/index',
  'testing/src/index',
  'mcp/src/index',
  'react/src/index',
];

for (const folder of [MODULES, 'dist/esm', 'dist/cjs'])
  rmSync(folder, { recursive: true, force: true });
// React's part has the DOM's types, which the server's must not see.
for (const project of ['libs/react', 'libs/tsconfig.lib.json']) {
  const args = [tsc, '-p', project, '--noEmit', 'false', '--outDir', MODULES];
  execFileSync(process.execPath, args, { stdio: 'inherit' });
}

for (const [format, entries] of [
  ['esm', [...ENTRIES, 'testing/src/cli']],
  ['cjs', ENTRIES],
]) {
  const dir = `dist/${format}`;
  const bundle = await rollup({
    input: Object.fromEntries(entries.map((it) => [it, `${MODULES}/${it}.js`])),
    external: (id, importer, isResolved) => !!importer && !isResolved && !id.startsWith('.'),
    // The compiler's helper for decorators looks at the `this` of a module.
    context: '(undefined)',
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await bundle.write({
    dir,
    format,
    chunkFileNames: 'shared/[name].js',
    generatedCode: 'es2015',
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    dynamicImportInCjs: false,
    esModule: true,
    interop: 'auto',
    // Without comments and in ASCII, Node reads it faster. Names and layout stay, for stack traces.
    plugins: [{ renderChunk: async (code) => (await transform(code, { charset: 'ascii' })).code }],
  });
  cpSync(MODULES, dir, { recursive: true, filter: (it) => !it.endsWith('.js') });
}
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
rmSync(MODULES, { recursive: true });
