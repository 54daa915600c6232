import { isStreamed, payload, setHeader } from '../platform/http.js';
import { buildEntryPoint } from '../representation/entry-point.js';
import { buildContent, locationOf, type Content } from '../representation/representation.js';
import type { Outcome } from '../representation/scene.js';
import { makePrivate } from './cache-control.js';
import type { Exchange } from './exchange.js';

/** Turns a handler's result into what Nest should send, or a promise of it. */
export function respond(exchange: Exchange, outcome: Outcome): unknown {
  const { response, variant, app, endpoint } = exchange;
  if (isNotOurs(exchange, outcome.shown)) return outcome.shown;
  if (!variant) throw exchange.notAcceptable();

  const isNew = response.statusCode === 201 && response.getHeader('location') === undefined;
  const location = isNew && exchange.base !== '' && locationOf(outcome, exchange.scene);
  if (location) setHeader(response, 'Location', location);

  const { format, mediaType } = variant;
  const isEntryPoint = endpoint.transition.route.controller === app.entryController;
  if (!format && !isEntryPoint) return outcome.shown;

  const { scene } = exchange;
  const { root, meta, params } = isEntryPoint ? entryPoint(exchange) : buildContent(outcome, scene);
  return scene.pending.finish(() => {
    if (exchange.isPersonal) makePrivate(response);
    if (!format) return plainEntryPoint(root);
    const body = format.write({ ...exchange.envelope(mediaType, params), root, meta });
    return payload(response, mediaType, body);
  });
}

/** Whether the handler has answered in its own way: no content, a file, a redirect, its own type. */
function isNotOurs({ response }: Exchange, shown: unknown): boolean {
  const { statusCode } = response;
  if (shown === undefined || statusCode === 204 || statusCode === 205 || statusCode >= 300)
    return true;
  const type = response.getHeader('content-type');
  return isStreamed(shown) || (type !== undefined && !/^application\/json\b/i.test(String(type)));
}

function entryPoint({ app, scene }: Exchange): Content {
  const root = buildEntryPoint(app.entryOffers(scene.edition), app.settings.api, scene);
  return { root, meta: undefined, params: () => ({}) };
}

function plainEntryPoint(root: Content['root']): object {
  const links = Object.fromEntries(root.links.map(({ relation, href }) => [relation.name, href]));
  return { ...('data' in root && root.data), links };
}
