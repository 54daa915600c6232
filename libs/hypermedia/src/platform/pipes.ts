import { ValidationPipe } from '@nestjs/common';
import { isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';

/** What one `ValidationPipe` was told. */
export interface Validation {
  readonly groups?: string[];
  readonly always?: boolean;
  readonly strictGroups?: boolean;
  /** Whether it strips properties that have no rule. */
  readonly whitelist?: boolean;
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
