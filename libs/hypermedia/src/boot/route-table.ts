import { VersioningType, type VersioningOptions } from '@nestjs/common';
import { matchedPath, targetOf, type HttpRequest } from '../platform/http.js';
import { versionsOf, type Controller, type Route } from '../platform/routes.js';
import { requestedVersions } from '../platform/versioning.js';
import { PathIndex } from '../registry/path-index.js';
import { pathPattern } from '../registry/path-template.js';
import { pathsOf, type Path } from '../registry/transitions.js';
import { perObject } from '../support/memo.js';
import { splitTarget } from '../support/url.js';

/** Where a request has arrived. */
export interface Arrival {
  readonly path: Path | undefined;
  /** The version of the API that its links should lead to. */
  readonly version: string | undefined;
}

/** All routes of an app, with and without `@Transition`. */
export class RouteTable {
  readonly #routes: ReadonlyMap<unknown, ReadonlyMap<unknown, Route>>;

  readonly #versions: ReadonlySet<string | undefined>;

  /** Most apps never need it. */
  #index: PathIndex<Route> | undefined;

  /** The paths of a route. */
  readonly pathsOf = perObject(pathsOf);

  constructor(
    private readonly controllers: readonly Controller[],
    private readonly versioning: VersioningOptions | undefined,
  ) {
    this.#versions = new Set(versionsOf(controllers));
    // By name as well as by function.
    const entriesOf = (route: Route): [unknown, Route][] => [
      [route.handler, route],
      [route.member, route],
    ];
    this.#routes = new Map(
      controllers.map((it) => [it.type, new Map(it.routes.flatMap(entriesOf))]),
    );
  }

  /** The route of a controller's method, given the method or its name. */
  find(controller: unknown, method: unknown): Route | undefined {
    return this.#routes.get(controller)?.get(method);
  }

  /** The route that Nest is running. Tracing may have wrapped its method, with or without its name. */
  running(controller: unknown, handler: { name: string }, request: HttpRequest): Route | undefined {
    return (
      this.find(controller, handler) ??
      this.find(controller, handler.name) ??
      this.match(request, controller)
    );
  }

  /** The routes at a request's path, of any method. */
  at(request: HttpRequest): Route[] {
    this.#index ??= new PathIndex(
      this.controllers.flatMap(({ routes }) =>
        routes.flatMap((route) => this.pathsOf(route).map((it) => [it, route] as const)),
      ),
    );
    return [...new Set(this.#index.find(splitTarget(targetOf(request)).path))];
  }

  /** The route that a request is for, also before the platform has routed it. */
  match(request: HttpRequest, controller?: unknown): Route | undefined {
    const methods = [request.method === 'HEAD' ? 'GET' : '', request.method, 'ALL'];
    const candidates = this.at(request).filter(
      (it) => methods.includes(it.method) && (controller ?? it.controller) === it.controller,
    );
    const matched = matchedPath(request);
    const same = candidates.filter((it) => it.addresses.some((own) => own.path === matched));
    const routes = same.length > 0 ? same : candidates;
    const requested = routes.length > 1 ? requestedVersions(request, this.versioning) : [];
    return (
      routes.find((it) => it.addresses.some((own) => requested.includes(own.version ?? ''))) ??
      routes[0]
    );
  }

  /** Which of its route's paths and versions a request came by. */
  arrival(route: Route, request: HttpRequest): Arrival {
    const all = this.pathsOf(route);
    const { path: target } = splitTarget(targetOf(request));
    const matching = all.length > 1 ? all.filter((it) => pathPattern(it).test(target)) : all;
    const paths = matching.length > 0 ? matching : all;
    if (all.length === 0 || !this.versioning || this.versioning.type === VersioningType.URI) {
      return { path: paths[0], version: paths[0]?.version };
    }
    const requested = requestedVersions(request, this.versioning);
    const version = requested.find((it) => paths.some((path) => path.version === it));
    return { path: paths[0], version: version ?? requested.find((it) => this.#versions.has(it)) };
  }
}
