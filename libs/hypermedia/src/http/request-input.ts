import type { CanActivate, ExecutionContext } from '@nestjs/common';
import type { Application } from '../boot/application.js';
import { readFormatBody, readFormatQuery } from '../input/format-input.js';
import { FORM_TYPE, mediaTypeOf } from '../platform/body-parsers.js';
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
  const { app, endpoint, request, transition, format } = exchange;
  try {
    readFormatQuery(exchange, format);
  } catch (error) {
    return { query: error as Error };
  }
  if (transition.upload) return {};
  try {
    const wasRead = readFormatBody(exchange, app.negotiator.readerOf(mediaTypeOf(request.headers)));
    endpoint.submissions.read(request, wasRead || format !== undefined);
    return {};
  } catch (error) {
    return { body: error as Error };
  }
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
