import { Page } from '../decorators/page.js';
import { resolveThunk } from '../decorators/relation.decorators.js';
import { describedKeys, descriptionOf, isOptional } from '../forms/class-shape.js';
import { builtInShape, enumEntries } from '../forms/shape.js';
import type {
  ApiDescription,
  PropertyDescription,
  ResourceDescription,
  TransitionDescription,
} from '../model/description.js';
import { metadata } from '../platform/routes.js';
import { isDocumentedAsList } from '../platform/swagger-metadata.js';
import { hides } from '../projection/plan.js';
import type { ApiVersion } from '../registry/api-version.js';
import { formOf, type Offer } from '../registry/offer.js';
import { bracedPath } from '../registry/path-template.js';
import type { Registry } from '../registry/registry.js';
import type { ResourceType } from '../registry/resource-types.js';
import type { TransitionType } from '../registry/transitions.js';
import type { Visibility } from '../result/visibility.js';
import { isArray } from '../support/objects.js';
import type { Class } from '../support/types.js';

/** How each transition's route is serialized. */
export type Visibilities = (transition: TransitionType) => Visibility | undefined;

/** Describes the resources of one version of the API. */
export function describeResources(
  registry: Registry,
  apiVersion: ApiVersion,
  visibilityOf: Visibilities,
): ApiDescription['resources'] {
  const described = new Map<string, ResourceDescription>();
  for (const type of registry.resources) {
    const { self, collection, onItem, onCollection } = apiVersion.offers(type);
    const describe = (offer: Offer): TransitionDescription => {
      const { transition, scope, form, paths } = offer;
      const { name, title } = transition;
      const path = bracedPath(paths[0]);
      const home = (scope === 'item' ? self : collection)?.paths[0];
      const shape = (text: string): string => text.replace(/\{.*?\}/g, '{}');
      const role = offer === self ? 'self' : offer === collection ? 'collection' : undefined;
      const relation =
        (role ? undefined : offer.link) ?? registry.relations.create(name, { title });
      const returns = (transition.returns ?? type).kind;
      const isList = role === 'collection' || returnsList(transition);
      return {
        form: form ?? formOf(transition, relation),
        role,
        scope,
        path,
        isAtHome: shape(path) === shape(bracedPath(home)),
        returns,
        isLink: !form,
        nullable: transition.inputs.filter((it) => it.nullable).map((it) => it.field.name),
        isOpaque: transition.isOpaque,
        returnsList: isList,
        isReturnAssumed:
          transition.method === 'GET' &&
          !role &&
          !transition.options.returns &&
          !(isList && scope === 'collection'),
      };
    };
    // Where it has no route of its own, it shows on those of others.
    const returning = registry.transitions.filter((it) => it.returns === type);
    const visibilities = new Set(
      (returning.length > 0 ? returning : registry.transitions).flatMap(
        (it) => visibilityOf(it) ?? [],
      ),
    );
    const properties = propertiesOf(type, [...visibilities]);
    described.set(type.kind.slug, {
      kind: type.kind,
      properties,
      ...statesOf(type, properties),
      transitions: [...onCollection, ...onItem].map(describe),
    });
  }
  return [...described.values()];
}

function statesOf(
  { options, hidesState, kind }: ResourceType,
  properties: readonly PropertyDescription[],
): Pick<ResourceDescription, 'states' | 'stateProperty'> {
  const { state, states } = options;
  if (hidesState || !states) return { states: kind.machine?.states };
  return {
    states: isArray(states) ? states : enumEntries(states).map(([, it]) => it),
    stateProperty: properties.find((it) => it.name === state)?.name,
  };
}

/** Whether a transition's declaration shows that it answers with a list. */
export function returnsList({ route, options, inputs }: TransitionType): boolean {
  const declared = metadata(
    'design:returntype',
    route.controller.prototype as object,
    route.member,
  );
  return (
    route.returnsArray ||
    declared === Page ||
    isArray(resolveThunk(options.returns)) ||
    typeof options.result === 'object' ||
    options.pageKeys !== undefined ||
    isDocumentedAsList(route) ||
    inputs.some(
      (it) => it.location === 'query' && /^(?:page|cursor|offset|skip)$/.test(it.field.name),
    )
  );
}

/**
 * The properties that a class is known to have, and that every route shows. Where an interceptor of
 * the app's own might hide any, none is named.
 */
function propertiesOf(
  { type, embedded, properties }: ResourceType,
  visibilities: readonly Visibility[],
): PropertyDescription[] {
  const [first] = visibilities;
  if (!first || visibilities.some((it) => !it.serialization.isKnown) || 'toJSON' in type.prototype)
    return [];
  const own = first.plan(type);
  const plans = visibilities.flatMap((visibility) =>
    [type, visibility.serialization.options.type ?? type].map((it) => visibility.plan(it)),
  );
  const keys = new Set([...properties, ...describedKeys(type)]);
  return [...keys]
    .filter((key) => !embedded.has(key) && !plans.some((plan) => hides(plan, key)))
    .map((key) => {
      const designed = builtInShape(metadata<Class>('design:type', type.prototype as object, key));
      // A transform may make anything of it.
      const isAsDesigned = plans.every(
        (plan) => !plan.rules.get(key)?.transforms.some((it) => !it.options?.toClassOnly),
      );
      const { valueType = 'unknown', multiple = false } = (isAsDesigned && designed) || {};
      const description = descriptionOf(type, key);
      return {
        name: own.rules.get(key)?.name ?? key,
        valueType,
        multiple,
        description,
        isOptional: isOptional(type, key),
      };
    });
}
