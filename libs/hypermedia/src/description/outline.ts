import type { ApiDescription, TransitionDescription } from '../model/description.js';
import type { Field } from '../model/form.js';
import type { Body, Format } from '../model/format.js';
import type { ResourceKind } from '../model/link.js';
import { statesOfStep } from '../model/steps.js';

function fieldOutline(field: Field): object {
  const { name, title, description, type, valueType, required, multiple, options, fields } = field;
  return {
    ...{ name, title, description, type, valueType, required, multiple },
    hasDefault: field.default !== undefined,
    options: options?.map((it) => it.value),
    fields: fields?.map(fieldOutline),
  };
}

function transitionOutline(it: TransitionDescription, { machine }: ResourceKind): object {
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
  const { name, title, description, method, fields, upload, relation } = form;
  const { from, to } = statesOfStep(machine, name);
  return {
    ...{ name, rel: relation.name, description, role, scope, method, isLink, isOpaque },
    ...{ isEmpty, isAtHome, nullable, body },
    ...{ title, from: from.length > 0 ? from : undefined, to: to.length === 1 ? to[0] : undefined },
    requiredHeaders: relation.requiredHeaders,
    isUpload: upload !== undefined,
    returns: it.isReturnAssumed ? undefined : returns.slug,
    returnsList,
    fields: fields.map((field) => ({
      ...fieldOutline(field),
      nullable: nullable?.includes(field.name),
      isNextState: field.name === it.stateField || undefined,
    })),
  };
}

/** The whole API by names alone, from which `nestjs-hypermedia types` makes a client's types. */
export function writeOutline(description: ApiDescription, formats: readonly Format[]): Body {
  return { mediaType: 'application/json', text: JSON.stringify(outlineOf(description, formats)) };
}

/** The same as a value. */
export function outlineOf(
  { collections, resources }: Pick<ApiDescription, 'collections' | 'resources'>,
  formats: readonly Format[],
): object {
  return {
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
      transitions: transitions.map((it) => transitionOutline(it, kind)),
    })),
  };
}
