// Imports Nest and then the package, and reports the second time over the first.
const start = performance.now();
await import('@nestjs/core');
const between = performance.now();
await import('nestjs-hypermedia');
process.send?.((performance.now() - between) / (between - start), () => process.exit());
