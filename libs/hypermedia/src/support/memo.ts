/** Computes a value once per object, and forgets it with the object. */
export function perObject<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => {
    let value = cache.get(key);
    if (value === undefined) cache.set(key, (value = compute(key)));
    return value;
  };
}

const MAX_KEY_LENGTH = 512;

/** Computes a value once per text. The text may come from callers: the memory used is bounded. */
export function perText<V>(compute: (key: string) => V, maxEntries = 256): (key: string) => V {
  const cache = new Map<string, V>();
  return (key) => {
    let value = cache.get(key);
    if (value !== undefined) return value;
    value = compute(key);
    if (cache.size >= maxEntries) cache.clear();
    if (key.length <= MAX_KEY_LENGTH) cache.set(key, value);
    return value;
  };
}

/** Computes a value when it is first asked for. */
export function once<V>(compute: () => V): () => V {
  let known: [V] | undefined;
  return () => (known ??= [compute()])[0];
}
