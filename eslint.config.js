import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** What each folder of the library may import. Data flows down this list. */
const layers = {
  support: [],
  model: [],
  formats: ['support', 'model'],
  html: ['support', 'model', 'formats'],
  decorators: ['support', 'model'],
  platform: ['support'],
  projection: ['support', 'model', 'decorators', 'platform'],
  forms: ['support', 'model', 'decorators', 'platform'],
  errors: ['support', 'model', 'projection', 'forms'],
  registry: ['support', 'model', 'decorators', 'platform', 'projection', 'forms'],
  negotiation: ['support', 'model', 'platform'],
  input: ['support', 'model', 'platform', 'forms', 'registry'],
  result: ['support', 'model', 'decorators', 'platform', 'projection', 'registry'],
  description: [
    'support',
    'model',
    'decorators',
    'platform',
    'projection',
    'forms',
    'registry',
    'result',
  ],
  representation: [
    'support',
    'model',
    'decorators',
    'platform',
    'negotiation',
    'forms',
    'registry',
    'result',
  ],
  rules: [
    'support',
    'model',
    'decorators',
    'platform',
    'forms',
    'registry',
    'result',
    'representation',
  ],
};
layers.boot = Object.keys(layers);
layers.http = Object.keys(layers);
// No other folder imports it: the module loads it, unless `guess` is off.
layers.guesses = ['support', 'platform', 'projection', 'result'];
const folders = Object.keys(layers);

const layerRules = Object.entries(layers).map(([folder, allowed]) => {
  const barred = folders.filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [{ group: barred.map((other) => `**/${other}/*`), message: 'Wrong direction.' }];
  if (['model', 'formats', 'html'].includes(folder)) {
    patterns.push({ group: ['@nestjs/*'], message: 'Formats know nothing of Nest.' });
  }
  return {
    files: [`libs/hypermedia/src/${folder}/**/*.ts`],
    ignores: ['**/*.spec.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
});

export default defineConfig(
  { ignores: ['dist', 'coverage', 'apps/shop/src/client/api.ts'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', btoa: 'readonly' } },
  },
  {
    files: ['libs/**/*.{ts,tsx}', 'apps/**/*.{ts,tsx}'],
    ignores: ['**/*.spec.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['test/**/*.{ts,tsx}', '**/*.spec.ts', 'docs/examples/*.{ts,tsx}'],
    extends: [ts.configs.recommended],
    // A handler's parameter declares a form, whether or not it is read.
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  layerRules,
  {
    files: ['libs/testing/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['@nestjs/*', '**/hypermedia/**'],
              allowTypeImports: true,
              message: 'The command runs without Nest, and checks any API.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['libs/mcp/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['**/hypermedia/**', '**/testing/**'],
              allowTypeImports: true,
              message: 'An agent reaches the app over HTTP, through the client.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['libs/react/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              group: ['@nestjs/*', 'node:*', '**/hypermedia/**', '**/mcp/**', '**/testing/**'],
              message: 'The hooks run in browsers, on the client alone.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['libs/client/**/*.ts'],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          patterns: [
            { group: ['@nestjs/*', 'node:*', '../*'], message: 'The client runs in browsers.' },
          ],
        },
      ],
    },
  },
);
