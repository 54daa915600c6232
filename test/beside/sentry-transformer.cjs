const { sentryOrchestrionPlugin } = require('@sentry/server-utils/orchestrion/rollup');
const swc = require('@swc/jest');

// Sentry rewrites Nest's files through Node's loader, which Jest does not use. So its own transform is run here.
const { transform } = sentryOrchestrionPlugin();

exports.createTransformer = (options) => {
  const inner = swc.createTransformer(options);
  return {
    getCacheKey: (...args) => `${inner.getCacheKey(...args)}-sentry`,
    process(code, file, ...rest) {
      const traced = file.includes('@nestjs') && (transform.handler ?? transform)(code, file);
      return inner.process(traced?.code ?? code, file, ...rest);
    },
  };
};
