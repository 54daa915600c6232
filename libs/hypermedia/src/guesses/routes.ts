import type { Declared, RouteGuesses } from '../platform/guesses.js';
import { validationsOf } from '../platform/pipes.js';
import type { Route } from '../platform/routes.js';
import { isObject } from '../support/objects.js';
import { isInert } from './classes.js';
import { meaningOf, outOfWrappers } from './envelopes.js';
import { fileFieldsOf } from './files.js';
import { enter } from './inner-interceptors.js';
import { codeOf, follows, partsOf, sourceOf } from './source.js';

const RECALLED = {
  size: [
    'its page size is learned from earlier pages',
    "`result: { size: '…' }`, or a default in its query",
  ],
  first: [
    'the number of its first page is learned from earlier pages',
    '`pageKeys: { first: 1 }`, or 0',
  ],
} as const;

/** Whether a parameter decorator's factory shows that it reads something else than the query. */
function readsOther(factory: unknown): boolean {
  const other = /\b(?:user|headers|params|cookies|session|ip|getArgByIndex)\b/;
  return other.test(codeOf(factory)) && !/query|url/i.test(sourceOf(factory));
}

/** Guesses what a route has not declared, and tells `note` of each guess that says yes. */
export function guessRoute(
  route: Route,
  declared: Declared,
  note: RouteGuesses['note'],
): RouteGuesses {
  const noted = (isSo: boolean, guess: string, declaration: string): boolean => {
    if (isSo) note(guess, declaration);
    return isSo;
  };
  const isRead = route.method === 'GET';
  const files = declared.files === undefined && !isRead ? fileFieldsOf(route) : undefined;
  const entries = files?.map(({ name, maxCount = Infinity }) =>
    maxCount === 1 ? `'${name}'` : `{ name: '${name}', maxCount: ${maxCount} }`,
  );
  if (entries) note('its file fields are found by trying', `\`files: [${entries.join(', ')}]\``);
  const figures: Partial<Record<keyof typeof RECALLED, number>> = {};
  const ignoresQuery = route.factories.length > 0 && route.factories.every(readsOther);
  if (ignoresQuery && isRead && route.inputs.length > 0)
    note('its own parameter decorators do not read the query', '`pageKeys`, if it is paged');

  return {
    files,
    ignoresQuery,
    sendsFile: noted(
      !route.opaque &&
        !declared.isFile &&
        /StreamableFile|createReadStream/.test(codeOf(route.handler)),
      'it may answer with a file',
      '`returns: () => StreamableFile`',
    ),
    readsResource: (rule) =>
      follows(rule, 0, '(?:\\??\\.|\\[)') || partsOf(codeOf(rule))?.parameters[0]?.[0] === '{',
    parsesJson: (pipe) =>
      noted(
        validationsOf([pipe]).length === 0 &&
          /JSON\.parse/.test(codeOf(isObject(pipe) ? pipe.transform : pipe)),
        'a pipe of its own takes JSON text',
        'a DTO whose `@Transform` parses that text',
      ),
    mayConstruct: (type) =>
      noted(
        isInert(type),
        `${type.name} is constructed to see its defaults`,
        '`@Field({ default, required: false })` on those properties',
      ),
    meaningOf,
    unwrap(value) {
      const inner = outOfWrappers(value);
      if (inner !== value) note("a cached value's envelope is told by its keys", '`result`');
      return inner;
    },
    recall(figure, shown) {
      if (shown === undefined && figure in figures) note(RECALLED[figure][0], RECALLED[figure][1]);
      return shown === undefined ? figures[figure] : (figures[figure] = shown);
    },
    enter,
    note,
  };
}
