import type { JsonSchema } from '../forms/json-schema.js';
import type { ResourceDescription } from '../model/description.js';
import type { Format } from '../model/format.js';
import { schemaIn, type Content, type OpenApiDocument } from './open-api-document.js';
import { mapValues } from './plain-schema.js';

const TEXT = { type: 'string' };
const OPEN = { type: 'object', additionalProperties: true };
const listOf = (items: object): object => ({ type: 'array', items });
const mapOf = (values: object): object => ({ type: 'object', additionalProperties: values });

/** An object with these members, and perhaps more. */
const objectOf = (properties: Record<string, object>, ...required: string[]): object => ({
  ...OPEN,
  properties,
  ...(required.length > 0 && { required }),
});

const ref = (name: string): object => ({ $ref: `#/components/schemas/Hypermedia${name}` });
const oneOrMany = (it: object): object => ({ oneOf: [it, listOf(it)] });

const CONFLICT = { state: TEXT, possible: listOf(TEXT) };
const CONTROL = { title: TEXT, headers: mapOf(TEXT), requiredHeaders: listOf(TEXT) };

/** The schemas that all resources share, by their names after `Hypermedia`. */
const SHARED: Record<string, object> = {
  Link: objectOf({ href: TEXT, templated: { type: 'boolean' }, ...CONTROL }, 'href'),
  Template: objectOf(
    {
      method: TEXT,
      target: TEXT,
      contentType: TEXT,
      properties: listOf(objectOf({ name: TEXT, prompt: TEXT, type: TEXT }, 'name')),
      ...CONTROL,
    },
    'method',
    'target',
  ),
  SirenLink: objectOf({ rel: listOf(TEXT), href: TEXT, ...CONTROL }, 'rel', 'href'),
  SirenAction: objectOf(
    {
      name: TEXT,
      method: TEXT,
      href: TEXT,
      type: TEXT,
      fields: listOf(objectOf({ name: TEXT, title: TEXT, type: TEXT }, 'name')),
      ...CONTROL,
    },
    'name',
    'href',
  ),
  Problem: objectOf(
    {
      ...{ type: TEXT, title: TEXT, status: { type: 'integer' }, detail: TEXT, instance: TEXT },
      errors: listOf(
        objectOf({ detail: TEXT, field: TEXT, pointer: TEXT, parameter: TEXT }, 'detail'),
      ),
      ...CONFLICT,
      _links: mapOf(oneOrMany(ref('Link'))),
    },
    ...['type', 'title', 'status', 'detail'],
  ),
  // An exception's body is the app's, so no member is sure.
  Error: objectOf({
    statusCode: { type: 'integer' },
    message: oneOrMany(TEXT),
    error: TEXT,
    ...CONFLICT,
  }),
};

const ERROR_TYPES: Record<string, string | undefined> = {
  hal: 'application/problem+json',
  'hal-forms': 'application/problem+json',
  ion: 'application/problem+json',
  'hal-xml': 'application/problem+xml',
  atom: 'application/problem+xml',
};

const anyOf = (type: string): object => (type.endsWith('json') ? OPEN : TEXT);

/** Says what the responses of one document hold, and adds the components that this takes. */
export class ResponseSchemas {
  readonly #components: Record<string, object>;

  constructor(
    private readonly document: OpenApiDocument,
    private readonly formats: readonly Format[],
  ) {
    this.#components = (document.components ??= {}).schemas ??= {};
    for (const [name, schema] of Object.entries(SHARED)) this.#add(name, schema);
  }

  /** Adds each format to a success. Without a resource, its data is left open. */
  addSuccess(content: Content, resource: ResourceDescription | undefined, isList: boolean): void {
    for (const { name, mediaTypes } of this.formats) {
      const [type = ''] = mediaTypes;
      const isHal = name === 'hal' || name === 'hal-forms';
      content[type] ??= {
        schema: isHal
          ? this.#hal(resource, isList)
          : name === 'siren'
            ? this.#siren(isList ? undefined : resource)
            : anyOf(type),
      };
    }
  }

  /** Adds plain JSON and each format's errors to a refusal. */
  addError(content: Content): void {
    content['application/json'] ??= { schema: ref('Error') };
    for (const { name, mediaTypes } of this.formats) {
      const type = ERROR_TYPES[name] ?? mediaTypes[0] ?? '';
      const schema = type === ERROR_TYPES.hal ? ref('Problem') : anyOf(type);
      content[type] ??= { schema: name === 'siren' ? this.#siren(undefined) : schema };
    }
  }

  #add(name: string, schema: object): object {
    const key = name.replace(/[^\w.-]/g, '_');
    this.#components[`Hypermedia${key}`] ??= schema;
    return ref(key);
  }

  /** None is required, as a handler may select fewer. */
  #data({ properties = [], states, stateProperty }: Partial<ResourceDescription> = {}): Record<
    string,
    object
  > {
    const entries = properties.map(
      ({ name, valueType, multiple, description, isOptional, schema }) => {
        const each: JsonSchema = {
          ...(valueType !== 'unknown' && { type: valueType }),
          ...(name === stateProperty && states && { enum: [...states] }),
        };
        const own = multiple ? { type: 'array', items: each } : each;
        const type = isOptional && own.type ? { type: [String(own.type), 'null'] } : {};
        return [name, schema ?? { ...own, ...type, description }] as const;
      },
    );
    return mapValues(Object.fromEntries(entries), (it) => schemaIn(this.document, it));
  }

  #hal(resource: ResourceDescription | undefined, isList: boolean): object {
    const scope = isList ? 'collection' : 'item';
    const { transitions = [], kind } = resource ?? {};
    const link = ref('Link');
    const rels = [
      ...['self', ...(isList ? ['first', 'prev', 'next', 'last'] : ['collection'])],
      ...transitions
        .filter((it) => it.scope === scope && !it.role)
        .map((it) => it.form.relation.curie),
    ];
    const related = isList ? [] : (kind?.relations ?? []);
    const links = Object.fromEntries([
      ...rels.map((it) => [it, link] as const),
      ...related.map((it) => [it.curie, it.many ? listOf(link) : oneOrMany(link)] as const),
    ]);
    const integer = { type: 'integer' };
    const own = isList
      ? {
          ...{ page: integer, size: integer, total: integer, pages: integer },
          _embedded: objectOf({ item: listOf(this.#hal(resource, false)) }),
        }
      : { ...this.#data(resource), _embedded: mapOf(oneOrMany(OPEN)) };
    const controls = {
      _links: { ...mapOf(oneOrMany(link)), properties: links },
      _templates: mapOf(ref('Template')),
    };
    const name = `Hal${kind?.name ?? ''}${isList ? 'List' : ''}`;
    return this.#add(name, objectOf({ ...own, ...controls }, '_links'));
  }

  #siren(resource: ResourceDescription | undefined): object {
    const schema = objectOf({
      class: listOf(TEXT),
      properties: objectOf(this.#data(resource)),
      entities: listOf(OPEN),
      links: listOf(ref('SirenLink')),
      actions: listOf(ref('SirenAction')),
    });
    return this.#add(resource ? `SirenEntity${resource.kind.name}` : 'SirenEntity', schema);
  }
}
