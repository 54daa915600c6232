import type {
  ApiDescription,
  PropertyDescription,
  ResourceDescription,
  TransitionDescription,
} from '../../model/description.js';
import type { Body } from '../../model/format.js';
import { json } from '../json-text.js';
import { freeName } from '../model-helpers.js';
import { contextFor, operation, term } from './terms.js';

const RANGES: Partial<Record<PropertyDescription['valueType'], string>> = {
  string: 'xsd:string',
  number: 'xsd:decimal',
  integer: 'xsd:integer',
  boolean: 'xsd:boolean',
};

/** Hydra's `ApiDocumentation`. */
export function writeDocumentation({
  api,
  href,
  entryPoint,
  collections,
  resources,
}: ApiDescription): Body {
  const iri = (name: string): string => `${href}#${term(name)}`;
  const supported = (name: string, property: object, more?: object): object => ({
    '@type': 'hydra:SupportedProperty',
    'hydra:title': name,
    'hydra:property': { '@id': iri(name), 'rdfs:label': name, ...property },
    'hydra:readable': true,
    ...more,
  });
  const described = ({ form, returnsList, returns }: TransitionDescription): object => ({
    ...operation(form, undefined),
    'hydra:returns': returnsList ? 'hydra:Collection' : term(returns.name),
  });

  /** An operation has no URL of its own. One that is not on the resource hangs on a link. */
  const supportedClass = ({ kind, properties, transitions }: ResourceDescription): object => {
    const own = transitions.filter((it) => it.scope === 'item');
    const fields = transitions
      .filter((it) => it.isAtHome && it.form.method !== 'GET')
      .flatMap((it) => it.form.fields);
    const data = properties.map(({ name, valueType, description }) => {
      const inputs = fields.filter((it) => it.name === name);
      const flags = {
        'hydra:description': description,
        'hydra:writable': inputs.length > 0,
        'hydra:required': inputs.some((it) => it.required),
      };
      return supported(name, { 'rdfs:range': RANGES[inputs[0]?.valueType ?? valueType] }, flags);
    });
    // As in a response, a link gives way to data of the same name.
    const taken = Object.fromEntries(properties.map(({ name }) => [name, true]));
    const related = kind.relations.map(({ name, target }) =>
      supported(freeName(name, taken), {
        '@type': 'hydra:Link',
        'rdfs:range': target && !target.isExternal ? term(target.name) : undefined,
      }),
    );
    const elsewhere = own
      .filter((it) => !it.isAtHome)
      .map((it) =>
        supported(freeName(it.form.relation.name, taken), {
          '@type': 'hydra:Link',
          'hydra:supportedOperation': described(it),
        }),
      );
    return {
      '@id': iri(kind.name),
      '@type': 'hydra:Class',
      'hydra:title': kind.title ?? kind.name,
      'hydra:description': kind.description,
      'hydra:supportedProperty': [...data, ...related, ...elsewhere],
      'hydra:supportedOperation': own.filter((it) => it.isAtHome).map(described),
    };
  };

  const entryLinks = collections.map(({ name, kind }) => {
    const transitions = resources.find((it) => it.kind.name === kind.name)?.transitions ?? [];
    const operations = transitions
      .filter((it) => it.scope === 'collection' && it.isAtHome)
      .map(described);
    return supported(name, {
      '@type': 'hydra:Link',
      'rdfs:range': term(kind.name),
      'hydra:supportedOperation': operations,
    });
  });
  const entryClass = {
    '@id': iri('EntryPoint'),
    '@type': 'hydra:Class',
    'hydra:title': 'Entry Point',
    'hydra:supportedProperty': entryLinks,
  };
  const documentation = {
    '@context': contextFor(href),
    '@id': href,
    '@type': 'hydra:ApiDocumentation',
    'hydra:title': api.title ?? 'API',
    'hydra:entrypoint': entryPoint && { '@id': entryPoint },
    'hydra:supportedClass': [...(entryPoint ? [entryClass] : []), ...resources.map(supportedClass)],
  };
  return { mediaType: 'application/ld+json', text: json(documentation) };
}
