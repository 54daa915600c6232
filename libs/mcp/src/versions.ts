import type { Resource } from '../../client/src/index.js';

/* This library's ETag is a version, a colon, and a hash of the body, which differs with the query and the caller. */

const BODY_HASH = /:[\w-]{22}$/;

/** What stands for the state that a resource was read in, if anything does. */
export function versionOf({ actions, etag }: Resource): string | undefined {
  const tag = actions.map((it) => it.headers['If-Match']).find((it) => it && it !== '*') ?? etag;
  return /^"(.+)"$/.exec(tag ?? '')?.[1]?.replace(BODY_HASH, '');
}

/** Whether two versions are of one state. A derived one has a part for each embed, which is empty where that was not loaded. */
export function isSameVersion(first: string, second: string): boolean {
  const [a, b] = [first.split('.'), second.split('.')];
  const isDerived = a[0] === b[0] && a[0]?.length === 22;
  return first === second || (isDerived && a.every((part, i) => !part || !b[i] || part === b[i]));
}
