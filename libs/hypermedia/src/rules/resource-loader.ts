import { Logger } from '@nestjs/common';
import type { ModuleRef } from '@nestjs/core';
import { isObservable, lastValueFrom } from 'rxjs';
import { resolverOf, type Resolver } from '../platform/instances.js';
import type { LoaderMethod } from '../registry/loaders.js';
import { ownId } from '../registry/own-id.js';
import { sourceOf, type BoundParameter } from '../registry/parameters.js';
import { isA } from '../registry/resource-types.js';
import { hasRules } from '../registry/rule-checks.js';
import type { RouteTarget } from '../registry/targets.js';
import type { TypedResource } from '../registry/url-builder.js';
import type { Exchange } from '../representation/exchange.js';
import { warnOfMissingProperties } from '../result/missing-properties.js';
import { typedResource } from '../result/recognition.js';
import { after, type Soon } from '../support/awaitable.js';
import { textOf } from '../support/id-text.js';
import { perObject } from '../support/memo.js';
import { isRecord, listOf } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import { namesAnother, refuseTwoReadings, sentText, textIn } from './loaded-id.js';

/** What a `@Loader` found, and the resource that it is. */
export interface Loaded {
  readonly found: Bag;
  readonly item: TypedResource;
}

/** Runs a `@Loader` for one request. It gives `undefined` if the route names no resource. */
export type ResourceLoader = (exchange: Exchange) => Soon<Loaded | undefined>;

/** What all routes of one loader share. */
export interface PreparedLoader {
  readonly resolve: Resolver<unknown> | undefined;
  readonly onAnswer: (isFound: boolean) => void;
}

/** A loader that misreads its argument finds nothing, ever. One miss may be right, so this is no warning. */
export function prepareLoader(
  { controller, member }: LoaderMethod,
  moduleRef: ModuleRef,
): PreparedLoader {
  let hasAnswered = false;
  return {
    resolve: resolverOf(controller.type, moduleRef),
    onAnswer(isFound) {
      if (!isFound && !hasAnswered) {
        new Logger('Hypermedia').debug(
          `${controller.type.name}.${member} has found nothing on its first call. If the resource exists, note that a loader ` +
            `gets one object, whose values are text: write \`${member}({ id })\`, and compare with \`Number(id)\` for a numeric id.`,
        );
      }
      hasAnswered = true;
    },
  };
}

type Loading = Record<string, (params: Bag, context: unknown) => unknown>;

/** How one path of a route feeds the loader. */
interface Feed {
  /** The loader's name for a parameter, and this path's. */
  readonly aliases: readonly (readonly [string, string])[];
  /** Where the loader cannot be given its id: the parameters that what it finds has to have. */
  readonly checked: readonly BoundParameter[];
  /** The parameters that hold the id. */
  readonly keys: readonly BoundParameter[];
  /** The loader's own id, if this path has none to give it. */
  readonly missing?: string;
}

function feedOf(own: readonly BoundParameter[], expected: readonly BoundParameter[]): Feed {
  const twinOf = (it: BoundParameter): BoundParameter | undefined =>
    own.find((here) => sourceOf(here) === sourceOf(it) && (here.told ?? here.id ?? !it.id)) ??
    (it.id ? undefined : own.find((here) => here.position === it.position));
  const aliases = expected.flatMap((it) =>
    listOf(twinOf(it)).map((here) => [it.name, here.name] as const),
  );
  const missing = expected.filter((it) => it.id !== undefined && !twinOf(it));
  const keys = own.filter((it) => it.id !== undefined);
  if (missing.length === 0) return { aliases, checked: [], keys };

  // A parameter that a `params` function fills may be the id. The check shows whether it was.
  const standIn = own.find((it) => it.id) ?? own.findLast((it) => typeof it.told === 'function');
  const absent = missing.filter(({ name }) => !own.some((it) => it.name === name));
  if (standIn) aliases.push(...absent.map(({ name }) => [name, standIn.name] as const));
  return {
    aliases,
    checked: own.filter((it) => it.told ?? it.id),
    keys,
    missing: missing[0]?.name,
  };
}

/**
 * Prepares a loader for one route. The loader gets the id under the name that the self route gives
 * it, also where this route calls it something else, as `/customers/:customerId/orders` does.
 */
export function compileLoader(
  { offer, loaderParameters }: RouteTarget,
  loader: LoaderMethod,
  { resolve, onAnswer }: PreparedLoader,
): ResourceLoader {
  const { where, options, idInput, owner } = offer.transition;
  const { member } = loader;
  const { idFrom } = options;
  const isRuled = offer.transition.isEnforced && hasRules(offer.transition);
  const idName = loaderParameters.findLast((it) => it.id)?.name ?? owner?.ids.at(-1);
  const feedFor = perObject((path: NonNullable<Exchange['path']>) =>
    feedOf(offer.bind(path), loaderParameters),
  );

  const find = (params: Bag, { request, caller }: Exchange): Soon<Bag | undefined> => {
    const answer = after(resolve?.(request), (instance) =>
      (instance as Loading | undefined)?.[member]?.(params, caller.context),
    );
    const settled = after(answer, (it) =>
      isObservable(it) ? lastValueFrom(it, { defaultValue: null }) : it,
    );
    return after(settled, (it) => (onAnswer(isRecord(it)), isRecord(it) ? it : undefined));
  };

  /** Whether what was found is what the route names. */
  const isMeant = (
    found: Bag,
    { aliases, checked, keys }: Feed,
    given: Bag,
    { registry }: Exchange,
  ): boolean => {
    const sent = ({ name }: BoundParameter): string => {
      const value = given[name];
      return typeof value === 'string' ? value : listOf(value).join('/');
    };
    const isNamed = (it: BoundParameter): boolean =>
      textIn(it)(found)?.toLowerCase() === sent(it).toLowerCase();
    if (!checked.every(isNamed)) return false;
    for (const key of isRuled ? keys : []) {
      const text = sent(key);
      refuseTwoReadings(key, text, found, where);
      if (!namesAnother(key, text, found, given)) continue;
      registry.warn(
        `${where} answers 404 where its loader finds another resource than :${key.name} names. ` +
          `Fix: load by the whole of \`params.${aliases.find(([, here]) => here === key.name)?.[0] ?? key.name}\`.`,
      );
      return false;
    }
    return true;
  };

  /** A loader that lacks its id has to go by another parameter. One that reads none is told so. */
  const findByOther = (params: Bag, missing: string, exchange: Exchange): Soon<Bag | undefined> => {
    let isRead = Object.values(options.params ?? {}).some((it) => typeof it === 'function');
    const get = (_: Bag, key: string): unknown => {
      isRead ||= key !== missing && key in exchange.params;
      return params[key];
    };
    return after(find(new Proxy(params, { get }), exchange), (found) => {
      if (isRead) return found;
      exchange.registry.warn(
        `${where} has no '${missing}' to give ${loader.controller.type.name}.${member}. ` +
          "Fix: have that loader read this route's own parameter, or set `idFrom`.",
      );
      return found;
    });
  };

  const findNamed = (exchange: Exchange): Soon<Bag | undefined> => {
    const { request, path, caller } = exchange;
    const given = request.params ?? {};
    const feed = path ? feedFor(path) : feedOf([], []);
    const params = { ...given };
    for (const [name, here] of feed.aliases) params[name] = given[here];
    if (idFrom) {
      return after(idFrom(caller.context), (said) => {
        const id = textOf(said);
        return id === undefined ? undefined : find({ ...params, [idName ?? 'id']: id }, exchange);
      });
    }
    if (idInput && owner) {
      const id = sentText(idInput, request);
      const isSame = (resource: Bag): boolean =>
        textOf(ownId({ type: owner, resource }, exchange.apiVersion))?.toLowerCase() ===
        id?.toLowerCase();
      // The handler may read `1e2` or `1abc` in another way than the loader.
      return after(find({ ...params, [idName ?? 'id']: id }, exchange), (it) =>
        it && (!isRuled || isSame(it)) ? it : undefined,
      );
    }
    const found = feed.missing
      ? findByOther(params, feed.missing, exchange)
      : find(params, exchange);
    return after(found, (it) => (it && isMeant(it, feed, given, exchange) ? it : undefined));
  };
  return (exchange) => after(findNamed(exchange), (it) => it && asLoaded(it, loader, exchange));
}

/** What was found, if it is of the class that the transition is for. */
function asLoaded(found: Bag, { resource }: LoaderMethod, exchange: Exchange): Loaded | undefined {
  const { transition, registry } = exchange;
  const { where, owner = registry.anonymous } = transition;
  const item = typedResource(found, registry.typeOf(resource), undefined, exchange);
  if (isA(item.type, owner)) {
    warnOfMissingProperties(item, true, registry);
    return { found, item };
  }
  const { type } = item.type;
  if (type === resource) {
    registry.warn(
      `${where} is for ${owner.type.name}, and answers 404 where its loader finds no more than a ${type.name}. ` +
        `Fix: have the loader return an instance of ${owner.type.name} where it is one.`,
    );
  } else if (!(type.prototype instanceof resource)) {
    registry.warn(
      `${where} answers 404, as its loader returns ${type.name} and not ${resource.name}. ` +
        'Fix: return the resource of its controller, or a row of it.',
    );
  }
  return undefined;
}
