// Compares the built package's types with the reports in `api/`. `--write` renews the reports.
import { resolve } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import manifest from '../package.json' with { type: 'json' };

const write = process.argv.includes('--write');

for (const [path, { import: entry }] of Object.entries(manifest.exports)) {
  if (!entry) continue;
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath: resolve(entry.types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          files: [entry.types],
          compilerOptions: { module: 'nodenext', target: 'es2023', types: ['node'] },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: path.slice(2) || 'index',
        reportFolder: resolve('api'),
        reportTempFolder: resolve('dist/api'),
        // A type that is not exported is still part of the contract where an export uses it.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: { logLevel: 'none' } } },
    },
  });
  if (!Extractor.invoke(config, { localBuild: write }).succeeded) process.exitCode = 1;
}
if (process.exitCode) console.error('If the change is meant, run `npm run api -- --write`.');
