import type { Field, Form } from '../../model/form.js';
import type { Json, JsonObject } from '../../model/json.js';
import { perText } from '../../support/memo.js';
import { encodeValue } from '../../support/url.js';
import { valueOf } from '../model-helpers.js';

/** The namespace of Hydra. */
export const HYDRA = 'http://www.w3.org/ns/hydra/core#';

const PREFIXES = {
  hydra: HYDRA,
  schema: 'https://schema.org/',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
};

/**
 * An inline context, so that no client needs another host. Hydra's own would capture everyday names
 * such as `title`, so only prefixes are declared, and all other names are the API's.
 */
export function contextFor(documentation: string): object {
  const term = { '@type': '@vocab' };
  return {
    '@vocab': `${documentation}#`,
    ...PREFIXES,
    'hydra:property': term,
    'hydra:returns': term,
    'rdfs:range': term,
  };
}

/** A name as a term of the API's vocabulary. What would be a keyword, a prefix or no IRI is percent-encoded. */
export const term = perText((name) => {
  if (name === '') return '%00';
  if (Object.hasOwn(PREFIXES, name)) return `%${name.charCodeAt(0).toString(16)}${name.slice(1)}`;
  return name.replace(/[^\p{L}\p{N}_.$-]+/gu, encodeValue);
}, 4096);

/** An operation, with its fields as the properties that it expects. */
export function operation(form: Form, values: JsonObject | undefined): Record<string, unknown> {
  const { name, method, title, fields, upload } = form;
  return {
    '@type': 'hydra:Operation',
    'schema:name': name,
    'hydra:method': method,
    'hydra:title': title,
    'hydra:description': form.description,
    'hydra:expects': fields.length > 0 ? expects(fields, values) : undefined,
    'schema:encodingFormat': upload
      ? upload.accept
      : fields.length > 0
        ? form.contentType
        : undefined,
    'schema:contentSize': upload?.maxBytes,
  };
}

function expects(fields: readonly Field[], values: JsonObject | undefined): object {
  const properties = fields.map((it) => ({
    '@type': 'hydra:SupportedProperty',
    ...input(it, valueOf(it, values)),
  }));
  return { '@type': 'hydra:Class', 'hydra:supportedProperty': properties };
}

/** Hydra has no constraints. These are schema.org's, from `PropertyValueSpecification`. */
export function input(field: Field, value: Json | undefined): object {
  // JSON-LD drops a bare `null`.
  const isComposite = typeof value === 'object';
  return {
    'hydra:property': term(field.name),
    'hydra:title': field.title,
    'hydra:description': field.description,
    'hydra:required': field.required,
    'schema:defaultValue': isComposite ? { '@type': '@json', '@value': value } : value,
    'schema:multipleValues': field.multiple || undefined,
    'schema:minValue': field.min,
    'schema:maxValue': field.max,
    'schema:stepValue': field.step,
    'schema:valueMinLength': field.minLength,
    'schema:valueMaxLength': field.maxLength,
    'schema:valuePattern': field.pattern,
    'schema:option': field.options?.map((it) => ({
      'schema:name': it.title,
      'schema:value': it.value,
    })),
    'schema:url': field.optionsHref,
    'schema:encodingFormat': field.accept,
    'schema:contentSize': field.maxBytes,
    'hydra:expects': field.fields && expects(field.fields, undefined),
  };
}
