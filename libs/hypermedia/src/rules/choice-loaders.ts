import type { ModuleRef } from '@nestjs/core';
import type { Choices, ChoicesProvider, ChoicesSource } from '../decorators/field.decorator.js';
import type { TransitionContext } from '../decorators/transition.decorator.js';
import type { Input } from '../forms/inputs.js';
import { resolverOf } from '../platform/instances.js';
import type { Mistakes } from '../registry/mistakes.js';
import type { TransitionType } from '../registry/transitions.js';
import { isClass } from '../support/objects.js';

/** Loads the choices of a field for one request. */
export type ChoiceLoader = (context: TransitionContext, request: object) => Promise<Choices>;

/** Finds the provider or function behind each `@Field({ options })` that is no fixed list. */
export function compileChoiceLoaders(
  transitions: readonly TransitionType[],
  moduleRef: ModuleRef,
  mistakes: Mistakes,
): Map<ChoicesSource, ChoiceLoader> {
  const loaders = new Map<ChoicesSource, ChoiceLoader>();
  const visit = (where: string, { choicesSource: source, entries = [], field }: Input): void => {
    for (const entry of entries) visit(where, entry);
    if (!source || loaders.has(source)) return;
    if (!isClass(source)) {
      loaders.set(source, async (context) =>
        (source as (it: TransitionContext) => Choices | Promise<Choices>)(context),
      );
      return;
    }
    const resolve = resolverOf<ChoicesProvider>(source, moduleRef);
    if (resolve) {
      loaders.set(source, async (context, request) => (await resolve(request)).choices(context));
      return;
    }
    const problem = `the choices of '${field.name}' come from ${source.name}, which no module provides.`;
    mistakes.add(where, problem, `add ${source.name} to a module's providers.`);
  };
  for (const { where, inputs } of transitions) for (const input of inputs) visit(where, input);
  return loaders;
}
