import type { ListPaths, PageKeys } from '../decorators/result-options.js';
import { isPlain } from '../support/objects.js';
import { quoted } from '../support/words.js';
import type { Mistakes } from './mistakes.js';

/** What a transition, or the whole app, says about the shape of its results. */
export interface ResultOptions {
  readonly result?: string | ListPaths;
  readonly pageKeys?: PageKeys;
}

const LIST_PATHS = ['items', 'page', 'offset', 'size', 'total', 'pages', 'hasNext', 'next', 'prev'];

const isPath = (it: unknown): boolean => typeof it === 'string' && !it.split('.').includes('');

/** Notes what is wrong with `result` and `pageKeys`. */
export function checkResultOptions(
  { result, pageKeys }: ResultOptions,
  where: string,
  mistakes: Mistakes,
): void {
  const add = (problem: string, fix: string): void => mistakes.add(where, problem, fix);
  const example = "write it like 'data' or 'meta.total'.";
  if (isPlain(result)) {
    if (result.items === undefined) add('`result` has no `items`.', "add it: `items: 'data'`.");
    for (const [key, path] of Object.entries(result)) {
      if (!LIST_PATHS.includes(key))
        add(`\`result\` has no option '${key}'.`, `use one of ${quoted(LIST_PATHS)}.`);
      else if (path !== undefined && !isPath(path)) add(`\`result.${key}\` is no path.`, example);
    }
  } else if (result !== undefined && !isPath(result)) {
    add('`result` is no path.', example);
  }
  if (![undefined, 0, 1].includes(pageKeys?.first))
    add(`\`pageKeys.first\` is ${pageKeys?.first}.`, 'use 0 or 1.');
}
