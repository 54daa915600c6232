/** One entry of a header such as `Accept`. */
export interface Preference {
  /** In lower case. */
  readonly value: string;
  /** From 0 to 1. */
  readonly weight: number;
  /** The parameters other than the weight, with names in lower case. */
  readonly parameters: ReadonlyMap<string, string>;
}

/** Splits at a separator, except within double quotes. Linear, whatever the input. */
export function splitOutsideQuotes(text: string, separator: string): string[] {
  const parts: string[] = [];
  let start = 0;
  let isQuoted = false;
  for (let i = 0; i < text.length; i++) {
    if (isQuoted && text[i] === '\\') i++;
    else if (text[i] === '"') isQuoted = !isQuoted;
    else if (text[i] === separator && !isQuoted) {
      parts.push(text.slice(start, i).trim());
      start = i + 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}

/** Reads `name=value` pairs whose values may be quoted. */
export function parseParameters(pairs: readonly string[]): Map<string, string> {
  const parameters = new Map<string, string>();
  for (const pair of pairs) {
    const mark = pair.indexOf('=');
    if (mark < 1) continue;
    const raw = pair.slice(mark + 1).trim();
    const isQuoted = raw.length > 1 && raw.startsWith('"') && raw.endsWith('"');
    const value = isQuoted ? raw.slice(1, -1).replace(/\\(.)/g, '$1') : raw;
    parameters.set(pair.slice(0, mark).trim().toLowerCase(), value);
  }
  return parameters;
}

/** Reads a list of values with weights (RFC 9110, 12.4.2). A weight that is no number counts as 1. */
export function parsePreferences(header: string): Preference[] {
  return splitOutsideQuotes(header, ',').flatMap((entry) => {
    const [value = '', ...pairs] = splitOutsideQuotes(entry, ';');
    const parameters = parseParameters(pairs);
    const q = Number.parseFloat(parameters.get('q') ?? '1');
    parameters.delete('q');
    const weight = Number.isNaN(q) ? 1 : Math.min(1, Math.max(0, q));
    return value === '' ? [] : { value: value.toLowerCase(), weight, parameters };
  });
}
