import type { CanActivate, ExecutionContext } from '@nestjs/common';
import type { Application } from '../boot/application.js';
import type { Endpoint } from '../boot/endpoint.js';
import { readFormatBody, readFormatQuery } from '../input/format-input.js';
import type { Sender } from '../input/reading.js';
import { styleOf } from '../model/form-style.js';
import type { Negotiated } from '../negotiation/negotiator.js';
import type { Claims } from '../platform/body-parsers.js';
import { FORM_TYPE, mediaTypeOf } from '../platform/request-body.js';
import { targetOf, type HttpRequest, type HttpResponse } from '../platform/http.js';
import { HttpExchange, type InputFaults } from './exchange.js';

/**
 * Gives the query and the body the shape that the handler expects, once. What is wrong with them is
 * returned and not thrown, as a refusal comes before a fault in the input.
 */
export function readInput(exchange: HttpExchange): InputFaults {
  return (exchange.inputFaults ??= read(exchange));
}

function read(exchange: HttpExchange): InputFaults {
  const { endpoint, request, transition, format, negotiated } = exchange;
  if (negotiated.isTransparent) return {};
  try {
    readFormatQuery(exchange, format);
  } catch (error) {
    return { query: error as Error };
  }
  if (transition.upload) return {};
  try {
    readFormatBody(exchange, negotiated.sent);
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
    isHypermedia,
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
    const exchange = new HttpExchange(app, endpoint, request, response);
    // A webhook's signature is made over the fields as they were sent.
    if (exchange.format || mediaTypeOf(request.headers) !== FORM_TYPE) readInput(exchange);
    return true;
  }
}
