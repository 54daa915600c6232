import { parsePreferences, type Preference } from '../support/weighted-list.js';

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
  // The longest range that covers a language gives its weight, and `*` is for the rest.
  const byLength = [...preferences].sort((a, b) => b.value.length - a.value.length);
  const rangeOf = (tag: string): Preference | undefined =>
    byLength.find((it) => isWithin(tag, it.value));
  const open = supported.filter((tag) => rangeOf(tag)?.weight !== 0);
  const unnamed = open.find((tag) => !rangeOf(tag));
  for (const range of wanted) {
    const match =
      open.filter((tag) => isWithin(range, tag)).sort((a, b) => b.length - a.length)[0] ??
      (range === '*' ? unnamed : open.find((tag) => isWithin(tag, range)));
    if (match) return match;
  }
  return open[0] ?? supported[0];
}
