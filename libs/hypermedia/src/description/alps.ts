import type {
  ApiDescription,
  ResourceDescription,
  TransitionDescription,
} from '../model/description.js';
import type { Body } from '../model/format.js';
import { encodeValue } from '../support/url.js';

const idOf = (...names: string[]): string =>
  names.map((it) => encodeValue(it).replace(/[^\w-]/g, '_')).join('.');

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
    rt: `#${idOf(returns.slug)}`,
    descriptor:
      form.fields.length === 0
        ? undefined
        : form.fields.map(({ name, title }) => ({
            id: idOf(slug, 'transitions', form.name, name),
            name,
            type: 'semantic',
            title,
          })),
  });
  const relations = new Map(kind.relations.map((it) => [it.name, it]));
  const descriptor = [
    ...properties.map(({ name }) => ({
      id: idOf(slug, 'properties', name),
      name,
      type: 'semantic',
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
    descriptor: descriptor.length > 0 ? descriptor : undefined,
  };
}

/** The API's ALPS profile. Each descriptor's `name` is what the formats call it. */
export function writeAlps({ api, resources }: ApiDescription): Body {
  const alps = { version: '1.0', title: api.title, descriptor: resources.map(resource) };
  return { mediaType: 'application/alps+json', text: JSON.stringify({ alps }) };
}
