import {
  RULES,
  transitionOptions,
  type TransitionOptions,
} from '../decorators/transition.decorator.js';
import { metadata, type Controller, type Route } from '../platform/routes.js';
import { lineage } from '../support/objects.js';
import { parsePath, shapeOf } from './path-template.js';
import type { TransitionType } from './transitions.js';

/* Ways in which a rule that is written down does not reach the request. */

const OPTIONS: Record<keyof TransitionOptions, 0> = {
  name: 0,
  title: 0,
  description: 0,
  from: 0,
  to: 0,
  nextStates: 0,
  stateField: 0,
  when: 0,
  allow: 0,
  enforce: 0,
  on: 0,
  returns: 0,
  scope: 0,
  rel: 0,
  idFrom: 0,
  idField: 0,
  body: 0,
  query: 0,
  headers: 0,
  params: 0,
  type: 0,
  contentType: 0,
  anyBody: 0,
  files: 0,
  upload: 0,
  cache: 0,
  requireIfMatch: 0,
  result: 0,
  pageKeys: 0,
  deprecated: 0,
  deprecatedSince: 0,
  extensions: 0,
};

/** Whether a transition declares anything to enforce. */
export const hasRules = ({ options }: TransitionType): boolean =>
  RULES.some((it) => (options[it] ?? false) !== false);

/** The start of a warning about rules that cannot be evaluated. */
export const cannotHold = ({ where, isEnforced }: TransitionType): string =>
  `${where} is ${isEnforced ? 'refused' : 'offered nowhere'}`;

/** Why a transition's rules cannot be evaluated as they are written, if so. */
export function unreadableRule(transition: TransitionType): string | undefined {
  const { options, route } = transition;
  const odd = (['allow', 'when', 'idFrom'] as const).find(
    (it) => typeof (options[it] ?? Boolean) !== 'function',
  );
  if (odd) return `${cannotHold(transition)}, as its \`${odd}\` is no function. Fix: make it one.`;
  const [twice] = transitionOptions.all(route.controller).get(route.member)?.twice ?? [];
  return (
    twice &&
    `${cannotHold(transition)}, as two @Transition decorators each give it \`${twice}\`. Fix: join them in one.`
  );
}

/** Warns of options that do not exist, and of rules that an override or a second route gets around. */
export function checkRules(
  transitions: readonly TransitionType[],
  controllers: readonly Controller[],
  warn: (message: string) => void,
): void {
  for (const transition of transitions) {
    const { where, options } = transition;
    for (const key of Object.keys(options).filter((it) => !(it in OPTIONS)))
      warn(
        `${where} has \`${key}\`, which is no option of @Transition. Fix: correct or remove it.`,
      );
    for (const [rule, base] of droppedRules(transition)) {
      warn(
        `${where} lacks the \`${rule}\` of the method of ${base} that it overrides. ` +
          `Fix: repeat it, or write \`${rule}: undefined\` to do without.`,
      );
    }
  }
  checkTwins(
    transitions.filter((it) => it.isEnforced && hasRules(it)),
    controllers,
    warn,
  );
}

function droppedRules({ route, options }: TransitionType): [rule: string, base: string][] {
  const [, base] = lineage(route.controller).filter((it) =>
    transitionOptions.own(it).has(route.member),
  );
  const inherited = base && transitionOptions.own(base).get(route.member)?.options;
  if (!inherited) return [];
  return RULES.filter((it) => inherited[it] !== undefined && !(it in options)).map((it) => [
    it,
    base.name,
  ]);
}

/** Express gives a request to the first of two equal routes, and says nothing. */
function checkTwins(
  ruled: readonly TransitionType[],
  controllers: readonly Controller[],
  warn: (message: string) => void,
): void {
  if (ruled.length === 0) return;
  const keysOf = ({ method, addresses }: Route): string[] =>
    addresses.flatMap(({ path, version }) =>
      parsePath(path).map((it) => `${method} ${version} ${shapeOf(it)}`),
    );
  const isOnAnyHost = (it: Route): boolean => metadata('host', it.controller) === undefined;
  const owners = new Map(ruled.map((it) => [it.route, it.where]));
  const first = new Map<string, Route>();
  for (const route of controllers.flatMap((it) => it.routes).filter(isOnAnyHost)) {
    for (const key of keysOf(route)) {
      const earlier = first.get(key) ?? route;
      first.set(key, earlier);
      if (earlier === route || !owners.has(route)) continue;
      warn(
        `${owners.get(route)} has rules, but ${earlier.controller.name}.${earlier.member} has the same route and gets its requests. ` +
          'Fix: remove one of them.',
      );
    }
  }
}
