import type { ResourceDescription } from '../model/description.js';
import type { Format } from '../model/format.js';
import type { ApiVersion } from '../registry/api-version.js';
import { bracedPath, parsePath } from '../registry/path-template.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import type { Visibility } from '../result/visibility.js';
import type { OpenApiDocument, Operation } from './open-api-document.js';
import { linksOf, type Placed } from './open-api-links.js';
import { addBody, addParameters, type QueryKey } from './open-api-request.js';
import { ResponseSchemas } from './open-api-responses.js';

/** A transition's route. */
export interface DocumentedRoute {
  readonly transition: TransitionType;
  readonly visibility: Visibility;
  readonly isEnforced: boolean;
  readonly isLoaded: boolean;
}

/** What the module's options add to each route. */
interface Offered {
  readonly formats: readonly Format[];
  readonly carriedKeys: readonly QueryKey[];
  readonly sparseFields?: boolean;
  readonly readsXml: boolean;
}

const FIELDS: QueryKey = {
  name: 'fields',
  title: 'The properties to keep in a hypermedia format, with commas between',
  options: undefined,
};

interface Found extends Placed {
  readonly operation: Operation;
}

/** Adds to a document what the registry knows. Nothing that the document says already is replaced. */
export function amendOpenApi(
  document: OpenApiDocument,
  {
    registry,
    descriptions,
  }: { registry: Registry; descriptions: (it: ApiVersion) => readonly ResourceDescription[] },
  routes: readonly DocumentedRoute[],
  { formats, carriedKeys, sparseFields, readsXml }: Offered,
): void {
  const find = ({ route, method }: TransitionType): Found[] =>
    route.addresses.flatMap(({ path: full, localPath, version }) => {
      // A document may leave the global prefix out.
      const paths = [full, localPath].map((it) => bracedPath(parsePath(it)[0]));
      const path = paths.find((it) => document.paths[it]?.[method.toLowerCase()]);
      const operation = document.paths[path ?? '']?.[method.toLowerCase()];
      return path !== undefined && operation ? { path, version, operation } : [];
    });

  const schemas = new ResponseSchemas(document, formats);
  for (const route of routes) {
    const { transition } = route;
    const { options, method, isOpaque, owner, name } = transition;
    for (const { path, version, operation } of find(transition)) {
      if (options.description) operation.description ||= options.description;
      if (options.deprecated) operation.deprecated ??= true;
      const added = [
        ...carriedKeys.filter((it) => it.options),
        ...(sparseFields && !isOpaque ? [FIELDS] : []),
      ];
      addParameters(document, operation, transition, { path, keys: method === 'GET' ? added : [] });
      addBody(document, operation, transition, {
        form: registry.offerOf(transition)?.form,
        readsXml,
      });

      const responses = (operation.responses ??= {});
      for (const [status, description] of refusalsOf(route, registry))
        responses[status] ??= { description };
      const apiVersion = registry.apiVersion(version);
      const resources = descriptions(apiVersion);
      const own = resources
        .find((it) => it.kind === owner?.kind)
        ?.transitions.find((it) => it.form.name === name);
      const returned = own?.isReturnAssumed
        ? undefined
        : resources.find((it) => it.kind === own?.returns);
      const links = isOpaque ? {} : linksOf(route, apiVersion, registry, find);
      for (const [status, response] of Object.entries(responses)) {
        if ('$ref' in response) continue;
        if (status.startsWith('4')) schemas.addError((response.content ??= {}));
        if (isOpaque || !/^20[0-3]$/.test(status)) continue;
        response.content ??= { 'application/json': {} };
        schemas.addSuccess(response.content, returned, own?.returnsList ?? false);
        if (Object.keys(links).length > 0) response.links = { ...links, ...response.links };
      }
    }
  }
}

function refusalsOf(
  { transition, isEnforced, isLoaded }: DocumentedRoute,
  registry: Registry,
): [string, string][] {
  const { options, from, owner, method, inputs, upload } = transition;
  const holds = isLoaded || (isEnforced && registry.offerOf(transition)?.scope === 'collection');
  const states =
    from &&
    owner?.stateOf &&
    (owner.hidesState ? 'It is in another state.' : `The state is not ${[...from].join(' or ')}.`);
  const isTagged =
    owner?.options.version !== undefined ||
    owner?.options.lastModified !== undefined ||
    registry.derivesVersions;
  const hasFile = upload !== undefined || inputs.some(({ field }) => field.type === 'file');
  const refusals: Record<string, unknown> = {
    400: inputs.length > 0 && 'The input is not valid.',
    403: holds && options.allow && 'The caller is not allowed to.',
    404: isLoaded && `There is no such ${owner?.kind.name}.`,
    406: !transition.isOpaque && 'None of the accepted media types is available.',
    409:
      holds &&
      [
        states,
        options.nextStates && 'The chosen state may not follow.',
        options.when && 'Its condition is not met.',
      ]
        .filter(Boolean)
        .join(' Or: '),
    412:
      isLoaded &&
      isTagged &&
      method !== 'GET' &&
      'A precondition, such as If-Match, does not hold.',
    413: hasFile && 'The file is too large.',
    415: hasFile && 'The file is of a type that is not accepted.',
    428: transition.isEnforced && options.requireIfMatch && 'If-Match is missing.',
  };
  return Object.entries(refusals).filter(
    (it): it is [string, string] => typeof it[1] === 'string' && it[1] !== '',
  );
}
