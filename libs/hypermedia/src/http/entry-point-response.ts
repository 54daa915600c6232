import { payload } from '../platform/http.js';
import { buildEntryPoint } from '../representation/entry-point.js';
import { setDocumentHeaders, writeDocument } from './document.js';
import { setLanguage } from './headers.js';
import type { Rendering } from './rendering.js';
import { setCaching } from './result-headers.js';

/** Answers with the API's index. As plain JSON that is its data, and its URLs by name. */
export function entryPointResponse(rendering: Rendering): unknown {
  const { app, format, apiVersion, carry } = rendering;
  const root = buildEntryPoint(app.entryOffers(apiVersion), app.settings.api, rendering);
  return rendering.pending.finish(() => {
    const content = { root, meta: undefined, state: () => undefined, params: () => ({}) };
    const text = format && writeDocument(format, rendering, content);
    setCaching(rendering);
    setLanguage(rendering);
    if (format && text !== undefined)
      return payload(rendering.response, setDocumentHeaders(format, rendering), text);
    const { links } = carry?.controls(root) ?? root;
    return {
      ...root.data,
      links: Object.fromEntries(links.map((it) => [it.relation.name, it.href])),
    };
  });
}
