import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

// Jest runs in CommonJS mode, where it needs no Node flag. So swc also compiles the ESM-only
// packages named in `transformIgnorePatterns`.
const swc = {
  // Not inline, or V8 would read each map anew for every test file.
  sourceMaps: true,
  module: { type: 'commonjs' },
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

const swcForJsx = {
  ...swc,
  jsc: {
    ...swc.jsc,
    parser: { ...swc.jsc.parser, tsx: true },
    transform: { ...swc.jsc.transform, react: { runtime: 'automatic' } },
  },
};

/** The suites that need nothing but Node: one for each stage, and those of the client, shop and manual. */
const HTTP_TESTS =
  'test/{boot,negotiation,rules,input,result,representation,formats,http,client,mcp,shop,docs}/*.spec.ts';

const project = (displayName, testMatch) => ({
  displayName,
  testMatch: testMatch.map((pattern) => `<rootDir>/${pattern}`),
  transform: { '^.+\\.[tj]s$': ['@swc/jest', swc], '\\.tsx$': ['@swc/jest', swcForJsx] },
  transformIgnorePatterns: [
    '/node_modules/(?!.*(@nestjs|path-to-regexp|cookie|@api-platform|@apidevtools|@siren-js|feedsmith|entities|kitsu|kitsu-core|openapi-fetch|ky|canonicalize)/)',
  ],
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  moduleNameMapper: {
    '^nestjs-hypermedia$': '<rootDir>/libs/hypermedia/src/index.ts',
    '^nestjs-hypermedia/(client|testing|mcp|react)$': '<rootDir>/libs/$1/src/index.ts',
    '^nestjs-hypermedia/swagger$': '<rootDir>/libs/hypermedia/src/swagger.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
});

/** The HTTP tests, with each package that a folder of `test/` installs in place of the root's. */
function onPackagesOf(folder, ...more) {
  const base = project(folder, [HTTP_TESTS, `test/${folder}/*.spec.ts`, ...more]);
  const { dependencies } = JSON.parse(
    readFileSync(`${import.meta.dirname}/test/${folder}/package.json`, 'utf8'),
  );
  const names = Object.keys(dependencies).join('|');
  return {
    ...base,
    transformIgnorePatterns: [...base.transformIgnorePatterns, `/${folder}/node_modules/@nestjs/`],
    moduleNameMapper: {
      // A path in MCP's SDK is known only to its `exports`.
      [`^(?!@modelcontextprotocol/server/)((?:${names})(?:/.*)?)$`]: `<rootDir>/test/${folder}/node_modules/$1`,
      ...base.moduleNameMapper,
    },
  };
}

/** What holds whatever a function's source says, and whoever has wrapped it. */
const RULES_AND_SECRECY = [
  'test/rules/*.spec.ts',
  'test/result/{secrecy,secrecy-property,hidden-data,hooks}.spec.ts',
];

/** The suites that have a longer run. */
const LONG = [
  'libs/**/projector.spec.ts',
  'test/{rules,result}/*-property.spec.ts',
  'test/{input/transparent,input/round-trip,result/fast-path,client/stale-writes}.spec.ts',
  'test/{formats/atom,client/crawler,client/writes,mcp/results}.spec.ts',
];

const beside = (name, ...more) => ({
  ...project(name, [...RULES_AND_SECRECY, ...more]),
  setupFilesAfterEnv: [`<rootDir>/test/beside/${name}.ts`],
});

export default {
  testTimeout: 30_000,
  // Jest would keep a core for itself, and it has little to do.
  maxWorkers: Math.min(availableParallelism(), 8),
  projects: [
    project('main', [
      'libs/**/*.spec.ts',
      'test/*.spec.ts',
      'test/react/*.spec.{ts,tsx}',
      HTTP_TESTS,
    ]),
    { ...project('long', LONG), globals: { IS_LONG: true } },
    onPackagesOf('nest-11'),
    onPackagesOf('lowest', 'test/react/*.spec.tsx'),
    { ...project('node', [HTTP_TESTS]), globals: { PLATFORMS: ['node'] } },
    beside('unreadable'),
    beside('misleading'),
    {
      ...beside('sentry', 'test/beside/sentry.spec.ts'),
      transform: { '^.+\\.[tj]s$': ['<rootDir>/test/beside/sentry-transformer.cjs', swc] },
    },
    project('conformance', ['test/conformance/*.spec.ts']),
    project('fuzz', ['test/fuzz/*.spec.ts']),
    project('browser', ['test/browser/*.spec.ts']),
    project('cluster', ['test/cluster/*.spec.ts']),
    project('hosts', ['test/hosts/*.spec.ts']),
    project('package', ['test/package/*.spec.ts']),
  ],
};
