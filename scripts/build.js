// Builds the package twice: a consumer's jest can load only one of ESM and CommonJS.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function compile(outDir, ...flags) {
  rmSync(outDir, { recursive: true, force: true });
  const args = [tsc, '-p', 'libs/tsconfig.lib.json', '--outDir', outDir, ...flags];
  execFileSync(process.execPath, args, { stdio: 'inherit' });
}

compile('dist/esm');
compile('dist/cjs', '--module', 'commonjs', '--moduleResolution', 'bundler');
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
