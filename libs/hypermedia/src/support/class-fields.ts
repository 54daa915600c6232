import { lineage } from './objects.js';
import type { Class } from './types.js';

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\])*\1/g;
const FIELD = /(?<=^|[;}])\s*([\w$]+)\s*(?=[;=]|$)/g;
const ASSIGNMENT = /\bthis\.([\w$]+)\s*=(?!=)|\(this, "([\w$]+)"/g;

/**
 * The fields of a class and its ancestors, as far as the compiler has kept them. They are read from
 * its source, since constructing an entity may have effects, such as taking the next id.
 */
export function fieldsOf(type: Class): string[] {
  return lineage(type).flatMap((ancestor) => {
    const source = Function.prototype.toString.call(ancestor);
    const assigned = [...source.matchAll(ASSIGNMENT)].map((it) => it[1] ?? it[2] ?? '');
    const declared = [...bodyOf(source.replace(COMMENT_OR_STRING, '0')).matchAll(FIELD)];
    return [...declared.map((it) => it[1] ?? ''), ...assigned];
  });
}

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
