/** What most suites make do with, or what `npm run test:long` takes. */
export const briefOr = (brief, long) => (globalThis.IS_LONG ? long : brief);

/** How often a property is tried. */
export const runs = (brief, long) => Number(process.env.PROPERTY_RUNS ?? briefOr(brief, long));
