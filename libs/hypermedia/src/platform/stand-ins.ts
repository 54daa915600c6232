import type { ExecutionContext } from '@nestjs/common';
import type { Bag } from '../support/types.js';
import type { HttpRequest, HttpResponse } from './http.js';
import { isContextKey } from './instances.js';
import { privateClasses } from './private-classes.js';
import type { Route } from './routes.js';

/* What a guard is handed when it is asked about another route than the request's own. */

type Key = string | symbol;
type Members = Record<Key, unknown>;

/** Says that a stand-in has no member of its own by some name. */
const REAL = Symbol('real');

/**
 * An object that reads as another but for some members, and keeps what is written to it. It is a proxy
 * because making a request the prototype of anything has V8 drop its code for all requests.
 */
abstract class StandIn implements ProxyHandler<Members> {
  constructor(protected readonly real: object) {}

  protected abstract member(key: Key, own: Members, proxy: object): unknown;

  get(own: Members, key: Key, proxy: object): unknown {
    if (Object.hasOwn(own, key)) return Reflect.get(own, key, proxy);
    const member = this.member(key, own, proxy);
    return member === REAL ? Reflect.get(this.real, key, proxy) : member;
  }

  set(own: Members, key: Key, value: unknown): boolean {
    own[key] = value;
    return true;
  }

  has(own: Members, key: Key): boolean {
    return Object.hasOwn(own, key) || key in this.real;
  }

  getPrototypeOf(): object {
    return this.real;
  }
}

/** The route that a guard is asked about. Each part is worked out only if the guard reads it. */
export interface Destination {
  readonly method: string;
  pattern(): string | undefined;
  /** These two tell which resource is meant. */
  path(): string;
  params(): Bag;
}

class RequestStandIn extends StandIn {
  constructor(
    real: object,
    private readonly to: Destination,
  ) {
    super(real);
  }

  protected member(key: Key, own: Members): unknown {
    const { to } = this;
    const real = this.real as { raw?: object; routeOptions?: object };
    const { raw } = real;
    switch (key) {
      case 'method':
        return to.method;
      case 'headers':
        return (this.real as HttpRequest).headers;
      case 'url':
      case 'originalUrl':
        return to.path();
      case 'path':
        return raw ? REAL : to.path();
      case 'params':
        return to.params();
      case 'query':
      case 'body':
        return (own[key] = {});
      case 'raw':
        return raw && (own.raw = requestFor(raw as HttpRequest, to));
      case 'route':
        return raw ? REAL : { path: to.pattern(), methods: { [to.method.toLowerCase()]: true } };
      case 'routeOptions': {
        const route = { url: to.pattern(), method: to.method };
        return raw && { ...real.routeOptions, ...route, config: route };
      }
      default:
        return isContextKey(key) ? undefined : REAL;
    }
  }
}

/** A request as it would be if it were for another route. What guards write stays on this copy. */
export function requestFor(real: HttpRequest, to: Destination): HttpRequest {
  return new Proxy({}, new RequestStandIn(real, to)) as unknown as HttpRequest;
}

const WRITERS = new Set<Key>(
  'setHeader header headers set append cookie setCookie status code send json redirect end'.split(
    ' ',
  ),
);

/** A guard that sets a challenge or a cookie must not set it on the real response. */
class ResponseStandIn extends StandIn {
  protected member(key: Key, _own: Members, proxy: object): unknown {
    return WRITERS.has(key) ? () => proxy : REAL;
  }
}

/** A response that can be read, and takes no header or body. */
export function inertResponse(real: HttpResponse): HttpResponse {
  return new Proxy({}, new ResponseStandIn(real)) as unknown as HttpResponse;
}

/** The context that a guard would get if this request were for another route. */
export function contextFor(route: Route, request: object, response: object): ExecutionContext {
  const { ExecutionContextHost } = privateClasses();
  return new ExecutionContextHost([request, response], route.controller, route.handler);
}
