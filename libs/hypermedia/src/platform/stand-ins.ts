import type { ExecutionContext } from '@nestjs/common';
import type { Bag } from '../support/types.js';
import type { HttpRequest, HttpResponse } from './http.js';
import { isContextKey } from './instances.js';
import { privateClasses } from './private-classes.js';
import { metadata, type Route } from './routes.js';

/* What a guard is handed when it is asked about another route than the request's own. */

type Key = string | symbol;
type Members = Record<Key, unknown>;

/** Where `@RouteConfig` keeps its value. */
const FASTIFY_CONFIG = '__fastify_route_config__';

/** Says that a stand-in has no member of its own by some name. */
const REAL = Symbol('real');

/**
 * An object that reads as another but for some members, and keeps what is written to it. It is a proxy
 * because making a request the prototype of anything has V8 drop its code for all requests.
 */
abstract class StandIn implements ProxyHandler<Members> {
  readonly proxy: object = new Proxy({}, this);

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

  deleteProperty(own: Members, key: Key): boolean {
    return this.set(own, key, undefined);
  }

  has(own: Members, key: Key): boolean {
    return Object.hasOwn(own, key) || key in this.real;
  }

  ownKeys(own: Members): Key[] {
    return [...new Set([...Reflect.ownKeys(this.real), ...Reflect.ownKeys(own)])];
  }

  getOwnPropertyDescriptor(own: Members, key: Key): PropertyDescriptor | undefined {
    if (Object.hasOwn(own, key)) return Reflect.getOwnPropertyDescriptor(own, key);
    const { enumerable } = Reflect.getOwnPropertyDescriptor(this.real, key) ?? {};
    const get = (): unknown => this.get(own, key, this.proxy);
    return enumerable === undefined ? undefined : { get, enumerable, configurable: true };
  }

  getPrototypeOf(): object {
    return this.real;
  }
}

/** The route that a guard is asked about. Each part is worked out only if the guard reads it. */
export interface Destination {
  readonly route: Route;
  readonly method: string;
  /** The one that the guard is handed. */
  readonly response: HttpResponse;
  /** Set once the guards have had their say. From then on the request reads as the real one, with what they wrote. */
  readonly isLeft: boolean;
  pattern(): string | undefined;
  query(): Bag;
  /** These two tell which resource is meant. */
  path(): string;
  params(): Bag;
}

class RequestStandIn extends StandIn {
  #made: Partial<Record<'params' | 'query' | 'body', Bag>> | undefined;

  constructor(
    real: object,
    private readonly to: Destination,
  ) {
    super(real);
  }

  protected member(key: Key, own: Members): unknown {
    const { to } = this;
    const real = this.real as HttpRequest & {
      raw?: HttpRequest;
      res?: HttpResponse;
      routeOptions?: object;
    };
    const { raw } = real;
    if (key === 'headers') return (own.headers = { ...real.headers });
    if (key === 'raw') return raw && (own.raw = requestFor(raw, to));
    if (key === 'res') return real.res && to.response;
    if (to.isLeft) return REAL;
    switch (key) {
      case 'method':
        return to.method;
      case 'url':
      case 'originalUrl':
        return to.path();
      case 'path':
        return raw ? REAL : to.path();
      case 'params':
      case 'query':
      case 'body':
        return ((this.#made ??= {})[key] ??= key === 'body' ? {} : to[key]());
      case 'route':
        return raw ? REAL : { path: to.pattern(), methods: { [to.method.toLowerCase()]: true } };
      case 'routeOptions': {
        const route = { url: to.pattern(), method: to.method };
        const config = { ...metadata<object>(FASTIFY_CONFIG, to.route.handler), ...route };
        return raw && { ...real.routeOptions, ...route, config };
      }
      default:
        return isContextKey(key) ? undefined : REAL;
    }
  }
}

/** A request as it would be if it were for another route. What guards write stays on this copy. */
export function requestFor(real: HttpRequest, to: Destination): HttpRequest {
  return new RequestStandIn(real, to).proxy as HttpRequest;
}

/** A guard that sets a challenge or a cookie, or redirects, must not do so on the real response. */
class ResponseStandIn extends StandIn {
  protected member(key: Key, own: Members, proxy: object): unknown {
    const real = this.real as HttpResponse & { locals?: object };
    // Awaiting Fastify's reply waits for the end of the response.
    if (key === 'then') return undefined;
    if (key === 'raw') return real.raw && (own.raw = inertResponse(real.raw));
    if (key === 'locals') return real.locals && (own.locals = { ...real.locals });
    const isReader = typeof key === 'symbol' || /^(?:get|has|constructor$)/.test(key);
    return isReader || typeof Reflect.get(real, key) !== 'function' ? REAL : () => proxy;
  }
}

/** A response that can be read, and takes no header or body. */
export function inertResponse(real: HttpResponse): HttpResponse {
  return new ResponseStandIn(real).proxy as HttpResponse;
}

/** The context that a guard would get if this request were for another route. */
export function contextFor(route: Route, request: object, response: object): ExecutionContext {
  const { ExecutionContextHost } = privateClasses();
  return new ExecutionContextHost([request, response], route.controller, route.handler);
}
