import type { TransitionOptions } from '../decorators/transition.decorator.js';
import { fileInterceptorOf, type FileField } from '../platform/file-interceptors.js';
import type { RouteGuesses } from '../platform/guesses.js';
import type { Route } from '../platform/routes.js';
import { defined, isObject, listOf, valueAt } from '../support/objects.js';
import type { Shape } from './shape.js';

function declaredField(entry: NonNullable<TransitionOptions['files']>[number]): FileField {
  if (typeof entry === 'string') return { name: entry, maxCount: 1 };
  const { maxCount = 1 } = entry;
  return { ...entry, maxCount: maxCount < Infinity ? maxCount : undefined };
}

/** The file fields that the app's own upload handling is known to take; `undefined` if it has none. */
export function fileMembers(
  route: Route,
  declared: TransitionOptions['files'],
  guesses: RouteGuesses | undefined,
): Map<string, Shape> | undefined {
  const interceptor = fileInterceptorOf(route);
  const fields = declared?.map(declaredField) ?? guesses?.files ?? (interceptor && []);
  if (!fields) return undefined;
  // `ParseFilePipe`, by its members, as a subclass or the builder may have made it.
  const pipe = route.filePipes.filter(isObject).find((it) => 'fileIsRequired' in it);
  const sizes = listOf(pipe?.validators).map((it) => valueAt(it, ['validationOptions', 'maxSize']));
  // It refuses a file of that very size.
  const below = sizes.flatMap((it) => (typeof it === 'number' ? it - 1 : []));
  const accept = listOf(pipe?.validators)
    .map((it) => valueAt(it, ['validationOptions', 'fileType']))
    .filter((it): it is string => typeof it === 'string' && /^\w+\/[\w.+-]+$/.test(it));
  const most = Math.min(interceptor?.maxBytes ?? Infinity, ...below);
  return new Map(
    fields.map(({ name, maxCount, accept: own }) => {
      const shape: Shape = {
        type: 'file',
        isOnlyDescribed: true,
        required: fields.length === 1 && pipe?.fileIsRequired === true,
        multiple: maxCount !== 1,
        maxItems: maxCount === 1 ? undefined : maxCount,
        accept: own ?? (accept.length === 1 ? accept : undefined),
        maxBytes: most < Infinity ? most : undefined,
      };
      return [name, defined(shape)];
    }),
  );
}
