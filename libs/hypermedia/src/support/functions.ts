const HEAD = /^(?:async\s+)?(?:([\w$]+)\s*=>|[^(]*\(([\w$,\s]*)\))/;

/**
 * A function's source after its parameters, and a pattern for the name of one of them. It is
 * `undefined` where the source does not tell, as with a destructured parameter or a bound function.
 */
function bodyOf(fn: object, index: number): { body: string; name: string | undefined } | undefined {
  const source = Function.prototype.toString.call(fn);
  if (/\[native code\]|\barguments\b/.test(source)) return undefined;
  const [head, only, all] = HEAD.exec(source) ?? [];
  // Only the parameters up to this one need plain names.
  const [start, early] = /^[^(]*\(([\w$,\s]*,)\s*[{[]/.exec(source) ?? [];
  const names = (only ?? all ?? early)?.split(',').map((it) => it.trim());
  if (!names || (head === undefined && index >= names.length - 1)) return undefined;
  const body = source.slice((head ?? start ?? '').length);
  return { body, name: names[index]?.replaceAll('$', '\\$') || undefined };
}

/**
 * Whether a function may use one of its parameters. `ignored` gives a pattern for uses that do not
 * count. In doubt it does.
 */
export function usesParameter(
  fn: object,
  index: number,
  ignored?: (name: string) => string,
): boolean {
  const found = bodyOf(fn, index);
  if (found?.name === undefined) return !found;
  const { body, name } = found;
  const rest = ignored ? body.replace(new RegExp(ignored(name), 'g'), '') : body;
  return new RegExp(`(?<![\\w$])${name}(?![\\w$])`).test(rest);
}

/** Whether the source of a function or class, or of a class's ancestor, matches. */
export function mentions(fn: unknown, pattern: RegExp): boolean {
  if (typeof fn !== 'function' || fn === Function.prototype) return false;
  return (
    pattern.test(Function.prototype.toString.call(fn)) ||
    mentions(Object.getPrototypeOf(fn), pattern)
  );
}

/** Whether a parameter decorator's factory shows that it reads something else than the query. */
export function isBlindToUrl(factory: unknown): boolean {
  const other = /\b(?:user|headers|params|cookies|session|ip|getArgByIndex)\b/;
  return mentions(factory, other) && !mentions(factory, /query|url/i);
}
