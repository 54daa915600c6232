import { modelNameOf, readId } from '../platform/data-layers.js';
import { asInstance } from '../projection/projector.js';
import { afterCaller, shapeOf } from '../registry/path-template.js';
import { declares, type ResourceType } from '../registry/resource-types.js';
import type { TypedResource } from '../registry/url-builder.js';
import { textOf } from '../support/id-text.js';
import { classOf } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { RequestContext, ResultContext } from './context.js';
import { withGettersOf } from './entity-view.js';
import type { Pair } from './visibility.js';

/* Which resource an object is, if any. */

/** The resource that an object's own class is, or that its Mongoose model is named after. */
export function ownType(
  value: Bag,
  expected: ResourceType | undefined,
  { registry }: RequestContext,
): ResourceType | undefined {
  const own = classOf(value);
  if (!own) return undefined;
  if (own === expected?.type) return expected;
  const model = modelNameOf(value);
  if (model === undefined) return registry.typeOf(own);
  // A minifier leaves a class no name to match but the one that it was given.
  const named = (it: ResourceType | undefined): boolean =>
    it !== undefined &&
    (it.type.name === model || (it.kind.name === model && it.type.name.length <= 3));
  return named(expected) ? expected : registry.resources.find(named);
}

/** An object as rules and URLs read it: by the names in its class, and with that class's getters. */
export function asResource(
  { source, sent }: Pair,
  type: ResourceType,
  context: RequestContext,
): Bag {
  let resource = source ?? sent;
  if (!source && !classOf(sent)) {
    const renamed = [...context.visibility.plan(type.type).renamed.values()];
    const originals = renamed.map(({ key, name }) => [key, sent[name]] as const);
    if (renamed.length > 0) resource = { ...Object.fromEntries(originals), ...sent };
  }
  if (!type.hasMethods || resource instanceof type.type) return resource;
  return classOf(resource) ? withGettersOf(type.type, resource) : asInstance(resource, type.type);
}

/** An object that is known to be a resource: what its class says, else what is expected there. */
export function typedResource(
  resource: Bag,
  expected: ResourceType | undefined,
  parent: TypedResource | undefined,
  context: RequestContext,
): TypedResource {
  const type = ownType(resource, expected, context) ?? expected ?? context.registry.anonymous;
  return {
    type,
    parent,
    resource: asResource({ source: resource, sent: resource }, type, context),
  };
}

/** An object's id as text, under the property's own name or that on the wire. */
export function idOf(value: Bag, { ids, kind }: ResourceType): string | undefined {
  return textOf(readId(value, ids.at(-1) ?? 'id') ?? readId(value, kind.ids.at(-1) ?? 'id'));
}

/** Whether two objects have one id. */
export function haveSameId(a: Bag, b: Bag, type: ResourceType): boolean {
  const key = type.ids[type.ids.length - 1] ?? 'id';
  const id = readId(a, key);
  if ((typeof id === 'string' || Number.isFinite(id)) && id === readId(b, key)) return true;
  const text = idOf(a, type);
  return text !== undefined && text === idOf(b, type);
}

/** Whether an object has a property that identifies the resource, or that its self URL is made of. */
export function hasId(value: Bag, type: ResourceType, { apiVersion }: RequestContext): boolean {
  for (const id of type.ids) if (readId(value, id) !== undefined) return true;
  const told = Object.values(apiVersion.offers(type).self?.transition.options.params ?? {});
  return [...type.kind.ids, ...told].some(
    (key) => typeof key === 'string' && readId(value, key) !== undefined,
  );
}

/** Whether an object has all the fields that a class declares beside its id and its relations. */
export function hasFieldsOf(value: Bag, type: ResourceType): boolean | undefined {
  const isOwn = (key: string): boolean =>
    !type.ids.includes(key) &&
    !type.embedded.has(key) &&
    ![...type.linked, ...type.external].some((it) => it.key === key) &&
    !(key in type.type.prototype);
  const fields = [...type.properties].filter(isOwn);
  return fields.length === 0 ? undefined : fields.every((key) => key in value);
}

/** Whether an object may be a row of the resource, whole or in part, so that the class has a say in it. */
export function resembles(value: Bag, type: ResourceType, { visibility }: RequestContext): boolean {
  const keys = Object.keys(value).filter((key) => !type.ids.includes(key));
  const known = keys.filter((key) => declares(type, key));
  if (known.some((key) => visibility.hides(type.type, key))) return true;
  return known.length > 0 && known.length * 2 >= keys.length;
}

/** Whether the request is for the resource's own URL or that of its collection, with any method. */
export function isAtHome(type: ResourceType, context: RequestContext): boolean {
  const { apiVersion, path } = context;
  const { self, collection } = apiVersion.offers(type);
  if (!self || !path || isAtOwnUrl(type, context)) return true;
  const here = shapeOf(path);
  const homes = [...self.paths, ...(collection?.paths ?? [])].map(shapeOf);
  return homes.includes(here) || homes.includes(`${here.replace(/\/$/, '')}/:`);
}

/** Whether the request is for one resource itself, as `users/1` and `users/me` are, and not for something below it. */
export function isAtOwnUrl(
  type: ResourceType,
  { apiVersion, transition, path }: RequestContext,
): boolean {
  if (transition.idInput) return !transition.route.hasOwnPath;
  const homes = apiVersion.offers(type).self?.paths.map(shapeOf);
  if (!homes || !path) return path?.tail === '';
  const here = shapeOf(path);
  return homes.includes(here) || (!!transition.options.idFrom && afterCaller(path) === '');
}

/** Whether an object has the id that the request's route names. */
export function isAddressed(value: Bag, type: ResourceType, context: RequestContext): boolean {
  const ids = [...(context.apiVersion.offerOf(context.transition)?.ids ?? [])];
  return (
    type === context.transition.owner &&
    ids.length > 0 &&
    ids.every(([property, name]) => textOf(readId(value, property)) === context.params[name])
  );
}

/**
 * Whether an instance of a class that is no resource, such as an entity, stands for the one that the
 * route returns. Below `orders/:id` it may as well be a payment, so there it has to show that it does.
 */
export function standsFor(
  { source, sent }: Pair,
  expected: ResourceType,
  isInList: boolean,
  context: ResultContext,
): boolean {
  const { transition, loaded, apiVersion, visibility } = context;
  const value = source ?? sent;
  if (transition.options.returns || visibility.serialization.options.type === expected.type)
    return true;
  if (isAtHome(expected, context)) return true;
  const loadedClass = loaded && transition.owner === expected ? classOf(loaded) : undefined;
  if (loadedClass && value instanceof loadedClass) return true;
  if (hasFieldsOf(value, expected) === false && !hasFieldsOf(sent, expected)) return false;
  if (apiVersion.offerOf(transition)?.scope !== 'item') return true;
  return !isInList && isAddressed(value, expected, context);
}
