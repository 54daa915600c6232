import { declares } from '../registry/resource-types.js';
import { classOf, isRecord } from '../support/objects.js';
import type { ResultContext } from './context.js';
import { asResource, hasId, isAtHome, ownType, resembles, standsFor } from './recognition.js';
import { ResourceReading } from './resource-reading.js';

/** Reads something that the handler returned, by itself or in a list. What is no object becomes `{ value }`. */
export function readTop(
  returned: unknown,
  sent: unknown,
  isInList: boolean,
  context: ResultContext,
): ResourceReading {
  const { transition, registry, visibility } = context;
  const { returns: expected } = transition;
  const { anonymous } = registry;
  if (!isRecord(sent)) {
    const value = visibility.value(returned, sent, expected?.type);
    const data = value === undefined || value === null ? {} : { value };
    const place = { isResource: false, isOfClass: false } as const;
    return new ResourceReading(anonymous, { source: undefined, sent: data }, place, context);
  }

  const source = returned === sent ? sent : isRecord(returned) ? returned : undefined;
  const pair = { source, sent };
  const declared = visibility.serialization.options.type;
  const value = source ?? sent;
  const own =
    (source && ownType(source, expected, context)) ??
    (source === sent ? undefined : ownType(sent, expected, context));
  const type = own ?? expected;
  const foreign = own ? undefined : classOf(value);
  if (!type || (foreign && !standsFor(pair, type, isInList, context))) {
    if (type && foreign && hasId(value, type, context)) {
      registry.warn(
        `${transition.where} returns ${foreign.name}, which may not be ${type.type.name}, so it gets no links. ` +
          `Fix: if it is, set \`returns: () => ${type.type.name}\`; if not, put @Resource() on ${foreign.name}.`,
      );
    }
    return new ResourceReading(anonymous, pair, { isResource: false, isOfClass: false }, context);
  }
  if (hasId(value, type, context))
    return new ResourceReading(
      type,
      pair,
      { declared, isResource: true, isOfClass: true },
      context,
    );

  // A singleton has no id, and a `params` function may make a URL without one.
  const { self } = context.apiVersion.offers(type);
  const isAlike = own !== undefined || Object.keys(value).some((key) => declares(type, key));
  const isSingleton = self?.paths.some((it) => it.ownParameters === 0);
  const mayHaveUrl = isAlike || isSingleton || self?.transition.options.params !== undefined;
  const typed = { type, resource: asResource(pair, type, context), parent: undefined };
  // Below the resource's URL, something else without its id is nothing to warn of.
  const { base, path, params } = context;
  const onMissing = isInList || isAtHome(type, context) ? undefined : (): void => undefined;
  const isResource =
    !self || (mayHaveUrl && self.url(typed, { base, path, params, onMissing }) !== undefined);
  const isOfClass = own !== undefined || (isResource && isAlike) || resembles(value, type, context);
  return new ResourceReading(type, pair, { declared, isResource, isOfClass }, context);
}
