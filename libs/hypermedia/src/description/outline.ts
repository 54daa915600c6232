import type { ApiDescription, TransitionDescription } from '../model/description.js';
import type { Field } from '../model/form.js';
import type { Body, Format } from '../model/format.js';

function fieldOutline(field: Field): object {
  const { name, description, type, valueType, required, multiple, options, fields } = field;
  return {
    ...{ name, description, type, valueType, required, multiple },
    hasDefault: field.default !== undefined,
    options: options?.map((it) => it.value),
    fields: fields?.map(fieldOutline),
  };
}

function transitionOutline(it: TransitionDescription): object {
  const {
    form,
    role,
    scope,
    returns,
    returnsList = false,
    isLink,
    isOpaque,
    isEmpty,
    isAtHome,
    nullable,
    body,
  } = it;
  const { name, description, method, fields, upload, relation } = form;
  return {
    ...{ name, rel: relation.name, description, role, scope, method, isLink, isOpaque },
    ...{ isEmpty, isAtHome, nullable, body },
    isUpload: upload !== undefined,
    returns: it.isReturnAssumed ? undefined : returns.slug,
    returnsList,
    fields: fields.map((field) => ({
      ...fieldOutline(field),
      nullable: nullable?.includes(field.name),
    })),
  };
}

/** The whole API by names alone, from which `nestjs-hypermedia types` makes a client's types. */
export function writeOutline(
  { collections, resources }: ApiDescription,
  formats: readonly Format[],
): Body {
  const outline = {
    version: 1,
    formats: formats.map((it) => it.name),
    entry: collections.map(({ name, kind, transition }) => ({
      name,
      resource: kind.slug,
      transition,
    })),
    resources: resources.map(({ kind, properties, transitions, states, stateProperty }) => ({
      slug: kind.slug,
      name: kind.name,
      description: kind.description,
      subclasses: kind.subclasses?.().map((it) => it.slug),
      states,
      stateProperty,
      properties,
      relations: kind.relations.map(({ name, target, many }) => ({
        name,
        resource: target?.isExternal ? undefined : target?.slug,
        many,
      })),
      transitions: transitions.map(transitionOutline),
    })),
  };
  return { mediaType: 'application/json', text: JSON.stringify(outline) };
}
