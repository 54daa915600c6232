import { ValidationPipe, type ArgumentMetadata, type PipeTransform } from '@nestjs/common';
import type { ApplicationConfig, ModuleRef } from '@nestjs/core';
import { isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import type { HttpRequest } from './http.js';
import { instanceFor } from './instances.js';
import type { Route } from './routes.js';

/** What one `ValidationPipe` was told. */
export interface Validation {
  readonly groups?: string[];
  readonly always?: boolean;
  readonly strictGroups?: boolean;
  /** Whether it strips properties that have no rule. */
  readonly whitelist?: boolean;
  readonly forbidNonWhitelisted?: boolean;
  readonly skipMissingProperties?: boolean;
  readonly skipUndefinedProperties?: boolean;
  readonly skipNullProperties?: boolean;
  readonly expectedType?: Class;
  /** The groups of `@Expose` that it reads. */
  readonly exposedGroups?: string[];
}

/** The options of those pipes that are a `ValidationPipe`, or built on one. */
export function validationsOf(pipes: readonly unknown[]): Validation[] {
  return pipes.flatMap((pipe): Validation[] => {
    if (pipe === ValidationPipe) return [{}];
    if (!isObject(pipe) || !isObject(pipe.validatorOptions)) return [];
    const exposedGroups = (pipe.transformOptions as Bag | undefined)?.groups;
    return [
      { ...pipe.validatorOptions, expectedType: pipe.expectedType, exposedGroups } as Validation,
    ];
  });
}

/** Runs the pipes of a route's `@Param()` parameters as Nest would, for a request that Nest will not run them for. */
export function pipeParameters(
  route: Route,
  request: HttpRequest,
  config: ApplicationConfig,
  moduleRef: ModuleRef,
): Promise<unknown> {
  const scoped = config.getGlobalRequestPipes().map((it) => it.token);
  const shared = route.pipes.toSpliced(config.getGlobalPipes().length, 0, ...scoped);
  return Promise.all(
    route.params.map(async ({ key: data, type: metatype, pipes, schema }) => {
      const metadata = { type: 'param', metatype, data, schema } as ArgumentMetadata;
      let value = data ? request.params?.[data] : request.params;
      for (const entry of [...shared, ...pipes].filter(Boolean)) {
        const pipe = await instanceFor<PipeTransform<unknown, unknown>>(entry, request, moduleRef);
        value = await pipe.transform(value, metadata);
      }
    }),
  );
}
