import type { ModulesContainer } from '@nestjs/core';
import type { Class } from '../support/types.js';
import { metadata } from './routes.js';

/** Whether any class or factory of the app injects the token. */
export function isInjected(token: unknown, modules: ModulesContainer): boolean {
  return [...modules.values()].some((module) =>
    [module.providers, module.controllers, module.injectables].some((wrappers) =>
      [...wrappers.values()].some(
        (wrapper) =>
          wrapper.inject?.some((dependency) => dependency === token) ||
          (wrapper.metatype && dependenciesOf(wrapper.metatype).includes(token)),
      ),
    ),
  );
}

/** The classes of the app's providers. */
export function providerClasses(modules: ModulesContainer): Class[] {
  return [...modules.values()]
    .flatMap((module) => [...module.providers.values()])
    .flatMap((wrapper) => (wrapper.metatype && !wrapper.inject ? (wrapper.metatype as Class) : []));
}

/** Whether a class injects the token, by itself or through the classes that it injects. */
export function dependsOn(type: unknown, token: unknown, seen = new Set<unknown>()): boolean {
  if (typeof type !== 'function' || seen.has(type)) return false;
  seen.add(type);
  return dependenciesOf(type).some((it) => it === token || dependsOn(it, token, seen));
}

function dependenciesOf(type: object): unknown[] {
  return [
    ...(metadata<unknown[]>('design:paramtypes', type) ?? []),
    ...(metadata<{ param: unknown }[]>('self:paramtypes', type) ?? []).map((it) => it.param),
    ...(metadata<{ type: unknown }[]>('self:properties_metadata', type) ?? []).map((it) => it.type),
  ];
}
