import { bag, bags, isBag, text, texts } from '../../../client/src/reading.js';
import { literal, objectType, type Member } from './source-text.js';

const MAX_DEPTH = 32;

/** What a schema's values are for. An `edit` form starts with the resource's, so there none is needed. */
export type Use = 'data' | 'input' | 'edit';

const unionOf = (types: readonly string[]): string =>
  types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ') || 'never';

/** The members of an object's JSON Schema. */
export function schemaMembers(schema: unknown, use: Use, depth = 0): Member[] {
  const { properties, required } = bag(schema);
  return Object.entries(bag(properties)).map(([key, it]) => ({
    key,
    type: schemaType(it, use, depth + 1),
    isOptional: use === 'edit' || !texts(required).includes(key),
    description: text(bag(it).description),
  }));
}

/** The type of a JSON Schema that has no references. */
export function schemaType(schema: unknown, use: Use, depth = 0): string {
  if (!isBag(schema) || depth > MAX_DEPTH) return 'unknown';
  const inner = (it: unknown): string => schemaType(it, use, depth + 1);
  const values = 'const' in schema ? [schema.const] : schema.enum;
  if (Array.isArray(values))
    return unionOf(values.map((it) => (it === null ? 'null' : literal(it))));
  const own = texts(schema.type).map((type) => typeOf(type, schema, use, depth));
  const parts = [
    ...(own.length > 0 ? [unionOf(own)] : []),
    ...(Array.isArray(schema.anyOf) ? [unionOf(schema.anyOf.map(inner))] : []),
    ...bags(schema.allOf).map(inner),
  ].filter((it) => it !== 'unknown');
  return parts.length > 1 ? parts.map((it) => `(${it})`).join(' & ') : (parts[0] ?? 'unknown');
}

function typeOf(type: string, schema: Record<string, unknown>, use: Use, depth: number): string {
  // A list is replaced whole, also by an edit.
  const whole = (it: unknown): string => schemaType(it, use === 'data' ? use : 'input', depth + 1);
  const { format, items, prefixItems, additionalProperties: others } = schema;
  switch (type) {
    case 'string':
      if (use !== 'data' && format === 'binary') return 'Blob';
      return use !== 'data' && /^date(?:-time)?$/.test(String(format)) ? 'string | Date' : 'string';
    case 'integer':
      return 'number';
    case 'number':
    case 'boolean':
    case 'null':
      return type;
    case 'array': {
      if (!Array.isArray(prefixItems))
        return `${use === 'data' ? 'Array' : 'ReadonlyArray'}<${whole(items)}>`;
      const rest = items ? [`...Array<${whole(items)}>`] : [];
      return `${use === 'data' ? '' : 'readonly '}[${[...prefixItems.map(whole), ...rest].join(', ')}]`;
    }
    case 'object': {
      const members = schemaMembers(schema, use, depth);
      if (members.length === 0) return `Record<string, ${whole(others)}>`;
      return (
        objectType(members) + (isBag(others) || others === true ? ' & Record<string, unknown>' : '')
      );
    }
    default:
      return 'unknown';
  }
}
