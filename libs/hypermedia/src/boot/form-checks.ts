import { argumentMembers } from '../forms/argument-shape.js';
import { builtInShape } from '../forms/shape.js';
import type { InputArgument } from '../platform/routes.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';

/** Why the compiler may have told nothing of a parameter's class, and what to do. */
const lostType = (option: 'body' | 'query'): string =>
  'Its type is an interface, a type parameter, or a class that came by `import type`. ' +
  `Fix: import the class as a value, or name it with \`${option}: () => Dto\`.`;

const hasNoClass = ({ type }: InputArgument): boolean => type === Object || type === Function;

/** Warns of each offered form that lacks fields which its handler takes. */
export function checkForms(registry: Registry): void {
  for (const transition of registry.transitions.filter((it) => it.owner)) {
    const fault = bodyFault(transition);
    if (fault) registry.warn(`${transition.where} takes ${fault}`);
    const { args, route, guesses, where } = transition;
    const query = args.find((it) => it.location === 'query' && !it.key && !it.isDeclared);
    if (query && hasNoClass(query) && !argumentMembers(query, route, guesses)) {
      registry.advise(
        `${where} takes a query whose fields cannot be known, so it has no search form. ` +
          `${lostType('query')} If any query will do, set \`query: () => Object\`.`,
      );
    }
  }
}

function bodyFault({ unknown, upload, options, args }: TransitionType): string | undefined {
  if (!unknown || upload || options.anyBody) return undefined;
  if (unknown === 'files') {
    return (
      'a file whose field cannot be known, so its form lacks it. ' +
      "Fix: name it with `files: ['…']`, @Field({ type: 'file' }) or @ApiBody."
    );
  }
  const body = args.find((it) => it.location === 'body');
  const subject = body?.type && !builtInShape(body.type) ? body.type.name : 'it a class with';
  const fix =
    body && hasNoClass(body)
      ? lostType('body')
      : body?.type === Array
        ? 'Fix: name the class of its members with `body: () => [Dto]`.'
        : `Fix: give ${subject} class-validator rules, @ApiProperty or @Field, or a schema.`;
  return `a body whose fields cannot be known, so its form lacks them. ${fix} If any body will do, set \`anyBody: true\`.`;
}
