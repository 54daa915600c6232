import {
  DefaultValuePipe,
  ParseArrayPipe,
  ParseBoolPipe,
  ParseEnumPipe,
  ParseFloatPipe,
  ParseIntPipe,
  ParseUUIDPipe,
} from '@nestjs/common';
import type { Choices } from '../decorators/field.decorator.js';
import type { InputArgument } from '../platform/routes.js';
import { perObject } from '../support/memo.js';
import { isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { builtInShape, classMembers } from './class-shape.js';
import { acceptsNothing, schemaShape } from './schema-shape.js';
import { toChoices, type Shape } from './shape.js';

/** Nest's pipes that refuse a missing value unless told `optional`. */
const PARSERS = new Map<unknown, (pipe: Bag) => Shape>([
  [ParseIntPipe, () => ({ valueType: 'integer' })],
  [ParseFloatPipe, () => ({ valueType: 'number' })],
  [ParseBoolPipe, () => ({ valueType: 'boolean' })],
  [ParseUUIDPipe, () => ({ valueType: 'string' })],
  [ParseArrayPipe, () => ({ multiple: true })],
  [ParseEnumPipe, (pipe) => ({ options: toChoices(pipe.enumType as Choices) })],
]);

const membersOf = perObject((type: Class) => classMembers(type));

/** The inputs that one `@Body()` or `@Query()` parameter reads, by name. */
export function argumentMembers(argument: InputArgument): Map<string, Shape> {
  const { key, type } = argument;
  // Libraries that wrap a schema keep it on their pipe or DTO class.
  const holders = [argument, ...argument.pipes, type] as ({ schema?: unknown } | undefined)[];
  const described = holders.map((it) => schemaShape(it?.schema)).find(Boolean);
  if (described) {
    if (key === undefined) return described.members ?? new Map<string, Shape>();
    return new Map([[key, { ...described, required: !acceptsNothing(argument.schema) }]]);
  }

  const members = type && !builtInShape(type) ? membersOf(type) : undefined;
  if (key === undefined) return members ?? new Map<string, Shape>();

  const shape: Shape = members?.size
    ? { valueType: 'object', members, required: true }
    : { ...builtInShape(type), selfParsed: argument.pipes.length > 0 };
  for (const pipe of argument.pipes) {
    const instance = isObject(pipe) ? pipe : {};
    const parse = PARSERS.get(isObject(pipe) ? pipe.constructor : pipe);
    if (pipe instanceof DefaultValuePipe) shape.default = instance.defaultValue;
    if (!parse) continue;
    const isOptional = isObject(instance.options) && instance.options.optional === true;
    Object.assign(shape, parse(instance), { required: !isOptional && shape.default === undefined });
  }
  return new Map([[key, shape]]);
}
