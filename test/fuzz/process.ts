import { fork } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { transformFileSync } from '@swc/core';

const LIBRARY = 'libs/hypermedia/src';
const SWC = {
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

/** Compiles the library and the API into a folder, as a package that imports itself by name. */
function compile(folder) {
  const sources = readdirSync(LIBRARY, { recursive: true })
    .filter((it) => /(?<!\.spec|\.d)\.ts$/.test(it))
    .map((it) => join(LIBRARY, it));
  for (const source of [...sources, 'test/fuzz/app.ts', 'test/fuzz/main.ts']) {
    const target = join(folder, source.replace(/ts$/, 'js'));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, transformFileSync(source, SWC).code);
  }
  const manifest = { name: 'nestjs-hypermedia', type: 'module', exports: `./${LIBRARY}/index.js` };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
}

/** Starts the API in a process with a cap on its heap and on its life. */
export async function serveCapped(platform, { megabytes, seconds }) {
  const folder = mkdtempSync(join(tmpdir(), 'hypermedia-limits-'));
  compile(folder);
  const child = fork(join(folder, 'test/fuzz/main.js'), [platform], {
    execArgv: [`--max-old-space-size=${megabytes}`],
    timeout: seconds * 1000,
    killSignal: 'SIGKILL',
  });
  const ended = new Promise((done) => child.on('exit', done)).then(() =>
    rmSync(folder, { recursive: true }),
  );
  const url = await new Promise((started, failed) => {
    child.on('message', started).on('exit', () => failed(new Error('The server did not start.')));
  });
  return { url, stop: () => (child.kill('SIGKILL'), ended) };
}
