import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ApplicationConfig } from '@nestjs/core';
import { versionOf } from '../support/nest-version.js';
import { onPlatforms, serve } from '../support/server.js';
import { usersApp } from '../support/users.js';

// `versionOf`, `serve` and the library are outside this folder, and would find the root's packages
// but for the mapping.

const manifest = (folder) =>
  JSON.parse(readFileSync(join(__dirname, folder, 'package.json'), 'utf8'));
const pins = manifest('.').dependencies;
const peers = manifest('../..').peerDependencies;

/** The lowest version that a range of `^` and `>=` parts allows. */
const lowestOf = (range) =>
  range
    .split('||')
    .map((part) => /^\s*(?:\^|>=)(\d+\.\d+\.\d+)/.exec(part)[1])
    .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))[0];

it.each(Object.entries(peers))('pins %s to the lower bound of %s', (name, range) => {
  expect(pins[name]).toBe(lowestOf(range));
});

it.each(['microservices', 'platform-express', 'platform-fastify', 'testing'])(
  'pins @nestjs/%s to the version of the core',
  (name) => {
    expect(pins[`@nestjs/${name}`]).toBe(pins['@nestjs/core']);
  },
);

it.each(Object.entries(pins))('the tests get %s at %s', (name, version) => {
  expect(versionOf(name)).toBe(version);
});

it.each(['@nestjs/common', '@nestjs/core', 'class-transformer', 'rxjs'])(
  'the library loads %s from this folder',
  (name) => {
    const path = join(__dirname, 'node_modules', name);
    const load = jest.fn(() => jest.requireActual(path));
    jest.isolateModules(() => {
      jest.doMock(path, load);
      jest.requireActual('nestjs-hypermedia');
    });
    jest.dontMock(path);
    expect(load).toHaveBeenCalled();
  },
);

onPlatforms((platform) => {
  it('the tests’ apps are made by that Nest, and the library reads that class-transformer', async () => {
    const { app, logs } = await serve(platform, usersApp);
    expect(app.config).toBeInstanceOf(ApplicationConfig);
    expect(logs.warn).not.toContainEqual(expect.stringContaining('rules cannot be read'));
  });
});
