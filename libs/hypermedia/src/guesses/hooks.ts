import type { Bag } from '../support/types.js';
import { partsOf, patternOf, sourceOf } from './source.js';

/**
 * Whether an `onSend` hook names its payload at most to hand it on, as those do that set a cookie or
 * save a session. Comments and strings are left in, so that no misreading of them can clear a hook.
 */
export function ignoresPayload(hook: object): boolean {
  const parts = partsOf(sourceOf(hook));
  if (!parts || parts.parameters.length !== (hook as () => void).length) return false;
  if (/\b(?:arguments|eval)\b/.test(parts.body)) return false;
  if (parts.parameters.length < 3) return true;
  const [payload, done = '(?!)'] = parts.parameters.slice(2).map(patternOf);
  if (!payload) return false;
  const handedOn = `\\breturn ${payload}\\s*(?=[;}]|$)|${done}\\(null,\\s*${payload}\\)`;
  return !new RegExp(payload).test(parts.body.replace(new RegExp(handedOn, 'g'), ''));
}

/**
 * Express's own `json` and `send` name the settings that they read. So does its `jsonp`, which shows
 * that source can be read here at all. A wrong yes only costs a second run.
 */
export function isPatched(expressResponse: object): boolean {
  const names = (method: string, setting: string): boolean =>
    sourceOf((expressResponse as Bag)[method]).includes(setting);
  return (
    names('jsonp', 'jsonp callback name') &&
    !(names('json', 'json replacer') && names('send', 'etag fn'))
  );
}
