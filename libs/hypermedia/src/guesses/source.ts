/* The one place where the source text of a function is read. */

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\])*\1/g;

/** A function's source; `''` for one that is bound, a proxy or no function. */
export function sourceOf(fn: unknown): string {
  const source = typeof fn === 'function' ? Function.prototype.toString.call(fn) : '';
  return source.includes('[native code]') ? '' : source;
}

/** The same without comments and strings, whose words mean nothing. */
export function codeOf(fn: unknown): string {
  return sourceOf(fn).replace(COMMENT_OR_STRING, (_, quote?: string) => (quote ? '0' : ' '));
}

/** Splits a function's text into its parameters and the rest. */
export function partsOf(text: string): { parameters: string[]; body: string } | undefined {
  const [head, only] = /^(?:async\s+)?([\w$]+)\s*=>/.exec(text) ?? [];
  if (head && only) return { parameters: [only], body: text.slice(head.length) };
  const parameters: string[] = [];
  let [depth, start] = [0, text.indexOf('(') + 1];
  for (let i = start; i > 0 && i < text.length; i++) {
    const char = text.charAt(i);
    if (depth === 0 && (char === ',' || char === ')')) {
      parameters.push(text.slice(start, i).trim());
      start = i + 1;
      if (char === ')') return { parameters: parameters.filter(Boolean), body: text.slice(start) };
    }
    depth += Number('([{'.includes(char)) - Number(')]}'.includes(char));
  }
  return undefined;
}

/** A pattern for a variable; `undefined` if the parameter is no plain name. */
export function patternOf(parameter: string | undefined): string | undefined {
  if (!parameter || !/^[\w$]+$/.test(parameter)) return undefined;
  return `(?<![\\w$])${parameter.replaceAll('$', '\\$')}(?![\\w$])`;
}

/** Whether a function's code has one of its parameters, followed by a pattern. */
export function follows(fn: unknown, index: number, pattern: string): boolean {
  const { parameters = [], body = '' } = partsOf(codeOf(fn)) ?? {};
  const name = patternOf(parameters[index]);
  return name !== undefined && new RegExp(`(?<!\\.)${name}\\s*${pattern}`).test(body);
}
