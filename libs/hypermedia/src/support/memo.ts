/** Computes a value once per object, and forgets it with the object. */
export function perObject<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => {
    let value = cache.get(key);
    if (value === undefined) cache.set(key, (value = compute(key)));
    return value;
  };
}

/** Computes a value once per text. The text may come from callers: the memory used is bounded. */
export function perText<V>(
  compute: (key: string) => V,
  maxEntries = 256,
  maxLength = 512,
): (key: string) => V {
  const cache = new Map<string, V>();
  return (key) => {
    let value = cache.get(key);
    if (value !== undefined) return value;
    value = compute(key);
    if (cache.size >= maxEntries) cache.clear();
    if (key.length <= maxLength) cache.set(key, value);
    return value;
  };
}

/** Computes a value when it is first asked for. */
export function once<V>(compute: () => V): () => V {
  let known: [V] | undefined;
  return () => (known ??= [compute()])[0];
}
