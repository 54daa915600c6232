import { listOf, valueAt } from '../support/objects.js';
import type { Bag } from '../support/types.js';
import type { JsonSchema } from './json-schema.js';
import { fromValibot, isValibot } from './valibot-schema.js';
import { fromZod3, isOptionalInZod3, isZod3 } from './zod3-schema.js';

interface Standard {
  vendor?: string;
  jsonSchema?: Record<'input' | 'output', (options: object) => JsonSchema>;
  validate(value: unknown): { issues?: unknown } | Promise<unknown>;
}

const standardOf = (schema: unknown): Standard | undefined =>
  (schema as { '~standard'?: Standard } | null | undefined)?.['~standard'];

/** Whether a value is a schema of a validation library. */
export function isSchema(value: unknown): boolean {
  return standardOf(value) !== undefined || isZod3(value);
}

/** What each library is told, so that it does not throw on what JSON Schema cannot say. */
const LIBRARY_OPTIONS: Record<string, object | undefined> = {
  zod: {
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: unknown; jsonSchema: JsonSchema }): void {
      const { type, checks } = (valueAt(zodSchema, ['_zod', 'def']) ?? {}) as Bag;
      if (type === 'date')
        Object.assign(jsonSchema, { type: 'string', format: 'date-time', isDate: true });
      // It would write a pattern without its flags.
      const flags = listOf(checks).map(
        (it) => (valueAt(it, ['_zod', 'def', 'pattern']) as RegExp | undefined)?.flags,
      );
      if (/[ims]/.test(flags.join('')))
        Object.assign(jsonSchema, { pattern: undefined, allOf: undefined });
    },
  },
  valibot: {
    errorMode: 'ignore',
    overrideSchema: ({ valibotSchema: own }: Bag) =>
      isValibot(own) && ['date', 'file', 'blob'].includes(own.type) ? fromValibot(own) : undefined,
    overrideAction: ({
      valibotAction: action,
      jsonSchema,
    }: {
      valibotAction: Bag;
      jsonSchema: Bag;
    }) =>
      action.type === 'regex' && /[ims]/.test((action.requirement as RegExp).flags)
        ? { ...jsonSchema, pattern: undefined }
        : undefined,
  },
};

/** What a schema accepts, or what it gives; `undefined` if there is no telling. */
export function jsonSchemaOf(
  schema: unknown,
  side: 'input' | 'output' = 'input',
): JsonSchema | undefined {
  try {
    if (side === 'input' && isZod3(schema)) return fromZod3(schema);
    if (side === 'input' && isValibot(schema)) return fromValibot(schema);
    const standard = standardOf(schema);
    const libraryOptions = LIBRARY_OPTIONS[standard?.vendor ?? ''];
    return standard?.jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions });
  } catch {
    return undefined;
  }
}

/** Whether a schema lets its value be left out. JSON Schema cannot say that of a whole. */
export function acceptsNothing(schema: unknown): boolean {
  if (isZod3(schema)) return isOptionalInZod3(schema);
  try {
    const result = standardOf(schema)?.validate(undefined);
    if (result && 'then' in result) result.catch(() => undefined);
    return !result || 'then' in result || !result.issues;
  } catch {
    return false;
  }
}

/** What a schema makes of a value; `undefined` if it refuses it. */
export async function outputOf(schema: unknown, value: unknown): Promise<unknown> {
  try {
    const result = await standardOf(schema)?.validate(value);
    return valueAt(result, ['issues']) ? undefined : valueAt(result, ['value']);
  } catch {
    return undefined;
  }
}
