import { Controller, VERSION_NEUTRAL, VersioningType, type Type } from '@nestjs/common';
import type { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { transitionOptions } from '../decorators/transition.decorator.js';
import type { HttpRequest } from '../platform/http.js';
import {
  defineGetRoute,
  discoverControllers,
  versionsOf,
  type Controller as Discovered,
} from '../platform/routes.js';
import type { Mistakes } from '../registry/mistakes.js';
import { encodeParameter } from '../registry/path-template.js';
import { pathsOf, type Path } from '../registry/transitions.js';
import type { Settings } from './options.js';

/** The members of the library's own controller. The interceptor answers for both. */
type Member = 'index' | 'reference';

/**
 * Makes an app's own controller class. It has no route yet: with `forRootAsync`, the paths are not
 * known until the app boots. Being a controller, it is under the app's prefix and global guards.
 */
export function createOwnController(): Type {
  @Controller()
  class HypermediaController {
    index(): object {
      return {};
    }

    reference(): void {}
  }
  Reflect.defineMetadata('swagger/apiExcludeController', [true], HypermediaController);
  return HypermediaController;
}

/** The routes that the library adds: the entry point, and the documents about the API. */
export class OwnRoutes {
  /** `undefined` if the options ask for none. */
  readonly discovered: Discovered | undefined;
  /** For each member, its path in each version. */
  readonly #roots = new Map<string, Path[]>();

  /** Gives the controller its routes: once without a version, and in each version that is in the path. */
  constructor(
    readonly controller: Type,
    { entryPoint, reference, formats }: Settings,
    others: readonly Discovered[],
    nest: { modules: ModulesContainer; config: ApplicationConfig },
  ) {
    if (entryPoint !== undefined) {
      transitionOptions.record(controller, 'index', {
        options: { name: 'index', title: 'Entry Point' },
        twice: [],
      });
    }
    const isInPath = nest.config.getVersioning()?.type === VersioningType.URI;
    const version = isInPath
      ? ([VERSION_NEUTRAL, ...versionsOf(others)] as string[])
      : VERSION_NEUTRAL;
    const root = typeof reference === 'string' ? reference.replace(/\/$/, '') : 'reference';
    const described = formats.filter((it) => it.description).map((it) => `/formats/${it.name}`);
    const pages = reference
      ? ['', '/profile', '/outline', '/resources/:name', '/rels/:name', '/schemas/:name/:member']
      : [];
    const below = [...pages, ...described].map((it) => root + it);
    const define = (paths: string[]): Discovered | undefined => {
      defineGetRoute(controller, 'index', entryPoint, version);
      defineGetRoute(controller, 'reference', paths.length > 0 ? paths : undefined, version);
      return discoverControllers(nest.modules, nest.config, controller)[0];
    };
    // The root of the documents is needed for their URLs, also where it is no route itself.
    for (const route of define([root])?.routes ?? []) this.#roots.set(route.member, pathsOf(route));
    const discovered = define(below);
    this.discovered = discovered?.routes.length ? discovered : undefined;
  }

  /** The URL of the entry point, or of the root of the documents, if there is one. */
  url(
    member: Member,
    { request, base, version }: { request: HttpRequest; base: string; version: string | undefined },
  ): string | undefined {
    const paths = this.#roots.get(member);
    const path = paths?.find((it) => it.version === version) ?? paths?.[0];
    if (!path) return undefined;
    const values = path.parameters.map((it) => encodeParameter(request.params?.[it.name], false));
    if (values.includes(undefined)) return undefined;
    return base + path.parameters.map((it, i) => it.before + values[i]).join('') + path.tail;
  }

  /** Notes a route of the app's that would hide one of these. */
  check(others: readonly Discovered[], mistakes: Mistakes): void {
    for (const own of this.discovered?.routes ?? []) {
      const paths = new Set(own.addresses.map((it) => it.path));
      const [what, option] =
        own.member === 'index' ? ['entry point', 'entryPoint'] : ['reference', 'reference'];
      for (const { controller, member, method, addresses } of others.flatMap((it) => it.routes)) {
        const clash = method === 'GET' && addresses.find((it) => paths.has(it.path));
        if (!clash) continue;
        const problem = `it answers GET ${clash.path}, where the ${what} should be.`;
        mistakes.add(
          `${controller.name}.${member}`,
          problem,
          `set \`${option}\` to another path, or remove this route.`,
        );
      }
    }
  }
}
