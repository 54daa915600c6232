import type { TransitionOptions } from '../decorators/transition.decorator.js';
import { setHeader, type HttpResponse } from '../platform/http.js';
import { splitOutsideQuotes } from '../support/weighted-list.js';

function directivesOf(response: HttpResponse): string[] {
  return splitOutsideQuotes(response.getHeader('cache-control')?.toString() ?? '', ',').filter(
    Boolean,
  );
}

/** Writes a transition's `cache` option. */
export function setCacheControl(
  response: HttpResponse,
  cache: NonNullable<TransitionOptions['cache']>,
): void {
  const freshness = cache.maxAge === undefined ? 'no-cache' : `max-age=${cache.maxAge}`;
  setHeader(
    response,
    'Cache-Control',
    `${cache.private === false ? 'public' : 'private'}, ${freshness}`,
  );
}

/** Keeps a response out of shared caches, and keeps the app's other directives. */
export function makePrivate(response: HttpResponse): void {
  const current = response.getHeader('cache-control');
  if (current === 'private') return;
  if (current === undefined) return setHeader(response, 'Cache-Control', 'private');
  const kept = directivesOf(response).filter((it) => !/^(?:public|private|s-maxage)\b/i.test(it));
  setHeader(response, 'Cache-Control', ['private', ...kept].join(', '));
}

/** Given `Last-Modified` and no lifetime, caches would guess one, and show an old state. */
export function demandRevalidation(response: HttpResponse): void {
  const directives = directivesOf(response);
  if (response.getHeader('expires') !== undefined) return;
  if (directives.some((it) => /^(?:max-age|no-cache|no-store)\b/i.test(it))) return;
  setHeader(response, 'Cache-Control', [...directives, 'no-cache'].join(', '));
}

/** A route's lifetime is for its result. A cache would else hand one caller's refusal to all. */
export function withoutLifetime(response: HttpResponse): void {
  if (directivesOf(response).some((it) => /^(?:public|max-age|s-maxage|immutable)\b/i.test(it)))
    setHeader(response, 'Cache-Control', 'no-store');
}
