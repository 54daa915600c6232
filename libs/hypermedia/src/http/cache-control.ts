import { setHeader, type HttpResponse } from '../platform/http.js';
import { splitOutsideQuotes } from './weighted-list.js';

/** Keeps a response out of shared caches, and keeps the app's other directives. */
export function makePrivate(response: HttpResponse): void {
  const directives = splitOutsideQuotes(response.getHeader('cache-control')?.toString() ?? '', ',');
  const kept = directives.filter((it) => it !== '' && !/^(?:public|private|s-maxage)\b/i.test(it));
  setHeader(response, 'Cache-Control', ['private', ...kept].join(', '));
}
