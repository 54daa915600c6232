import * as Sentry from '@sentry/nestjs';

/** The kinds of work that Sentry has timed. */
export const traced = new Set();

Sentry.init({
  dsn: 'http://key@127.0.0.1/1',
  tracesSampleRate: 1,
  // Nothing leaves the process.
  transport: () => ({ send: async () => ({}), flush: async () => true }),
  defaultIntegrations: [Sentry.nestIntegration()],
  enableRuntimeChannelInjection: false,
}).on('spanEnd', (span) => traced.add(Sentry.spanToJSON(span).attributes['sentry.origin']));

afterAll(() => Sentry.close());
