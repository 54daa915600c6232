import { copyFileSync, cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { read } from '../support/read.js';
import { run, scratch, tarball } from './scratch.js';

jest.setTimeout(600_000);

/** A repository with the files as they are now, committed or not. */
function gitUrl() {
  const repository = join(scratch, 'repository');
  const files = run('.', 'git', 'ls-files', '--cached', '--others', '--exclude-standard').split(
    '\n',
  );
  for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '-m',
    'Test',
  );
  return `git+${pathToFileURL(repository)}`;
}

it.each([
  ['the tarball', 11, 'commonjs', tarball],
  ['the tarball', 12, 'module', tarball],
  ['a git URL', 12, 'commonjs', gitUrl],
])('installs from %s into Nest %d as %s, without class-validator', (_name, nest, type, source) => {
  const app = join(scratch, `nest-${nest}-${type}`);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), JSON.stringify({ private: true, type }));
  copyFileSync(join(__dirname, 'consumer.ts'), join(app, 'main.ts'));
  const packages = ['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@${nest}`);
  run(
    app,
    'npm',
    'install',
    '--prefer-offline',
    source(),
    ...packages,
    'typescript@~6.0',
    '@types/node@20',
  );
  const optional = ['class-validator', 'react', '@tanstack', '@modelcontextprotocol'];
  expect(optional.filter((it) => existsSync(join(app, 'node_modules', it)))).toEqual([]);

  const flags =
    '--strict --module nodenext --target es2023 --types node --experimentalDecorators --emitDecoratorMetadata';
  run(app, 'npx', 'tsc', ...flags.split(' '), 'main.ts');
  const { url, bodies, ...tools } = JSON.parse(run(app, 'node', 'main.js'));

  const data = { id: 1, status: 'placed' };
  expect(bodies.json).toEqual(data);
  expect(tools).toEqual({ read: data, problems: [], visited: [`${url}/orders/1`] });
  expect(run(app, 'npx', '--no', '--', 'nestjs-hypermedia', '--help')).toContain('Usage:');
  for (const [format, key] of [
    ['han', 'vnd.han+json'],
    ['siren', 'vnd.siren+json'],
    ['hal', 'hal+json'],
  ]) {
    const order = read(format, bodies[key]);
    expect([order.data, order.href('self'), order.href('pay')]).toEqual([
      data,
      `${url}/orders/1`,
      `${url}/orders/1/pay`,
    ]);
  }
});
