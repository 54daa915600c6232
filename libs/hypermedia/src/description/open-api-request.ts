import type { Input } from '../forms/inputs.js';
import type { JsonSchema } from '../forms/json-schema.js';
import type { Choice, Field, Form } from '../model/form.js';
import { FORM_TYPE, MULTIPART_TYPE } from '../platform/request-body.js';
import type { TransitionType } from '../registry/transitions.js';
import { defined } from '../support/objects.js';
import { exactBody, nullableIn } from './inputs.js';
import { fieldSchema, objectSchema } from './json-schema.js';
import { isBlank, schemaIn, type OpenApiDocument, type Operation } from './open-api-document.js';

const JSON_TYPE = 'application/json';

/** A query key that the module adds to a route. */
export interface QueryKey {
  readonly name: string;
  readonly title: string;
  readonly options: readonly Choice[] | undefined;
}

/** Adds the path parameters, headers and query keys that an operation lacks. */
export function addParameters(
  document: OpenApiDocument,
  operation: Operation,
  { options, headers, inputs }: TransitionType,
  { path, keys }: { path: string; keys: readonly QueryKey[] },
): void {
  const parameters = (operation.parameters ??= []);
  const add = (name: string, place: string, required: boolean, given?: JsonSchema): void => {
    const { description, ...own } = given ?? { type: 'string' };
    const schema = schemaIn(document, own);
    const known = parameters.find(
      (it) => it.in === place && it.name?.toLowerCase() === name.toLowerCase(),
    );
    if (!known) parameters.push(defined({ name, in: place, required, description, schema }));
    else if (given && !('content' in known) && isBlank(document, known.schema))
      known.schema = schema;
  };
  // A handler that takes `@Current()` has no `@Param()` for Swagger to find.
  for (const [, name = ''] of path.matchAll(/\{(.+?)\}/g)) add(name, 'path', true);
  for (const name of options.requireIfMatch ? [...headers, 'If-Match'] : headers)
    add(name, 'header', true);
  for (const { field } of inputs.filter((it) => it.location === 'query'))
    add(field.name, 'query', field.required, { ...fieldSchema(field), title: undefined });
  for (const { name, title: description, options: choices } of keys) {
    const values = choices?.map((it) => String(it.value));
    add(name, 'query', false, defined({ description, type: 'string', enum: values }));
  }
}

/** Gives a body its schema where Swagger has none, and adds the other types that it can have. */
export function addBody(
  document: OpenApiDocument,
  operation: Operation,
  transition: TransitionType,
  { form, readsXml }: { form: Form | undefined; readsXml: boolean },
): void {
  const { upload } = transition;
  if (upload) {
    const types = upload.accept ?? ['application/octet-stream'];
    const entries = types.map(
      (it) => [it, { schema: { type: 'string', format: 'binary' } }] as const,
    );
    return void (operation.requestBody ??= {
      required: true,
      content: Object.fromEntries(entries),
    });
  }
  const inputs = transition.inputs.filter((it) => it.location === 'body');
  const fields = inputs.map((it) => fieldIn(form, it));
  const exact = exactBody(transition);
  if (fields.length > 0 || exact)
    operation.requestBody ??= {
      required: !!exact || fields.some((it) => it.required),
      content: {},
    };
  const { content } = operation.requestBody ?? {};
  if (!content) return;

  if (form?.contentType === MULTIPART_TYPE)
    content[MULTIPART_TYPE] ??= { schema: flatSchema(fields) };
  const takesJson = form?.contentType !== MULTIPART_TYPE || JSON_TYPE in content;
  if (takesJson && (fields.length > 0 || exact) && isBlank(document, content[JSON_TYPE]?.schema)) {
    const schema = schemaIn(document, exact ?? objectSchema(fields, nullableIn(inputs)));
    content[JSON_TYPE] = { ...content[JSON_TYPE], schema };
  }
  const json = content[JSON_TYPE];
  if (!json || form?.contentType === MULTIPART_TYPE || exact?.type === 'array') return;
  // By the JSON schema, a client would send a nested object as JSON text.
  const isNested = inputs.some((it) => it.groups.length > 0);
  content[FORM_TYPE] ??= isNested ? { schema: flatSchema(fields) } : json;
  if (readsXml) content['application/xml'] ??= json;
}

const fieldIn = (form: Form | undefined, { field }: Input): Field =>
  form?.fields.find((it) => it.name === field.name) ?? field;

/** A member for each field, under its dotted name. */
function flatSchema(fields: readonly Field[]): object {
  const part = ({ type, valueType, multiple, description, options }: Field): object => {
    const each =
      type === 'file'
        ? { type: 'string', format: 'binary' }
        : defined({
            type: valueType === 'unknown' ? 'string' : valueType,
            additionalProperties: valueType === 'object' || undefined,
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
