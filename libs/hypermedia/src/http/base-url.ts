import { BadRequestException } from '@nestjs/common';
import type { HttpRequest } from '../platform/http.js';

/** A name or an IP address, and perhaps a port. */
const HOST = /^(?:[\w.-]{1,253}|\[[\da-f:.]{2,45}\])(?::\d{1,5})?$/i;

/** The origin that a request's links start with; `undefined` if its `Host` cannot be one. */
export function originOf(request: HttpRequest): string | undefined {
  const host = request.host ?? request.headers.host ?? '';
  return HOST.test(host)
    ? `${request.protocol === 'https' ? 'https' : 'http'}://${host}`
    : undefined;
}

/** The refusal of a bad `Host`, which it does not repeat. */
export function badHost(): BadRequestException {
  return new BadRequestException('The Host header is not a valid host name with an optional port.');
}
