import { isObservable, lastValueFrom } from 'rxjs';
import type { HttpRequest, HttpResponse } from '../platform/http.js';
import { contextFor, requestFor, type GuardResolver } from '../platform/instances.js';
import type { Offer } from '../registry/offer.js';
import { parametersIn, parsePath, pathPattern } from '../registry/path-template.js';

interface Probe {
  /** The request as the guards left it, perhaps with a user; `undefined` if one refused. */
  readonly passed: HttpRequest | undefined;
  /** Whether a guard looked at which resource was meant. */
  readonly isSpecific: boolean;
}

/**
 * Asks a transition's listed guards about one request: once, or once for each URL if a guard reads
 * the route's parameters, as an ownership guard does.
 */
export class GuardProbe {
  readonly #byPath = new Map<string, Promise<Probe>>();
  #first: Promise<Probe> | undefined;

  constructor(
    private readonly offer: Offer,
    private readonly guards: readonly GuardResolver[],
    private readonly http: { request: HttpRequest; response: HttpResponse },
    private readonly onError: (error: unknown) => void,
  ) {}

  /** The request that would reach the handler at this path, or `undefined` if none would. */
  async ask(path: string): Promise<HttpRequest | undefined> {
    const first = await (this.#first ??= this.#at(path));
    return (first.isSpecific ? await this.#at(path) : first).passed;
  }

  #at(path: string): Promise<Probe> {
    let probe = this.#byPath.get(path);
    if (!probe) this.#byPath.set(path, (probe = this.#run(path)));
    return probe;
  }

  async #run(path: string): Promise<Probe> {
    const { transition, paths } = this.offer;
    let isSpecific = false;
    const { method, route } = transition;
    const pattern = route.addresses.find((it) =>
      parsePath(it.path).some((own) => pathPattern(own).test(path)),
    )?.path;
    const target = { method, pattern, path, params: () => parametersIn(path, paths) };
    const request = requestFor(this.http.request, target, () => (isSpecific = true));

    const context = contextFor(transition.route, request, this.http.response);
    try {
      for (const resolve of this.guards) {
        const answer = (await resolve(this.http.request, request)).canActivate(context);
        if (!(await (isObservable(answer) ? lastValueFrom(answer) : answer)))
          return { passed: undefined, isSpecific };
      }
      return { passed: request, isSpecific };
    } catch (error) {
      this.onError(error);
      return { passed: undefined, isSpecific };
    }
  }
}
