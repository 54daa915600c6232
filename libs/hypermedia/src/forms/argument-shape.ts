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
import type { RouteGuesses } from '../platform/guesses.js';
import { validationsOf } from '../platform/pipes.js';
import type { InputArgument, Route } from '../platform/routes.js';
import { apiBody, apiQuery } from '../platform/swagger-metadata.js';
import { isArray, isObject, valueAt } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';
import { membersOf } from './class-shape.js';
import { jsonSchemaShape } from './schema-shape.js';
import { builtInShape, toChoices, type Shape } from './shape.js';
import { acceptsNothing, isSchema, jsonSchemaOf } from './standard-schema.js';
import { swaggerShape } from './swagger-shape.js';

/** Nest's pipes that refuse a missing value unless told `optional`. */
const PARSERS = new Map<unknown, (pipe: Bag) => Shape>([
  [ParseIntPipe, () => ({ valueType: 'integer' })],
  [ParseFloatPipe, () => ({ valueType: 'number' })],
  [ParseBoolPipe, () => ({ valueType: 'boolean' })],
  [ParseUUIDPipe, () => ({ valueType: 'string' })],
  [ParseArrayPipe, () => ({ multiple: true })],
  [ParseEnumPipe, (pipe) => ({ options: toChoices(pipe.enumType as Choices) })],
]);

/** The inputs that one `@Body()` or `@Query()` parameter reads, by name; `undefined` if they cannot be known. */
export function argumentMembers(
  argument: InputArgument,
  route: Route,
  guesses: RouteGuesses | undefined,
): Map<string, Shape> | undefined {
  const { key, location, isDeclared } = argument;
  if (argument.isList) return undefined;
  const schema = schemaOf(argument, route);
  const json = schema === undefined ? undefined : jsonSchemaOf(schema);
  if (json) {
    const shape = jsonSchemaShape(json);
    if (key === undefined) return shape.multiple ? undefined : shape.members;
    return new Map([[key, { ...shape, required: !acceptsNothing(schema), isWrapper: true }]]);
  }

  const validations = validationsOf([...route.pipes, ...argument.pipes]);
  const expected = validations.findLast((it) => it.expectedType)?.expectedType;
  const type = isDeclared ? argument.type : (expected ?? argument.type);
  const ofClass = (it: Class | undefined): Map<string, Shape> | undefined => {
    const members = it && !builtInShape(it) ? membersOf(it, { validations, guesses }) : undefined;
    return members?.size ? members : undefined;
  };
  const members = ofClass(type);
  if (key !== undefined) {
    const { description, values } = location === 'query' ? apiQuery(route, key) : {};
    const options = isArray(values) ? toChoices(values as Choices) : undefined;
    return new Map([
      [key, { options, ...keyedShape(argument, type, members, guesses), description }],
    ]);
  }
  const documented = location === 'body' && !members ? apiBody(route) : undefined;
  if (!documented || documented.isArray) return members;

  const described =
    jsonSchemaShape(documented.schema ?? {}).members ?? ofClass(swaggerShape(documented).type);
  return described && new Map([...described].map(([name, it]) => [name, onlyDescribed(it)]));
}

/** For a body that is a list of a class's or a schema's values: a parameter that would take one of them. */
export function memberArgument(argument: InputArgument, route: Route): InputArgument | undefined {
  if (argument.location !== 'body' || argument.key !== undefined) return undefined;
  if (argument.isList) return { ...argument, isList: false };
  const pipe = argument.pipes.find((it) => it instanceof ParseArrayPipe);
  const documented = apiBody(route);
  const type =
    valueAt(pipe, ['options', 'items']) ??
    (documented?.isArray ? swaggerShape(documented).type : undefined);
  const isList = pipe !== undefined || argument.type === Array || documented?.isArray === true;
  return isList ? { ...argument, type: type as Class | undefined, isDeclared: true } : undefined;
}

/** No pipe knows what `@ApiBody` says, so nothing holds a body to it. */
function onlyDescribed(shape: Shape): Shape {
  return { ...shape, isOnlyDescribed: true, wantsFile: false, nullable: true };
}

/** A parameter's schema, if it has one. Libraries that wrap a schema keep it on their pipe or DTO class. */
export function schemaOf(argument: InputArgument, { pipes, inputs }: Route): unknown {
  if (argument.isDeclared)
    return [argument.schema, (argument.type as Bag | undefined)?.schema].find(isSchema);
  // A pipe of the whole route gets each parameter, so its schema is the body's if there is one.
  const isMeant =
    argument === (inputs.find((it) => it.location === 'body') ?? inputs[0]) &&
    inputs.filter((it) => it.location === argument.location).length === 1;
  const held = [...argument.pipes, ...(isMeant ? pipes : [])]
    .filter(isObject)
    .flatMap((it) => Object.values(it));
  return ([argument, ...held, argument.type] as unknown[])
    .flatMap((it) => [it, (it as { schema?: unknown } | null | undefined)?.schema])
    .find(isSchema);
}

function keyedShape(
  { pipes }: InputArgument,
  type: Class | undefined,
  members: Map<string, Shape> | undefined,
  guesses: RouteGuesses | undefined,
): Shape {
  const takes = pipes.some((it) => guesses?.parsesJson(it)) ? 'json' : undefined;
  const shape: Shape = members
    ? { valueType: 'object', members, required: true, isWrapper: true, takes }
    : { ...builtInShape(type), selfParsed: pipes.length > 0, takes };
  for (const pipe of pipes) {
    const instance = isObject(pipe) ? pipe : {};
    const parse = PARSERS.get(isObject(pipe) ? pipe.constructor : pipe);
    if (pipe instanceof DefaultValuePipe) shape.default = instance.defaultValue;
    if (!parse) continue;
    const isOptional = isObject(instance.options) && instance.options.optional === true;
    Object.assign(shape, parse(instance), {
      required: !isOptional && shape.default === undefined,
      takes: 'value',
    });
  }
  return shape;
}
