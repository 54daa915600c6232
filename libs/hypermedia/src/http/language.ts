import { parsePreferences } from './weighted-list.js';

function canonical(tag: string): string[] {
  try {
    return tag.length <= 35 ? Intl.getCanonicalLocales(tag) : [];
  } catch {
    return [];
  }
}

/**
 * The language for an `Accept-Language` header. Of `supported` ones it is the best match, where
 * `de-CH` and `de` match each other, else the first. Without that list it is the caller's favourite.
 */
export function chooseLanguage(
  header: string,
  supported: readonly string[] | undefined,
): string | undefined {
  const preferences = parsePreferences(header).sort((a, b) => b.weight - a.weight);
  const wanted = preferences.filter((it) => it.weight > 0).map((it) => it.value);
  if (!supported) return wanted.slice(0, 8).flatMap(canonical)[0];

  const isWithin = (tag: string, range: string): boolean =>
    `${tag}-`.toLowerCase().startsWith(`${range.toLowerCase()}-`);
  const open = supported.filter(
    (tag) => !preferences.some((it) => it.weight === 0 && isWithin(tag, it.value)),
  );
  for (const range of wanted) {
    const match =
      open.find((tag) => tag.toLowerCase() === range) ??
      open.find((tag) => isWithin(range, tag) || isWithin(tag, range));
    if (match) return match;
  }
  return open[0] ?? supported[0];
}
