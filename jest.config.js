// Jest runs in CommonJS mode, where it needs no Node flag. So swc also compiles the ESM-only
// packages named in `transformIgnorePatterns`.
const swc = {
  module: { type: 'commonjs' },
  jsc: {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  },
};

const project = (displayName, testMatch) => ({
  displayName,
  testMatch: testMatch.map((pattern) => `<rootDir>/${pattern}`),
  transform: { '^.+\\.[tj]s$': ['@swc/jest', swc] },
  transformIgnorePatterns: [
    '/node_modules/(?!.*(@nestjs|path-to-regexp|cookie|@api-platform|@apidevtools|kitsu|kitsu-core|ky|canonicalize)/)',
  ],
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  moduleNameMapper: {
    '^nestjs-hypermedia$': '<rootDir>/libs/hypermedia/src/index.ts',
    '^nestjs-hypermedia/swagger$': '<rootDir>/libs/hypermedia/src/swagger.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
});

export default {
  testTimeout: 30_000,
  projects: [
    project('main', ['libs/**/*.spec.ts', 'test/*.spec.ts']),
    project('conformance', ['test/conformance/*.spec.ts']),
    project('browser', ['test/browser/*.spec.ts']),
    project('cluster', ['test/cluster/*.spec.ts']),
    project('package', ['test/package/*.spec.ts']),
  ],
};
