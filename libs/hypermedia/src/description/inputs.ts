import { memberArgument, schemaOf } from '../forms/argument-shape.js';
import { inputsOf, type Input } from '../forms/inputs.js';
import type { JsonSchema } from '../forms/json-schema.js';
import { builtInShape } from '../forms/shape.js';
import { jsonSchemaOf } from '../forms/standard-schema.js';
import type { InputArgument } from '../platform/routes.js';
import type { TransitionType } from '../registry/transitions.js';
import { defined } from '../support/objects.js';
import { objectSchema } from './json-schema.js';
import { plainSchema } from './plain-schema.js';

/** The dotted names of the fields, nested objects and members of list entries that take `null`. */
export function nullableIn(inputs: readonly Input[]): string[] {
  const names = inputs.flatMap(({ field, nullable, groups, entries = [], location }) =>
    location === 'query'
      ? []
      : [
          ...(nullable && field.type !== 'hidden' ? [field.name] : []),
          ...groups.filter((it) => it.nullable).map((it) => it.path.join('.')),
          ...nullableIn(entries).map((it) => `${field.name}.${it}`),
        ],
  );
  return [...new Set(names)];
}

/** A body's JSON Schema where that says more than fields can: if it has a schema, or is a list. */
export function exactBody({
  args,
  route,
  guesses,
  method,
}: TransitionType): JsonSchema | undefined {
  const [body, other] = args.filter((it) => it.location === 'body');
  if (!body || other || method === 'GET') return undefined;
  const stated = (argument: InputArgument): JsonSchema | undefined => {
    const json = jsonSchemaOf(schemaOf(argument, route));
    return json && plainSchema(json);
  };
  const own = body.isList ? undefined : stated(body);
  if (own)
    return body.key === undefined ? own : { type: 'object', properties: { [body.key]: own } };

  const member = memberArgument(body, route);
  if (!member) return undefined;
  const { inputs } = inputsOf(route, [member], {}, guesses);
  const fields = inputs.map((it) => it.field);
  const items =
    stated(member) ??
    (fields.length > 0
      ? objectSchema(fields, nullableIn(inputs))
      : defined({ type: builtInShape(member.type)?.valueType }));
  return { type: 'array', items };
}
