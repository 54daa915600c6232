import { perObject } from './memo.js';
import { lineage } from './objects.js';
import type { Class } from './types.js';

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\])*\1/g;
const FIELD = /(?<=^|[;}])\s*([\w$]+)\s*(?=[;=]|$)/g;
const ASSIGNMENT = /\bthis\.([\w$]+)\s*=(?!=)|\(this,\s*"([\w$]+)"/g;
/** How esbuild's `keepNames` gives a class its name back. It looks like the definition of a field. */
const KEPT_NAME = /\bstatic\s*\{\s*[\w$]+\(this,\s*"[\w$]+"\);?\s*\}/;

/**
 * The fields of a class and its ancestors, as far as the compiler has kept them. They are read from
 * its source, since constructing an entity may have effects, such as taking the next id.
 */
export function fieldsOf(type: Class): string[] {
  return lineage(type).flatMap((ancestor) => {
    const source = Function.prototype.toString.call(ancestor).replace(KEPT_NAME, '');
    const assigned = [...source.matchAll(ASSIGNMENT)].map((it) => it[1] ?? it[2] ?? '');
    const declared = [...bodyOf(source.replace(COMMENT_OR_STRING, '0')).matchAll(FIELD)];
    return [...declared.map((it) => it[1] ?? ''), ...assigned];
  });
}

/**
 * Whether a minifier has named a class. People write short names too, but compilers put a space
 * before the body of a class, and minifiers do not.
 */
export const hasMinifiedName = perObject((type: Class): boolean => {
  if (type.name.length > 3) return false;
  const source = Function.prototype.toString.call(type);
  let depth = 0;
  // A brace in parentheses is part of a mixin's arguments.
  for (const { 0: char, index } of source.matchAll(/[(){]/g)) {
    if (char !== '{') depth += char === '(' ? 1 : -1;
    else if (depth === 0) return /\S/.test(source.charAt(index - 1)) && !KEPT_NAME.test(source);
  }
  return false;
});

/** What stands between the outermost braces, with the blocks in it emptied. */
function bodyOf(source: string): string {
  let [body, depth] = ['', 0];
  for (const char of source) {
    if (char === '}') depth--;
    if (depth === 1) body += char;
    if (char === '{') depth++;
  }
  return body;
}
