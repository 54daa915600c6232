import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import { OWN_FACTORY } from '../support/symbols.js';

/** Where a request carries its `HandlerValues`, from the handler's turn on. */
export const HANDLER_VALUES = Symbol.for('nestjs-hypermedia:handler-values');

/** What `@Depth()`, `@Current()` and `@Carried()` hand over. */
export interface HandlerValues {
  readonly depth: number;
  readonly loaded: object | undefined;
  readonly carried: ReadonlyMap<string, string> | undefined;
}

/** Makes a parameter decorator that hands over one of them. Without the module there are none. */
export function handlerValue(
  read: (values: HandlerValues | undefined, context: ExecutionContext) => unknown,
  onUse: (prototype: object, member: string | symbol) => void,
): ParameterDecorator {
  const factory = (_: unknown, context: ExecutionContext): unknown =>
    read(context.getArgByIndex<{ [HANDLER_VALUES]?: HandlerValues }>(0)[HANDLER_VALUES], context);
  const decorator = createParamDecorator(Object.assign(factory, { [OWN_FACTORY]: true }));
  return (prototype, member, index) => {
    onUse(prototype, member ?? '');
    decorator()(prototype, member, index);
  };
}
