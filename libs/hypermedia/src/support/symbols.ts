/* Marks that the ESM and CommonJS builds, and all apps of a process, read alike. */

/** On the library's interceptors. Its value says which one it is. */
export const OURS = Symbol.for('nestjs-hypermedia:interceptor');

/** On the factories of the library's parameter decorators. */
export const OWN_FACTORY = Symbol.for('nestjs-hypermedia:parameter');

/** Where a request carries its exchange. */
export const EXCHANGE = Symbol.for('nestjs-hypermedia:exchange');

/** On the connections that carry an agent's requests. */
export const ONLY_TRANSITIONS = Symbol.for('nestjs-hypermedia:only-transitions');
