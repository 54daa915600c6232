import type { Choice, Field, Form } from '../model/form.js';
import type { Format } from '../model/format.js';
import { FORM_TYPE, MULTIPART_TYPE } from '../platform/request-body.js';
import { bracedPath, parsePath } from '../registry/path-template.js';
import type { Registry } from '../registry/registry.js';
import type { TransitionType } from '../registry/transitions.js';
import type { Visibility } from '../result/visibility.js';
import { defined } from '../support/objects.js';
import { linksOf, type Placed } from './open-api-links.js';

type Content = Record<string, object>;

interface Operation {
  operationId?: string;
  description?: string;
  deprecated?: boolean;
  parameters?: {
    name?: string;
    in?: string;
    required?: boolean;
    description?: string;
    schema?: object;
  }[];
  requestBody?: { required?: boolean; content: Content };
  responses?: Record<
    string,
    { description: string; content?: Content; links?: Record<string, object> }
  >;
}

/** As much of an OpenAPI document as is read or changed here. */
export interface OpenApiDocument {
  paths: Record<string, Record<string, Operation | undefined> | undefined>;
}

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
  readonly carriedKeys: readonly {
    name: string;
    title: string;
    options: readonly Choice[] | undefined;
  }[];
  readonly sparseFields?: boolean;
  readonly readsXml: boolean;
}

interface Found extends Placed {
  readonly operation: Operation;
}

/** Adds to a document what the registry knows. Nothing that the document says already is replaced. */
export function amendOpenApi(
  document: OpenApiDocument,
  registry: Registry,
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

  for (const route of routes) {
    const { transition } = route;
    for (const { path, version, operation } of find(transition)) {
      addRequest(operation, transition, path);
      addFormType(operation, registry.offerOf(transition)?.form, readsXml);
      const keys = carriedKeys.filter((it) => it.options);
      if (sparseFields && !transition.isOpaque)
        keys.push({
          name: 'fields',
          title: 'The properties to keep in a hypermedia format, with commas between',
          options: undefined,
        });
      if (transition.method === 'GET') for (const key of keys) addQueryKey(operation, key);
      const responses = (operation.responses ??= {});
      for (const [status, description] of refusalsOf(route, registry))
        responses[status] ??= { description };
      if (transition.isOpaque) continue;
      const links = linksOf(route, registry.apiVersion(version), registry, find);
      for (const [, response] of Object.entries(responses).filter(([status]) =>
        /^20[0-3]$/.test(status),
      )) {
        const content = (response.content ??= { 'application/json': {} });
        for (const {
          mediaTypes: [type = ''],
        } of formats)
          content[type] ??= { schema: { type: type.endsWith('json') ? 'object' : 'string' } };
        if (Object.keys(links).length > 0) response.links = { ...links, ...response.links };
      }
    }
  }
}

function addRequest(operation: Operation, { options, upload }: TransitionType, path: string): void {
  const parameters = (operation.parameters ??= []);
  const require = (name: string, place: string): void => {
    if (parameters.some((it) => it.in === place && it.name?.toLowerCase() === name.toLowerCase()))
      return;
    parameters.push({ name, in: place, required: true, schema: { type: 'string' } });
  };
  // A handler that takes `@Current()` has no `@Param()` for Swagger to find.
  for (const [, name = ''] of path.matchAll(/\{(.+?)\}/g)) require(name, 'path');
  if (options.requireIfMatch) require('If-Match', 'header');
  if (options.description) operation.description ||= options.description;
  if (options.deprecated) operation.deprecated ??= true;
  if (upload) {
    const types = upload.accept ?? ['application/octet-stream'];
    operation.requestBody ??= {
      required: true,
      content: Object.fromEntries(
        types.map((it) => [it, { schema: { type: 'string', format: 'binary' } }]),
      ),
    };
  }
}

/** Adds the other types that a body can have. Swagger knows of JSON alone. */
function addFormType(operation: Operation, form: Form | undefined, readsXml: boolean): void {
  const { contentType, fields = [] } = form ?? {};
  if (contentType === MULTIPART_TYPE) {
    operation.requestBody ??= { required: fields.some((it) => it.required), content: {} };
    operation.requestBody.content[MULTIPART_TYPE] ??= { schema: multipartSchema(fields) };
    return;
  }
  const content = operation.requestBody?.content;
  const json = content?.['application/json'];
  if (json)
    for (const type of readsXml ? [FORM_TYPE, 'application/xml'] : [FORM_TYPE])
      content[type] ??= json;
}

function addQueryKey(
  { parameters = [] }: Operation,
  { name, title, options }: Offered['carriedKeys'][number],
): void {
  if (parameters.some((it) => it.in === 'query' && it.name === name)) return;
  const schema = defined({ type: 'string', enum: options?.map((it) => String(it.value)) });
  parameters.push({ name, in: 'query', required: false, description: title, schema });
}

/** A part for each field, in the words of OpenAPI 3.0. */
function multipartSchema(fields: readonly Field[]): object {
  const part = ({ type, valueType, multiple, description, options }: Field): object => {
    const each =
      type === 'file'
        ? { type: 'string', format: 'binary' }
        : defined({
            type: valueType === 'unknown' ? 'string' : valueType,
            enum: options?.map((it) => it.value),
          });
    return defined({ description, ...(multiple ? { type: 'array', items: each } : each) });
  };
  const required = fields.filter((it) => it.required).map((it) => it.name);
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map((it) => [it.name, part(it)])),
    ...(required.length > 0 && { required }),
  };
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
    403: holds && options.allow && 'The caller is not allowed to.',
    404: isLoaded && `There is no such ${owner?.kind.name}.`,
    406: !transition.isOpaque && 'None of the accepted media types is available.',
    409:
      holds && [states, options.when && 'Its condition is not met.'].filter(Boolean).join(' Or: '),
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
