import type { Application } from '../boot/application.js';
import { outlineOf } from '../description/outline.js';
import { baseOf } from '../negotiation/base-url.js';
import type { HttpRequest } from '../platform/http.js';
import { once } from '../support/memo.js';

/** The provider of an app's `Directory`. */
export const DIRECTORY = 'nestjs-hypermedia:directory';

/** What `nestjs-hypermedia/mcp` asks of an app: where it is, which URLs are transitions', and what those are called. */
export class Directory {
  constructor(private readonly inspect: () => Application) {}

  /** What the reference's outline says in the default version, whether or not that is served. */
  get outline(): object {
    return this.#outline();
  }

  readonly #outline = once(() => {
    const { registry, settings, descriptions } = this.inspect();
    // An agent finds a state only among the data that it is sent, so its key need not be known to be visible.
    const resources = descriptions(registry.apiVersion(undefined)).map((it) => {
      const { state } = registry.resources.find(({ kind }) => kind === it.kind)?.options ?? {};
      return {
        ...it,
        stateProperty: it.stateProperty ?? (typeof state === 'string' ? state : undefined),
      };
    });
    return outlineOf({ resources, collections: [] }, settings.formats);
  });

  /** What the API calls itself. */
  get info(): { name: string; version: string } {
    const { title = 'API', version } = this.inspect().settings.api;
    return { name: title, version };
  }

  /** Whether these options are set. */
  get hasReference(): boolean {
    return Boolean(this.inspect().settings.reference);
  }

  get hasEntryPoint(): boolean {
    return this.inspect().settings.entryPoint !== undefined;
  }

  get hasFixedBase(): boolean {
    return this.inspect().settings.baseUrl !== undefined;
  }

  /** What a request's links start with, and its entry point; `undefined` if it names no usable host. */
  placeOf(request: HttpRequest): { base: string; entry: string | undefined } | undefined {
    const { settings, ownRoutes } = this.inspect();
    const base = baseOf(request, settings);
    const entry = ownRoutes.url('index', { request, base, version: undefined });
    return base === '' ? undefined : { base, entry };
  }

  /** The resources that own the transition which fits a request best; `undefined` if that route is no transition. */
  ownersAt(method: string, path: string): string[] | undefined {
    const { routes, endpoints } = this.inspect();
    const found = routes
      .at({ method, url: path, headers: {} })
      .filter((it) => it.method === method || it.method === 'ALL')
      .map((route) => {
        const open = routes
          .pathsOf(route)
          .map(({ parameters }) =>
            parameters.reduce((sum, it) => sum + (it.wildcard ? 100 : 1), 0),
          );
        return { transition: endpoints.get(route)?.transition, open: Math.min(...open) };
      });
    const least = Math.min(...found.map((it) => it.open));
    const best = found.flatMap((it) => (it.open === least && it.transition) || []);
    return best.length > 0 ? best.flatMap((it) => it.owner?.kind.slug ?? []) : undefined;
  }
}
