import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import type { Application } from '../boot/application.js';
import { sampleValues, type Known } from '../forms/sample.js';
import type { Field } from '../model/form.js';
import type { HttpRequest } from '../platform/http.js';
import type { GuardResolver } from '../platform/instances.js';
import type { Offer } from '../registry/offer.js';
import { ownId } from '../registry/own-id.js';
import { sourceOf } from '../registry/parameters.js';
import { parametersIn } from '../registry/path-template.js';
import { addItemControls, stateOf, type ControlsDraft } from '../representation/controls.js';
import { possibleIn } from '../representation/refusal.js';
import { typedResource } from '../result/recognition.js';
import { isPassportGuard } from '../rules/guard-checks.js';
import { HttpCaller } from '../rules/http-caller.js';
import { after } from '../support/awaitable.js';
import { classOf, setAt } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { beginExchange } from './exchange.js';

/* What `nestjs-hypermedia/testing` asks of an app. It gets this as a provider, and so imports nothing of Nest. */

/** The provider of an app's `TestSupport`. */
export const TEST_SUPPORT = 'nestjs-hypermedia:test-support';

/** Who asks what is offered. */
export interface Asking {
  readonly user?: unknown;
  readonly headers?: Readonly<Record<string, string>>;
  readonly params?: Readonly<Record<string, string>>;
  readonly type?: Class;
}

/** A transition at one resource or list, whether or not it is offered there. */
export interface Declared {
  readonly where: string;
  /** Its name, and its rel. */
  readonly names: readonly string[];
  readonly method: string;
  readonly href: string | undefined;
  readonly fields: readonly Field[];
  /** Makes up values for the required fields that are not known. */
  readonly sample: (known: Known) => Bag;
  readonly queryKeys: readonly string[];
  readonly requiresIfMatch: boolean;
  /** The value of its `idField`. */
  readonly fixed: Bag;
  readonly requiredHeaders: readonly string[];
  /** Whether its form starts with the resource's values, and it leads to no other state. */
  readonly isEdit: boolean;
  /** Whether it may be sent where it is not offered. One with `idFrom` would act on the caller. */
  readonly isAimed: boolean;
}

/** What is declared at a URL. */
export interface Place {
  readonly transitions: readonly Declared[];
  /** The properties that change with every write. */
  readonly volatile: readonly string[];
}

/** Answers a test's questions about one app. */
export class TestSupport {
  constructor(private readonly inspect: () => Application) {}

  /** The names of the transitions that a response would offer on a resource. */
  async offered(resource: object, asking: Asking): Promise<string[]> {
    const app = this.inspect();
    const named = asking.type ?? classOf(resource);
    const type = named && app.registry.typeOf(named);
    if (!type) {
      throw new Error(
        `offered: ${named?.name ?? 'a plain object'} is no resource. Pass its @Resource class as \`type\`.`,
      );
    }
    const { self } = app.registry.apiVersion(undefined).offers(type);
    const request = requestOf(asking);
    const response = new ServerResponse(request);
    const endpoint = app.endpoints.get(self?.transition.route) ?? app.unrouted;
    const begun = beginExchange(app, endpoint, request, response);
    const { apiVersion, base } = begun;
    // The test has signed the user in, and has no credentials for Passport to find.
    const passing =
      (resolve: GuardResolver): GuardResolver =>
      (real, asked) =>
        after(resolve(real, asked), (it) =>
          isPassportGuard(it) ? { canActivate: () => true } : it,
        );
    const guards = asking.user
      ? new Map([...app.guards].map(([it, own]) => [it, own.map(passing)]))
      : app.guards;
    const http = { request, response, apiVersion, carried: undefined };
    const exchange = { ...begun, caller: new HttpCaller({ ...app, guards }, http, base) };

    const item = typedResource(resource as Bag, type, undefined, exchange);
    const draft: ControlsDraft = { links: [], actions: [], toMany: [] };
    addItemControls(
      draft,
      apiVersion.offers(item.type).onItem,
      item,
      stateOf(item, exchange),
      exchange,
    );
    return exchange.pending.finish(() => possibleIn(draft));
  }

  /** What is declared for the resource or list at a URL, given its data; `undefined` if it is neither. */
  at(url: string, data: Bag): Place | undefined {
    const { registry } = this.inspect();
    const { origin, pathname } = new URL(url);
    for (const transition of registry.transitionsAt(pathname)) {
      const path = transition.paths.find(
        (it) => it.parameters.length === Object.keys(parametersIn(pathname, [it])).length,
      );
      const apiVersion = registry.apiVersion(path?.version);
      const { owner: type } = transition;
      const {
        self,
        collection,
        onItem = [],
        onCollection = [],
      } = type ? apiVersion.offers(type) : {};
      const home = [self, collection].find((it) => it?.transition === transition);
      if (!type || !path || !home) continue;

      const params = parametersIn(pathname, [path]);
      // The URL has what the data may hide.
      const resource = { ...data };
      for (const it of home.bind(path)) {
        const source = sourceOf(it);
        if (typeof source === 'string' && (it.id ?? it.told))
          setAt(resource, source.split('.'), params[it.name]);
      }
      const item = home === self ? { type, resource, parent: undefined } : undefined;
      const describe = (offer: Offer): Declared => {
        const { where, name, method, inputs, idInput, headers, to, options } = offer.transition;
        const fields = inputs.map((it) => it.field);
        const id = idInput && ownId({ type, resource: { ...resource, ...data } }, apiVersion);
        return {
          where,
          queryKeys: inputs.flatMap((it) => (it.location === 'query' ? it.path.slice(0, 1) : [])),
          requiresIfMatch: options.requireIfMatch === true,
          names: [name, options.rel ?? name],
          method,
          href: offer.url(item, { base: origin, path, params, onMissing: () => undefined }),
          fields,
          sample: (known) => sampleValues(fields, known),
          fixed: idInput ? { [idInput.field.name]: id } : {},
          requiredHeaders: headers,
          isEdit: offer.prefilled.length > 0 && to === undefined && !options.nextStates,
          isAimed: !options.idFrom,
        };
      };
      const offers = (item ? onItem : onCollection).filter((it) => it !== home);
      const { version, lastModified } = type.options;
      return {
        transitions: offers.map(describe),
        volatile: [version, lastModified].filter((it) => it !== undefined),
      };
    }
    return undefined;
  }
}

/** A request that was never sent, with the members that guards read on each platform. */
function requestOf({ user, headers = {}, params = {} }: Asking): IncomingMessage & HttpRequest {
  const entries = Object.entries(headers).map(([name, it]) => [name.toLowerCase(), it] as const);
  const own: Record<string, string> = { host: 'localhost', ...Object.fromEntries(entries) };
  const get = (name: string): string | undefined => own[name.toLowerCase()];
  const members = {
    method: 'GET',
    url: '/',
    headers: own,
    params,
    query: {},
    user,
    get,
    header: get,
  };
  return Object.assign(new IncomingMessage(new Socket()), members);
}
