import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';
import { codeOf, sourceOf } from './source.js';

const FIELD = /(?<=^|[;}])\s*([\w$]+)\s*(?=[;=]|$)/g;
const ASSIGNMENT = /\bthis\.([\w$]+)\s*=(?!=)/g;
/** How compilers define a field for targets that have none. */
const DEFINITION = /\(this,\s*"([\w$]+)"/g;
/** How esbuild's `keepNames` gives a class its name back. It looks like the definition of a field. */
const KEPT_NAME = /\bstatic\s*\{\s*[\w$]+\(this,\s*"[\w$]+"\);?\s*\}/;

/** The fields of a class and its ancestors, as far as the compiler has kept them. */
export function fieldsOf(type: Class): string[] {
  return lineage(type)
    .reverse()
    .flatMap((ancestor) => [
      ...blockAt(codeOf(ancestor), 0, 1).matchAll(FIELD),
      ...sourceOf(ancestor).replace(KEPT_NAME, '').matchAll(DEFINITION),
      ...codeOf(ancestor).matchAll(ASSIGNMENT),
    ])
    .map(([, name = '']) => name);
}

/** Whether a class's initializers and constructor count nothing up and call nothing. */
export function isInert(type: Class): boolean {
  return lineage(type).every((ancestor) => {
    const code = codeOf(ancestor);
    const head = /\bconstructor\s*\([^]*?\)\s*(?=\{)/.exec(code);
    const run = [
      ...(blockAt(code, 0, 1).match(/=[^;]*/g) ?? []),
      head ? blockAt(code, head.index + head[0].length, Infinity) : '',
    ];
    const rest = run.join(';').replace(/\bnew Date\(|\bsuper\(|\(this,/g, '');
    return code !== '' && !/\+\+|--|[-+]=|\(/.test(rest);
  });
}

/**
 * Whether a minifier has named a class. People write short names too, but compilers put a space
 * before the body of a class, and minifiers do not.
 */
export function hasMinifiedName(type: Class): boolean {
  if (type.name.length > 3) return false;
  const source = sourceOf(type);
  let depth = 0;
  // A brace in parentheses is part of a mixin's arguments.
  for (const { 0: char, index } of source.matchAll(/[(){]/g)) {
    if (char !== '{') depth += char === '(' ? 1 : -1;
    else if (depth === 0) return /\S/.test(source.charAt(index - 1)) && !KEPT_NAME.test(source);
  }
  return false;
}

/** What stands in the braces from a position on. Blocks below `levels` are emptied. */
function blockAt(code: string, start: number, levels: number): string {
  let [block, depth] = ['', 0];
  for (const char of code.slice(start)) {
    if (char === '}' && --depth === 0 && start > 0) break;
    if (depth > 0 && depth <= levels) block += char;
    if (char === '{') depth++;
  }
  return block;
}
