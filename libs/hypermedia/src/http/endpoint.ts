import type { ApplicationConfig } from '@nestjs/core';
import { addTaps, serializationOf } from '../platform/interceptors.js';
import { Visibility } from '../projection/resource-data.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import { taps } from './taps.js';

/** A route with `@Transition`, and all that can be known about it before a request. */
export interface Endpoint {
  readonly transition: TransitionType;
  readonly visibility: Visibility;
  /** Whether the app's interceptors stand between the handler and the library. */
  readonly isIntercepted: boolean;
  /** The query keys that are the library's on this route, and hidden from the handler. */
  readonly reserved: readonly string[];
  /**
   * Whether it may turn out to send a file, such as `GET /orders/1/invoice`. Only the result can
   * tell, and a GET does no harm, so here the 406 waits for the handler.
   */
  readonly maySendFile: boolean;
}

const RESERVED_KEYS = ['accept'];

/** Returns a function that prepares a transition's route for requests. */
export function endpointCompiler(
  registry: Registry,
  config: ApplicationConfig,
): (transition: TransitionType) => Endpoint {
  // Most routes are serialized alike, and can share their compiled class rules.
  const unconfigured = new Map<string, Visibility>();
  return (transition) => {
    const { route, options, inputs, paths } = transition;
    const serialization = serializationOf(route, config);
    const isPlain = Object.keys(serialization.options).length === 0;
    const shared = isPlain ? unconfigured.get(serialization.serializer) : undefined;
    const visibility = shared ?? new Visibility(serialization);
    if (isPlain) unconfigured.set(serialization.serializer, visibility);

    const declared = inputs.filter((it) => it.location === 'query').map((it) => it.path[0]);
    const edition = registry.edition(paths[0]?.version);
    const offer = edition.offerOf(transition);
    const isSelf = transition.owner && edition.offers(transition.owner).self === offer;
    return {
      transition,
      visibility,
      isIntercepted: addTaps(route, config, taps),
      reserved: RESERVED_KEYS.filter((key) => !declared.includes(key)),
      maySendFile: route.method === 'GET' && offer?.scope === 'item' && !isSelf && !options.returns,
    };
  };
}
