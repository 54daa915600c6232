import { Page } from '../decorators/page.js';
import { resolveThunk } from '../decorators/relation.decorators.js';
import { enumEntries } from '../forms/shape.js';
import type {
  ApiDescription,
  PropertyDescription,
  ResourceDescription,
  TransitionDescription,
} from '../model/description.js';
import { metadata } from '../platform/routes.js';
import { isDocumentedAsList } from '../platform/swagger-metadata.js';
import type { ApiVersion } from '../registry/api-version.js';
import { formOf, type Offer } from '../registry/offer.js';
import { bracedPath } from '../registry/path-template.js';
import type { Registry } from '../registry/registry.js';
import type { ResourceType } from '../registry/resource-types.js';
import type { TransitionType } from '../registry/transitions.js';
import type { Visibility } from '../result/visibility.js';
import { isArray } from '../support/objects.js';
import { exactBody, nullableIn } from './inputs.js';
import { propertiesOf } from './properties.js';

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
        nullable: nullableIn(transition.inputs),
        body: exactBody(transition),
        stateField: transition.nextStates?.input.field.name,
        isEmpty: transition.route.isEmpty,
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
    const returning = registry.transitions
      .filter((it) => it.returns === type)
      .sort((a, b) => Number(b === self?.transition) - Number(a === self?.transition));
    const visibilities = new Set(
      (returning.length > 0 ? returning : registry.transitions).flatMap(
        (it) => visibilityOf(it) ?? [],
      ),
    );
    // The schemas of other resources' routes say nothing of this one.
    const isTold = returning.length > 0 || ![...visibilities].some((it) => it.serialization.schema);
    const properties = propertiesOf(type, isTold ? [...visibilities] : []);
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
