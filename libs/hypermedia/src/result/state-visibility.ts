import type { TypedResource } from '../registry/url-builder.js';
import { textOf } from '../support/id-text.js';
import { classOf } from '../support/objects.js';
import type { ResultContext } from './context.js';

/** Whether a state may be named. An interceptor or hook of the app's might hide anything. */
export function isStateVisible(
  state: string,
  { type, resource }: TypedResource,
  { visibility, isSerializationKnown }: ResultContext,
): boolean {
  if (!isSerializationKnown && type.options.publicState !== true) return false;
  const classes = [type.type, classOf(resource), visibility.serialization.options.type];
  const { state: option } = type.options;
  const holders =
    typeof option === 'string'
      ? [option]
      : Object.keys(resource).filter((key) => textOf(resource[key]) === state);
  return !holders.some((key) => classes.some((it) => it && visibility.hides(it, key)));
}
