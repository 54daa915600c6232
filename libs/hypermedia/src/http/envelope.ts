import type { Envelope, Invocation } from '../model/representation.js';
import { valueAt } from '../support/objects.js';
import { withoutQueryKeys } from '../support/url.js';
import type { Rendering } from './rendering.js';

/** Takes from this API's URLs the keys that say how a resource is shown, and not which one. */
function identifierOf({ app, base, fields }: Rendering): (url: string) => string {
  const keys = [...app.settings.carriedKeys.map((it) => it.name), ...(fields ? ['fields'] : [])];
  return (url) => (url.startsWith(base) ? withoutQueryKeys(url, keys) : url);
}

/** What a format needs beside the content. */
export function envelopeOf(exchange: Rendering, params: Invocation['params']): Envelope {
  const { app, request, base, href, query, time, headers, body, format } = exchange;
  const { name, title } = exchange.transition;
  // A HEAD has the headers of the GET, its length among them.
  const method = request.method === 'HEAD' ? 'GET' : request.method;
  const hasSent = (path: readonly string[]): boolean => valueAt(body, path) !== undefined;
  const place = { request, base, version: exchange.apiVersion.version };
  // Unknown if the app's prefix has a parameter and the request failed before it was routed.
  const documents = format?.description && app.ownRoutes.url('reference', place);
  const entryPoint = app.ownRoutes.url('index', place);
  const { carry, carried } = exchange;
  const keys = app.settings.carriedKeys;
  return {
    mediaType: exchange.mediaType,
    api: app.settings.api,
    curie: app.settings.curie,
    request: { name, title, method, href, query, time, headers, params, hasSent },
    formats: app.formats,
    entryPoint: entryPoint && (carry?.url(entryPoint) ?? entryPoint),
    reference: exchange.reference,
    description: documents === undefined ? undefined : `${documents}/formats/${format?.name}`,
    language: exchange.translation?.language,
    warn: app.warn,
    readsXml: app.settings.readsXml,
    identify: (carry ?? exchange.fields) && identifierOf(exchange),
    modifiers:
      carry &&
      keys.flatMap(({ name, title, options }) =>
        options ? { name, title, options, value: carried?.values.get(name) } : [],
      ),
  };
}
