import { metadata } from '../platform/routes.js';
import { hides, type Plan } from '../projection/plan.js';
import type { ApiVersion } from '../registry/api-version.js';
import type { Offer } from '../registry/offer.js';
import type { Registry } from '../registry/registry.js';
import { declares, type ResourceType } from '../registry/resource-types.js';
import type { TransitionType } from '../registry/transitions.js';
import type { Visibility } from '../result/visibility.js';
import { encodeValue, pointerStep } from '../support/url.js';
import { returnsList } from './describe.js';

/** Where a transition stands in a document. */
export interface Placed {
  readonly path: string;
  readonly version: string | undefined;
  readonly operation: { readonly operationId?: string };
}

/** Whether plain JSON is known to have a property as it is stored. It has no getter that is not exposed. */
function isSent(key: string, resource: ResourceType, plan: Plan): boolean {
  const rule = plan.rules.get(key);
  if (hides(plan, key) || rule?.transforms.length) return false;
  if (key in resource.type.prototype) return rule?.exposed === true;
  return declares(resource, key) || resource.ids.includes(key);
}

/** What can follow a response that holds one resource, with the parameters taken from its plain JSON. */
export function linksOf(
  { transition, visibility }: { transition: TransitionType; visibility: Visibility },
  apiVersion: ApiVersion,
  { defaults }: Registry,
  find: (it: TransitionType) => readonly Placed[],
): Record<string, object> {
  const { returns, method, options } = transition;
  const invoked = apiVersion.offerOf(transition);
  // Any other GET may answer with a list, and what a DELETE answers with may be gone.
  const isOne = method === 'GET' ? invoked?.link?.name === 'self' : method !== 'DELETE';
  if (!returns || !isOne || returnsList(transition)) return {};
  const plan = visibility.plan(returns.type);
  const result = options.result ?? defaults.result;
  const envelope = typeof result === 'string' ? result.split('.') : [];
  const fromBody = (path: string): string | undefined => {
    const [key = '', ...rest] = path.split('.');
    const steps = [...envelope, plan.rules.get(key)?.name ?? key, ...rest];
    return isSent(key, returns, plan)
      ? `$response.body#/${steps.map(pointerStep).join('/')}`
      : undefined;
  };
  const fromPath = (position: string): string | undefined => {
    const twin = invoked?.paths[0]?.parameters.find((it) => it.position === position);
    return twin && `$request.path.${twin.name}`;
  };

  /** @param foreignKey The property that holds the id, if the offer is a related resource's. */
  const link = (offer: Offer, foreignKey?: string): object | undefined => {
    const found = find(offer.transition);
    const target = found.find((it) => it.version === offer.paths[0]?.version) ?? found[0];
    const parameters = (offer.paths[0]?.parameters ?? []).map(({ name, position }, i, all) => {
      const told = offer.transition.options.params?.[name];
      const [id] = [...offer.ids].find(([, it]) => it === name) ?? [];
      if (foreignKey !== undefined) {
        const isKey = i === all.length - 1 && (told ?? id) === id;
        return [name, isKey ? fromBody(foreignKey) : fromBody(name)];
      }
      if (typeof told === 'function') return [name, undefined];
      const key = told ?? id ?? name;
      const isSame = id === undefined || returns === transition.owner;
      return [name, fromBody(key) ?? (isSame ? fromPath(position) : undefined)];
    });
    if (!target || parameters.some(([, value]) => value === undefined)) return undefined;
    const { operationId } = target.operation;
    const pointer = encodeValue(pointerStep(target.path));
    const reference = operationId
      ? { operationId }
      : { operationRef: `#/paths/${pointer}/${offer.transition.method.toLowerCase()}` };
    return {
      ...reference,
      parameters: Object.fromEntries(parameters) as object,
      description: offer.transition.title,
    };
  };

  const { to } = transition;
  const follows = ({ transition: { from } }: Offer): boolean =>
    !from || to === undefined || returns !== transition.owner || from.has(to);
  const entries = [
    ...apiVersion
      .offers(returns)
      .onItem.filter(follows)
      .map((it) => [it.transition.name, link(it)] as const),
    ...returns.linked
      .filter((it) => !it.one.many)
      .map(({ key, one, target }) => {
        const { self } = apiVersion.offers(target);
        // A property that is typed as the resource holds the row, or nothing.
        const holdsRow =
          metadata('design:type', returns.type.prototype as object, key) === target.type;
        return [
          one.name,
          self && link(self, holdsRow ? `${key}.${target.kind.ids.at(-1)}` : key),
        ] as const;
      }),
  ];
  return Object.fromEntries(
    entries.flatMap(([name, it]) => (it ? [[name.replace(/[^\w.-]/g, '_'), it]] : [])),
  );
}
