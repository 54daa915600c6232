import type { CanActivate, ExecutionContext } from '@nestjs/common';
import type { Application } from '../boot/application.js';
import type { Endpoint } from '../boot/endpoint.js';
import { readXmlForm } from '../formats/xml/values.js';
import { readFormatBody, readFormatQuery, readXmlBody } from '../input/format-input.js';
import { readBytes } from '../input/multipart.js';
import type { Sender } from '../input/reading.js';
import { loadXmlParser } from '../input/xml-document.js';
import { styleOf } from '../model/form-style.js';
import type { Negotiated } from '../negotiation/negotiator.js';
import type { Claims } from '../platform/body-parsers.js';
import { FORM_TYPE, mediaTypeOf, streamOf } from '../platform/request-body.js';
import { targetOf, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { keepXmlBytes, xmlBytesOf } from '../platform/xml-body.js';
import { beginExchange, type HttpExchange } from './exchange.js';
import { takeQueryKeys, type View } from './query-keys.js';

const FAULTS = Symbol.for('nestjs-hypermedia:input-faults');

/** What reading a request's input has thrown. */
interface Faults {
  readonly query?: Error;
  readonly body?: Error;
}

/** What a request's input says to the library. */
export interface RequestInput extends View {
  /** It is thrown where the handler would start, as a refusal comes before a fault in the body. */
  readonly bodyFault: Error | undefined;
}

/** Gives the query and the body the shape that the handler expects, unless that was done for the guards. */
export function takeInput(exchange: HttpExchange): RequestInput {
  const { app, endpoint, request, negotiated, carried, format } = exchange;
  const faults = (request as { [FAULTS]?: Faults })[FAULTS] ?? read(exchange);
  const refusal = faults.query ?? carried?.refusal;
  if (refusal) throw refusal;
  const { depth, choices }: View =
    exchange.search === '' || negotiated.isTransparent
      ? { depth: app.settings.depth.default }
      : takeQueryKeys(request, endpoint, app.settings.depth, format !== undefined);
  return { depth, choices, bodyFault: faults.body };
}

function read(exchange: HttpExchange): Faults {
  const { endpoint, request, transition, format, negotiated } = exchange;
  if (negotiated.isTransparent) return {};
  try {
    readFormatQuery(exchange, format, endpoint.added);
  } catch (error) {
    return { query: error as Error };
  }
  if (transition.upload) return {};
  try {
    const { sent } = negotiated;
    const xml = exchange.app.settings.readsXml ? xmlBytesOf(request) : undefined;
    if (xml) readXmlBody(exchange, xml, sent?.readXml?.bind(sent) ?? readXmlForm);
    else readFormatBody(exchange, sent);
    endpoint.readers().submissions.read(request, senderOf(exchange));
    return {};
  } catch (error) {
    return { body: error as Error };
  }
}

/** Who sent a request, and where to. */
export function senderOf(exchange: HttpExchange): Sender & Pick<Negotiated, 'isTransparent'> {
  const { isHypermedia, isTransparent, sent } = exchange.negotiated;
  const { base, path, params } = exchange;
  return {
    // XML is read only as a form, so whoever sends it has seen one.
    isHypermedia:
      isHypermedia ||
      (exchange.app.settings.readsXml && xmlBytesOf(exchange.request) !== undefined),
    isTransparent,
    style: styleOf(sent?.readBody ? sent : (exchange.format ?? sent)),
    base,
    parameter: (position, name) =>
      params[path?.parameters.find((it) => it.position === position)?.name ?? name],
  };
}

/** Tells the body parsers, which run before a request has an exchange, which bodies are the library's. */
export function claimsOf(app: Application): Claims {
  const routed = (request: HttpRequest): [Endpoint, Negotiated] | [] => {
    const endpoint = app.endpoints.get(app.routes.match(request));
    if (!endpoint) return [];
    return [endpoint, app.negotiator.negotiate(request, endpoint.reserved.includes('accept'))];
  };
  return {
    isOurs(request) {
      const [, negotiated] = routed(request);
      return negotiated?.isTransparent === false;
    },
    isXmlForm(request) {
      const [endpoint, negotiated] = app.settings.readsXml ? routed(request) : [];
      if (!endpoint || negotiated?.isTransparent !== false || endpoint.transition.upload)
        return false;
      const isKnown =
        negotiated.sent?.readXml !== undefined || /^\w+\/xml$/.test(mediaTypeOf(request.headers));
      // A handler with `@Req()` and no form may read the stream itself.
      return (
        isKnown &&
        (endpoint.readers().submissions.takesBody || !endpoint.transition.route.takesRequest)
      );
    },
    async takeXml(request, limit) {
      keepXmlBytes(request, await readBytes(streamOf(request), 'The body', limit));
      await loadXmlParser();
    },
    isUpload(request) {
      const [endpoint, negotiated] = routed(request);
      return (
        negotiated !== undefined && endpoint?.readers().uploads.reads(request, negotiated) === true
      );
    },
  };
}

/**
 * Reads the input before the app's guards do. Else one that refuses `role: 'admin'` would pass
 * `role: ['admin']`, which is how some clients send a choice. It refuses nothing itself.
 */
export class InputGuard implements CanActivate {
  constructor(private readonly app: Application) {}

  /** Handles one request. */
  canActivate(context: ExecutionContext): true {
    if (context.getType() !== 'http') return true;
    const request = context.getArgByIndex<HttpRequest>(0);
    if (request.method === 'GET' && !targetOf(request).includes('?')) return true;
    const { app } = this;
    const route = app.routes.running(context.getClass(), context.getHandler(), request);
    const endpoint = app.endpoints.get(route);
    if (!endpoint) return true;
    const response = context.getArgByIndex<HttpResponse>(1);
    const exchange = beginExchange(app, endpoint, request, response);
    // A webhook's signature is made over the fields as they were sent.
    if (exchange.format || mediaTypeOf(request.headers) !== FORM_TYPE)
      (request as { [FAULTS]?: Faults })[FAULTS] = read(exchange);
    return true;
  }
}
