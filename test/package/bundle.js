// Bundles the current folder's `main.js` with all its packages, by the bundler installed there.
// Usage: node bundle.js <webpack|rspack|esbuild> <folder to write to> <the bundler's options as JSON>
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { promisify } from 'node:util';

const [bundler, folder, json] = process.argv.slice(2);
const options = JSON.parse(json);
const require = createRequire(resolve('main.js'));

/** What Nest imports only when it is used, and this app has not installed. */
const OPTIONAL = [
  '@nestjs/microservices',
  '@nestjs/websockets',
  '@fastify/static',
  '@fastify/view',
  '@fastify/multipart',
];

async function pack(compile) {
  const checkResource = (name) => OPTIONAL.some((it) => name.startsWith(it));
  const stats = await promisify(compile)({
    target: 'node',
    entry: './main.js',
    output: { path: folder, filename: 'main.js' },
    plugins: [new compile.IgnorePlugin({ checkResource })],
    ...options,
  });
  if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
}

const esbuild = () =>
  require('esbuild').build({
    entryPoints: ['main.js'],
    outdir: folder,
    bundle: true,
    platform: 'node',
    external: OPTIONAL,
    ...options,
  });

const webpack = () => pack(require('webpack'));
const rspack = () => pack(require('@rspack/core').rspack);

await { webpack, rspack, esbuild }[bundler]();
