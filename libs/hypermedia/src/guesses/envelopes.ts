import { MAX_ENVELOPES } from '../result/envelopes.js';
import { isArray, isObject, isRecord } from '../support/objects.js';
import { squashed, stemOf } from '../support/words.js';

/** What interceptors call the content, and what handlers do besides. */
const WRAPPER_KEYS = ['data', 'result', 'results', 'payload', 'response'];
const CONTENT_KEYS = [
  ...WRAPPER_KEYS,
  'item',
  'items',
  'rows',
  'docs',
  'records',
  'list',
  'content',
];

/** What interceptors usually put beside the content. */
const STATUS_KEY = /^(?:ok|success|status|statusCode|code|message|timestamp|path|errors?)$/;

/** Whether a key names the resource, as `article` and `articles` do, or says “the content”. */
export function meaningOf(key: string, resource?: string): 'content' | 'resource' | undefined {
  const name = resource && stemOf(resource);
  const names = name ? [name, `${name}s`, `${name}es`, name.replace(/y$/, 'ies')] : [];
  if (names.includes(squashed(key))) return 'resource';
  return CONTENT_KEYS.includes(key) ? 'content' : undefined;
}

/** After a cache hit only their looks tell an interceptor's envelopes from the handler's. */
export function outOfWrappers(value: unknown, levels = MAX_ENVELOPES): unknown {
  if (!isRecord(value) || levels === 0) return value;
  const [key = '', other] = Object.keys(value).filter((it) => !STATUS_KEY.test(it));
  const inner = value[key];
  const isWrapper = other === undefined && WRAPPER_KEYS.includes(key) && isObject(inner);
  return !isWrapper ? value : isArray(inner) ? inner : outOfWrappers(inner, levels - 1);
}
