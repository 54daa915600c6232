import type { Registry } from '../registry/registry.js';
import { declares } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';

const OPTIONS = ['state', 'version', 'lastModified'] as const;

/**
 * Logs a `state`, `version` or `lastModified` that names no property of an object. A handler may
 * return a part of one, so unless `isWhole` the class has to lack the property too.
 */
export function warnOfMissingProperties(
  { type, resource }: TypedResource,
  isWhole: boolean,
  registry: Registry,
): void {
  for (const option of OPTIONS) {
    const key = type.options[option];
    if (typeof key !== 'string' || key in resource || (!isWhole && declares(type, key))) continue;
    const { name } = type.type;
    registry.warn(
      `The \`${option}\` of ${name} is '${key}', but a ${name} came without that property. ` +
        'Fix: correct the name in @Resource(), or have the loader and the handlers select it.',
    );
  }
}
