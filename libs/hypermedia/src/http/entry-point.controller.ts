import { Controller, VERSION_NEUTRAL, VersioningType, type Type } from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { Transition } from '../decorators/transition.decorator.js';
import {
  defineGetRoute,
  discoverControllers,
  versionsOf,
  type Controller as Discovered,
} from '../platform/routes.js';
import type { Mistakes } from '../registry/mistakes.js';

/** The controller of one app's entry point. */
export type EntryController = Type<{ index(): object }>;

/**
 * Makes an app's own controller class. It has no route yet: with `forRootAsync`, the path is not
 * known until the app boots. Being a controller, it is under the app's prefix and global guards.
 */
export function createEntryController(): EntryController {
  @Controller()
  class EntryPointController {
    /** The interceptor supplies the content. */
    @Transition({ name: 'index', title: 'Entry Point' })
    index(): object {
      return {};
    }
  }
  return EntryPointController;
}

/** Gives the controller its route, if there is to be one: once without a version, and in each. */
export function mountEntryPoint(
  type: EntryController,
  path: string | undefined,
  others: readonly Discovered[],
  modules: ModulesContainer,
  config: ApplicationConfig,
): Discovered | undefined {
  const isInPath = config.getVersioning()?.type === VersioningType.URI;
  const versions = isInPath ? versionsOf(others) : [];
  defineGetRoute(type, 'index', path, isInPath ? [VERSION_NEUTRAL, ...versions] : VERSION_NEUTRAL);
  return path === undefined ? undefined : discoverControllers(modules, config, type)[0];
}

/** Notes a route of the app's that would hide the entry point. */
export function checkEntryPoint(
  entry: Discovered,
  others: readonly Discovered[],
  mistakes: Mistakes,
): void {
  const paths = entry.routes.flatMap((route) => route.addresses.map((it) => it.path));
  for (const { controller, member, method, addresses } of others.flatMap((it) => it.routes)) {
    const clash = method === 'GET' && addresses.find((it) => paths.includes(it.path));
    if (!clash) continue;
    mistakes.add(
      `${controller.name}.${member}`,
      `it answers GET ${clash.path}, where the entry point should be.`,
      'set `entryPoint` to another path, or remove this route.',
    );
  }
}
