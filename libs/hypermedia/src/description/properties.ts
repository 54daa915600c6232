import { describedKeys, descriptionOf, isOptional, validatedShape } from '../forms/class-shape.js';
import type { JsonSchema } from '../forms/json-schema.js';
import { jsonSchemaShape } from '../forms/schema-shape.js';
import { builtInShape } from '../forms/shape.js';
import { jsonSchemaOf } from '../forms/standard-schema.js';
import type { PropertyDescription } from '../model/description.js';
import { metadata } from '../platform/routes.js';
import { hides } from '../projection/plan.js';
import type { ResourceType } from '../registry/resource-types.js';
import type { Visibility } from '../result/visibility.js';
import { defined, listOf } from '../support/objects.js';
import type { Class } from '../support/types.js';
import { plainSchema } from './plain-schema.js';

/**
 * The properties that a resource is known to have, and that every route shows. Where an interceptor of
 * the app's own might hide any, none is named, unless the resource has a `schema`.
 *
 * @param visibilities Those of the routes that answer with it, its self route's first.
 */
export function propertiesOf(
  resource: ResourceType,
  visibilities: readonly Visibility[],
): PropertyDescription[] {
  const { type, options, embedded } = resource;
  const isShown = (key: string): boolean =>
    !embedded.has(key) && !visibilities.some((it) => it.hides(type, key));
  if (options.schema) {
    const json = jsonSchemaOf(options.schema, 'output') ?? jsonSchemaOf(options.schema);
    return bySchema(json && plainSchema(json)).filter((it) => isShown(it.name));
  }
  if (visibilities.some((it) => !it.serialization.isKnownBySchema)) return [];
  const [first, ...others] = visibilities.flatMap(({ serialization: { schema } }) => {
    const json = schema ? (jsonSchemaOf(schema, 'output') ?? {}) : undefined;
    return json ? plainSchema(json) : [];
  });
  if (!first) return byClass(resource, visibilities);

  // A schema without the id is that of something else, such as a page or a receipt.
  const isOwn = (it: JsonSchema): boolean => resource.kind.ids.every((id) => it.properties?.[id]);
  const own = [first, ...others].filter(isOwn);
  return bySchema(own[0]).filter(
    ({ name }) => isShown(name) && own.every((it) => it.properties?.[name]),
  );
}

function bySchema({ properties = {}, required }: JsonSchema = {}): PropertyDescription[] {
  return Object.entries(properties).map(([name, schema]) => {
    const { valueType = 'unknown', multiple = false, description } = jsonSchemaShape(schema);
    const isOptional = !listOf(required).includes(name);
    return { name, valueType, multiple, description, isOptional, schema };
  });
}

function byClass(
  { type, embedded, properties }: ResourceType,
  visibilities: readonly Visibility[],
): PropertyDescription[] {
  const [first] = visibilities;
  if (!first || 'toJSON' in type.prototype) return [];
  const own = first.plan(type);
  const plans = visibilities.flatMap((visibility) =>
    [type, visibility.serialization.options.type ?? type].map((it) => visibility.plan(it)),
  );
  const keys = new Set([...properties, ...describedKeys(type)]);
  return [...keys]
    .filter((key) => !embedded.has(key) && !plans.some((plan) => hides(plan, key)))
    .map((key) => {
      const designed = builtInShape(metadata<Class>('design:type', type.prototype as object, key));
      // A transform may make anything of it.
      const isAsDesigned = plans.every(
        (plan) => !plan.rules.get(key)?.transforms.some((it) => !it.options?.toClassOnly),
      );
      const shape =
        isAsDesigned && designed ? { ...validatedShape(type, key), ...defined(designed) } : {};
      return {
        name: own.rules.get(key)?.name ?? key,
        valueType: shape.valueType ?? 'unknown',
        multiple: shape.multiple ?? false,
        description: descriptionOf(type, key),
        isOptional: isOptional(type, key),
      };
    });
}
