/** How often a property is tried: `brief` in most suites, and `thorough` in `npm run test:properties`. */
export const runs = (brief, thorough) =>
  Number(process.env.PROPERTY_RUNS ?? (globalThis.IS_THOROUGH ? thorough : brief));
