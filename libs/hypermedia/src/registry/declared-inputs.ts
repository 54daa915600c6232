import type { InputType, TransitionOptions } from '../decorators/transition.decorator.js';
import { isSchema } from '../forms/standard-schema.js';
import type { InputArgument, Route } from '../platform/routes.js';
import { requiredApiHeaders } from '../platform/swagger-metadata.js';
import { isArray, isClass } from '../support/objects.js';
import type { Class } from '../support/types.js';
import type { Mistakes } from './mistakes.js';

/* What a transition says that its handler takes, where the parameters do not show it. */

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** A route's `@Body()` and `@Query()` parameters, with the types that `body` and `query` give them. */
export function argumentsOf(
  route: Route,
  options: Pick<TransitionOptions, 'body' | 'query'>,
  where: string,
  mistakes: Mistakes,
): readonly InputArgument[] {
  let all = route.inputs;
  for (const location of ['body', 'query'] as const) {
    if (options[location] === undefined) continue;
    const named = resolve(options[location], route.controller);
    const [type] = [named].flat();
    const isList = isArray(named);
    if (!(typeof type === 'function' || isSchema(type)) || (isList && location === 'query')) {
      const fix = `write it like \`() => Dto\`; if you did, a circular import has left it undefined.`;
      mistakes.add(where, `\`${location}\` names no class or schema.`, fix);
      continue;
    }
    const isWhole = (it: InputArgument): boolean => it.location === location && !it.key;
    const own = isSchema(type) ? { schema: type } : { type: type as Class };
    const { pipes = [] } = all.find(isWhole) ?? {};
    const blank = { key: undefined, type: undefined, schema: undefined };
    all = [
      { ...blank, ...own, location, pipes, isDeclared: true, isList },
      ...all.filter((it) => !isWhole(it)),
    ];
  }
  return all;
}

function resolve(given: InputType, controller: Class): unknown {
  return typeof given !== 'function' || isClass(given) || isSchema(given)
    ? given
    : given(controller as never);
}

/** The headers that the caller has to supply. */
export function headersOf(
  route: Route,
  { headers = [] }: Pick<TransitionOptions, 'headers'>,
  where: string,
  mistakes: Mistakes,
): string[] {
  const isName = (it: unknown): boolean => typeof it === 'string' && HEADER_NAME.test(it);
  if (!isArray(headers) || !headers.every(isName)) {
    mistakes.add(where, '`headers` is no list of names.', "write it like `['Idempotency-Key']`.");
    return [];
  }
  const all = [...headers, ...requiredApiHeaders(route).filter(isName)];
  return all.filter(
    (it, i) => all.findIndex((own) => own.toLowerCase() === it.toLowerCase()) === i,
  );
}
