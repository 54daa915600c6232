import type {
  ApiDescription,
  ResourceDescription,
  TransitionDescription,
} from '../model/description.js';
import type { Body } from '../model/format.js';
import { encodeValue } from '../support/url.js';

const idOf = (...names: string[]): string =>
  names.map((it) => encodeValue(it).replace(/[^\w-]/g, '_')).join('.');

const docOf = (value: string | undefined): object | undefined =>
  value === undefined ? undefined : { format: 'text', value };

function typeOf(method: string): string {
  if (method === 'GET' || method === 'HEAD') return 'safe';
  return method === 'PUT' || method === 'DELETE' ? 'idempotent' : 'unsafe';
}

function resource({ kind, properties, transitions }: ResourceDescription): object {
  const { slug } = kind;
  const transition = ({ form, returns, role }: TransitionDescription): object => ({
    id: idOf(slug, 'transitions', form.name),
    name: role === 'self' ? role : form.name,
    type: typeOf(form.method),
    title: form.title,
    doc: docOf(form.description),
    rt: `#${idOf(returns.slug)}`,
    descriptor:
      form.fields.length === 0
        ? undefined
        : form.fields.map(({ name, title, description }) => ({
            id: idOf(slug, 'transitions', form.name, name),
            name,
            type: 'semantic',
            title,
            doc: docOf(description),
          })),
  });
  const relations = new Map(kind.relations.map((it) => [it.name, it]));
  const descriptor = [
    ...properties.map(({ name, description }) => ({
      id: idOf(slug, 'properties', name),
      name,
      type: 'semantic',
      doc: docOf(description),
    })),
    ...[...relations.values()].map(({ name, target }) => ({
      id: idOf(slug, 'relations', name),
      name,
      type: 'safe',
      rt: `#${idOf(target?.slug ?? slug)}`,
    })),
    ...transitions.map(transition),
  ];
  return {
    id: idOf(slug),
    name: slug,
    type: 'semantic',
    title: kind.title ?? kind.name,
    doc: docOf(kind.description),
    descriptor: descriptor.length > 0 ? descriptor : undefined,
  };
}

/** The API's ALPS profile. Each descriptor's `name` is what the formats call it. */
export function writeAlps({ api, href, resources }: ApiDescription): Body {
  // An `rt` has to lead to a descriptor, also where the resource is another service's.
  const external = resources
    .flatMap(({ kind }) =>
      kind.relations.flatMap(({ target }) => (target?.isExternal ? target : [])),
    )
    .map((kind) => ({ kind, properties: [], transitions: [] }));
  const all = new Map([...resources, ...external, ...resources].map((it) => [it.kind.slug, it]));
  const alps = {
    version: '1.0',
    title: api.title,
    link: [
      { rel: 'alternate', href: `${href}/outline`, title: 'The outline that types are made of' },
    ],
    descriptor: [...all.values()].map(resource),
  };
  return { mediaType: 'application/alps+json', text: JSON.stringify({ alps }) };
}
