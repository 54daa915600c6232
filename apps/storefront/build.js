// Bundles the storefront into dist/storefront, from where the shop serves it.
import { build } from 'esbuild';

await build({
  absWorkingDir: import.meta.dirname,
  entryPoints: ['src/index.html', 'src/main.tsx', 'src/style.css'],
  outdir: '../../dist/storefront',
  loader: { '.html': 'copy' },
  // Without the `paths` of tsconfig.json it takes the built package, as any app would.
  tsconfigRaw: { compilerOptions: { jsx: 'react-jsx' } },
  bundle: true,
  minify: true,
  format: 'esm',
  logLevel: 'warning',
});
