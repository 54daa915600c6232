import type { ApplicationConfig } from '@nestjs/core';
import type { Guesses } from '../platform/guesses.js';
import { ownGuardsOf } from '../platform/instances.js';
import { shapeOf } from '../platform/interceptors.js';
import type { Registry } from '../registry/registry.js';
import { isObject } from '../support/objects.js';

type Named = { readonly name: string };

const classOf = (guard: unknown): Named => (isObject(guard) ? guard.constructor : guard) as Named;

/** Passport's mixin has a random name. */
const nameOf = ({ name }: Named): string => (/^[\da-f-]{20,}$/.test(name) ? 'AuthGuard(…)' : name);

/** Whether a guard, or its class, has the methods of Passport's. */
export const isPassportGuard = (guard: unknown): boolean =>
  ['logIn', 'handleRequest'].every((it) => it in shapeOf(guard));

const isAuthGuard = (guard: Named): boolean =>
  /auth(?!oriz)|jwt|session|token/i.test(guard.name) || isPassportGuard(guard);

/**
 * Warns where a listed guard, or the `allow` of what the entry point links to, needs the user that an
 * unlisted guard sets. On other routes that guard does not run, so nobody would be offered anything.
 */
export function checkListedGuards(
  listed: readonly unknown[],
  hasEntryPoint: boolean,
  registry: Registry,
  config: ApplicationConfig,
  guesses: Guesses | undefined,
): void {
  const signsIn = (it: Named): boolean => isAuthGuard(it) || guesses?.setsUser(it) === true;
  const isGlobal = (guard: Named): boolean =>
    config.getGlobalGuards().some((it) => classOf(it) === guard);
  for (const transition of registry.transitions) {
    const { route, options } = transition;
    if (listed.length === 0 && !(hasEntryPoint && options.allow)) continue;
    const guards = ownGuardsOf(route).map(classOf);
    const isListed = (it: Named): boolean => listed.includes(it);
    const unlisted = guards.find((it) => !isListed(it) && !isGlobal(it) && signsIn(it));
    if (!unlisted || guards.some((it) => isListed(it) && signsIn(it))) continue;
    const later = guards.slice(guards.indexOf(unlisted)).find(isListed);
    const isAtEntry =
      hasEntryPoint && options.allow && registry.offerOf(transition)?.link?.name === 'collection';
    if (!later && !isAtEntry) continue;
    registry.warn(
      `${later ? nameOf(later) : `The \`allow\` of ${transition.where}`} is asked without ${nameOf(unlisted)}, which signs the caller in, ` +
        'so links are missing wherever that guard does not run, as at the entry point. ' +
        `Fix: add ${nameOf(unlisted)} to the \`guards\` option.`,
    );
  }
}
