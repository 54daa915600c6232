import type { INestApplicationContext } from '@nestjs/common';
import { returnsList } from '../description/describe.js';
import { routeInputsOf } from '../input/route-inputs.js';
import type { Offer } from '../registry/offer.js';
import { sourceOf } from '../registry/parameters.js';
import { bracedPath } from '../registry/path-template.js';
import { quoted } from '../support/words.js';
import type { Application } from './application.js';
import type { Endpoint } from './endpoint.js';
import { inspect } from './inspect.js';

function resourceOf(offer: Offer | undefined): string {
  const owner = offer?.transition.owner;
  if (!offer || !owner)
    return 'none, so it is offered nowhere. Put @Resource(Dto) on its controller';
  const ways = [
    offer.link && `the link '${offer.link.name}'`,
    offer.form && `the action '${offer.form.name}'`,
  ];
  const place = offer.scope === 'item' ? `each ${owner.type.name}` : `lists of ${owner.type.name}`;
  return `${ways.filter(Boolean).join(' and ')} on ${place}`;
}

function idOf({ transition, bound: [parameters = []], scope }: Offer): string | undefined {
  if (transition.options.idFrom) return 'from `idFrom`';
  if (transition.idInput) return `the field '${transition.idInput.field.name}'`;
  const sources = parameters.map((it) => {
    const source = sourceOf(it);
    const known = typeof source === 'function' ? 'a function' : `the property '${source}'`;
    const isKnown = it.id !== undefined || it.told !== undefined;
    return `:${it.name} is ${isKnown ? known : `${scope === 'item' ? `${known}, else ` : ''}the request's`}`;
  });
  return sources.join('; ') || undefined;
}

function resultOf(
  { transition }: Endpoint,
  offer: Offer | undefined,
  { registry }: Application,
): string {
  if (transition.isOpaque) return 'sent as the handler makes it';
  const name = transition.returns?.type.name ?? 'data of no resource';
  const isList = offer?.link?.name === 'collection' || returnsList(transition);
  const shape = transition.options.result ?? registry.defaults.result;
  const fits = typeof shape === (isList ? 'object' : 'string');
  const where = fits ? `at ${JSON.stringify(shape)}` : 'found by its shape';
  if (!isList) return `${name}, ${where}`;
  if (transition.isUnpaged) return `a list of ${name}, ${where}, not paged`;
  const { page, offset, size } = registry.pagingOf(transition).keys;
  return `a list of ${name}, ${where}; a page's links would set ${quoted([offset ?? page, size])}`;
}

function fieldsOf({ transition }: Endpoint, { registry }: Application): string | undefined {
  const { unknown, upload } = transition;
  if (upload) return 'one file, as the whole body';
  const inputs = routeInputsOf(transition, registry, () => false);
  const fields = inputs.map(
    ({ field: { name, type, multiple, required }, location, hasChoices, relation }) => {
      const notes = [
        type,
        hasChoices && 'choices',
        relation && `id or URL of ${relation.target}`,
        multiple && 'several',
        required && 'required',
        location === 'query' && 'query',
      ];
      return `${name} (${notes.filter(Boolean).join(', ')})`;
    },
  );
  return (
    [...fields, ...(unknown ? [`its ${unknown} cannot be known`] : [])].join(', ') || undefined
  );
}

function rulesOf({ transition, enforcement }: Endpoint, app: Application): string | undefined {
  const { options, from, paths } = transition;
  const rules = [
    from && `from ${quoted(from)}`,
    options.nextStates && 'nextStates',
    options.when && 'when',
    options.allow && 'allow',
    options.requireIfMatch && 'requireIfMatch',
  ].filter(Boolean);
  if (rules.length === 0) return undefined;
  if (!transition.isEnforced)
    return `${rules.join(', ')}: only advertised, under \`enforce: false\``;
  const found = enforcement(app.registry.apiVersion(paths[0]?.version));
  const isEnforced = found && (found.load !== undefined || found.offer.scope === 'collection');
  const lacksState = from !== undefined && !transition.owner?.stateOf;
  const verdict = found?.fault
    ? `REFUSES every request, as ${found.fault}`
    : !isEnforced
      ? 'NOT enforced, as there is no @Loader()'
      : lacksState
        ? 'enforced, but NOT `from`, as the resource has no `state`'
        : 'enforced';
  return `${rules.join(', ')}: ${verdict}`;
}

/** What is guessed about a route. That which only a request can show is listed once one has. */
function guessesOf({ transition, chain, enforcement }: Endpoint, app: Application): string[] {
  const { guesses, method, isEnforced, paths, route } = transition;
  const first = chain.findIndex((it) => it.kind === 'cache' || it.kind === 'other');
  const isChecked = isEnforced && enforcement(app.registry.apiVersion(paths[0]?.version));
  if (method === 'GET' && isChecked && chain.slice(first + 1).some((it) => it.kind === 'other')) {
    guesses?.note(
      'if an interceptor answers, those inside it are run for their context',
      '`guess: false`, with those that set up a context outermost',
    );
  }
  return app.guesses?.made(route) ?? [];
}

function routeOf(endpoint: Endpoint, app: Application): string {
  const { transition } = endpoint;
  const offer = app.registry.offerOf(transition);
  const loader = app.targets.first(transition)?.loader;
  const guards = app.guards.get(transition)?.length;
  const rows = [
    ...Object.entries({
      offered: resourceOf(offer),
      id: offer && idOf(offer),
      loader: loader && `${loader.controller.type.name}.${loader.member}`,
      result: resultOf(endpoint, offer, app),
      fields: fieldsOf(endpoint, app),
      rules: rulesOf(endpoint, app),
      guards: guards && `${guards} of those in the \`guards\` option`,
    }),
    ...guessesOf(endpoint, app).map((it) => ['guess', it] as const),
  ];
  const lines = rows.flatMap(([name, text]) => (text ? `  ${name.padEnd(8)} ${text}` : []));
  return [
    `${transition.method} ${transition.paths.map(bracedPath).join(', ')}  ${transition.where}`,
    ...lines,
  ].join('\n');
}

/**
 * What the library has made of an app, as text for people: each transition's resource, id, loader, result,
 * fields and rules, what was guessed, and the warnings. Call it after setting the prefix, the versioning and the global pipes.
 *
 * @example
 * console.log(explain(app));
 */
export function explain(app: INestApplicationContext): string {
  const compiled = inspect(app);
  const routes = [...compiled.endpoints.values()]
    .filter((it) => it.transition.route.controller !== compiled.ownRoutes.controller)
    .map((it) => routeOf(it, compiled));
  const guesses = compiled.guesses?.made().map((it) => `Guess: ${it}`) ?? [];
  const warnings = [...compiled.registry.warnings].map((it) => `Warning: ${it}`);
  return [
    ...(routes.length > 0 ? routes : ['No route has @Transition().']),
    ...guesses,
    ...warnings,
  ].join('\n\n');
}
