import { fileFieldsOf } from '../platform/file-interceptors.js';
import type { Route } from '../platform/routes.js';
import { defined, isObject, listOf, valueAt } from '../support/objects.js';
import type { Shape } from './shape.js';

/** The file fields that the app's own upload handling takes; `undefined` if it has none that can be read. */
export function fileMembers(route: Route): Map<string, Shape> | undefined {
  const fields = fileFieldsOf(route);
  if (!fields) return undefined;
  // `ParseFilePipe`, by its members, as a subclass or the builder may have made it.
  const pipe = route.filePipes.filter(isObject).find((it) => 'fileIsRequired' in it);
  const sizes = listOf(pipe?.validators).map((it) => valueAt(it, ['validationOptions', 'maxSize']));
  // It refuses a file of that very size.
  const below = sizes.flatMap((it) => (typeof it === 'number' ? it - 1 : []));
  const accept = listOf(pipe?.validators)
    .map((it) => valueAt(it, ['validationOptions', 'fileType']))
    .filter((it): it is string => typeof it === 'string' && /^\w+\/[\w.+-]+$/.test(it));
  return new Map(
    fields.map(({ name, maxCount, maxBytes = Infinity }) => {
      const most = Math.min(maxBytes, ...below);
      const shape: Shape = {
        type: 'file',
        isOnlyDescribed: true,
        required: fields.length === 1 && pipe?.fileIsRequired === true,
        multiple: maxCount !== 1,
        maxItems: maxCount === 1 ? undefined : maxCount,
        accept: accept.length === 1 ? accept : undefined,
        maxBytes: most < Infinity ? most : undefined,
      };
      return [name, defined(shape)];
    }),
  );
}
