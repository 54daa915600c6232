import { Inject, Injectable } from '@nestjs/common';
import { Runtime } from './boot/runtime.js';
import { badHost, baseOf } from './negotiation/base-url.js';
import type { ApiVersion } from './registry/api-version.js';
import { encodeParameter } from './registry/path-template.js';
import type { UrlContext } from './registry/url-builder.js';
import { textOf } from './support/id-text.js';
import { classOf, listOf } from './support/objects.js';
import type { Bag, Class } from './support/types.js';
import { encodeValue, withQuery } from './support/url.js';
import { quoted } from './support/words.js';

/** The names of a controller's methods. */
export type MethodName<C> = {
  [K in keyof C]: C[K] extends (...args: never[]) => unknown ? K : never;
}[keyof C] &
  string;

/**
 * Makes URLs from the app's real routes. In a request they are absolute and in the request's
 * version; outside one they start with `baseUrl`, or else are paths. They have no carried keys.
 */
@Injectable()
export class Links {
  readonly #runtime: Runtime;

  /** Nest calls this: inject the class. */
  constructor(@Inject(Runtime) runtime: unknown) {
    this.#runtime = runtime as Runtime;
  }

  /**
   * The URL of any route. Values that are no route parameter go in the query string.
   *
   * @example
   * links.to(OrdersController, 'pay', { id: order.id });
   */
  to<C>(controller: Class<C>, method: MethodName<C>, params: Record<string, unknown> = {}): string {
    const { routes } = this.#runtime.app;
    const route = routes.find(controller, method);
    const where = `${controller.name}.${method}`;
    if (!route) throw new Error(`Links.to: ${where} is not a route of this app.`);

    const { base, apiVersion } = this.#context();
    let missing: string[] = [];
    for (const { parameters, tail } of apiVersion.pick(routes.pathsOf(route))) {
      const values = parameters.map((it) => encodeParameter(params[it.name], it.wildcard));
      missing = parameters.filter((_, i) => values[i] === undefined).map((it) => it.name);
      if (missing.length > 0) continue;
      const path = parameters.map((it, i) => it.before + values[i]).join('') + tail;
      const rest = Object.entries(params).filter(
        ([key]) => !parameters.some((it) => it.name === key),
      );
      return withQuery(base + path, queryString(rest));
    }
    throw new Error(`Links.to: ${where} needs a value for ${quoted(missing)}.`);
  }

  /**
   * The self URL of a resource. For a plain row, name its class.
   *
   * @example
   * links.self(order);
   * links.self(row, Order);
   */
  self(resource: object, dto: Class | undefined = classOf(resource)): string {
    const type = dto && this.#runtime.app.registry.typeOf(dto);
    if (!type)
      throw new Error('Links.self: pass an instance of a @Resource class, or a row and its class.');
    const context = this.#context();
    const { self } = context.apiVersion.offers(type);
    const url = self?.url({ type, resource: resource as Bag, parent: undefined }, context);
    if (url !== undefined) return url;
    const reason = self
      ? `lacks a value for the route of ${self.transition.where}`
      : 'has no self route';
    throw new Error(`Links.self: this ${type.type.name} ${reason}.`);
  }

  #context(): UrlContext & { apiVersion: ApiVersion } {
    this.#runtime.trackRequests();
    const { app, current } = this.#runtime;
    if (!current)
      return {
        base: app.settings.baseUrl ?? '',
        path: undefined,
        params: {},
        apiVersion: app.registry.apiVersion(undefined),
      };
    const base = baseOf(current.request, app.settings);
    if (base === '') throw badHost();
    const { path, version } = app.routes.arrival(current.route, current.request);
    return {
      base,
      path,
      params: current.request.params ?? {},
      apiVersion: app.registry.apiVersion(version),
    };
  }
}

function queryString(entries: readonly [string, unknown][]): string {
  return entries
    .flatMap(([key, value]) =>
      listOf(value).flatMap((item) =>
        listOf(textOf(item)).map((text) => `${encodeValue(key)}=${encodeValue(text)}`),
      ),
    )
    .join('&');
}
