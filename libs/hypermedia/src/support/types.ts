/** Any class, abstract ones too. */
export type Class<T = unknown> = abstract new (...args: never[]) => T;

/** An object read by key. */
export type Bag = Record<string, unknown>;

/** A value, or a promise of it. */
export type Awaitable<T> = T | PromiseLike<T>;

/** `T` while it is being built. */
export type Draft<T> = { -readonly [K in keyof T]: T[K] };
