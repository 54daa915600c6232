import type { JsonSchema } from '../forms/json-schema.js';
import { valueAt } from '../support/objects.js';
import { inOpenApi30 } from './open-api-schema.js';

/** The schemas of a body by media type. */
export type Content = Record<string, { schema?: object }>;

/** As much of an operation as is read or changed here. */
export interface Operation {
  operationId?: string;
  description?: string;
  deprecated?: boolean;
  parameters?: {
    name?: string;
    in?: string;
    required?: boolean;
    description?: string;
    schema?: object;
  }[];
  requestBody?: { required?: boolean; content: Content };
  responses?: Record<
    string,
    { description: string; content?: Content; links?: Record<string, object> }
  >;
}

/** The same of a document. */
export interface OpenApiDocument {
  openapi?: string;
  paths: Record<string, Record<string, Operation | undefined> | undefined>;
  components?: { schemas?: Record<string, object> };
}

/** A JSON Schema as a document of this version has it. */
export function schemaIn({ openapi = '3.0' }: OpenApiDocument, schema: JsonSchema): object {
  return openapi.startsWith('3.0') ? inOpenApi30(schema) : schema;
}

/** Whether a schema says nothing, as Swagger's does for a class without `@ApiProperty`. */
export function isBlank(document: OpenApiDocument, schema: JsonSchema = {}): boolean {
  const { $ref, type, properties = {}, items, ...rest } = schema;
  if ($ref !== undefined) {
    const target = valueAt(document, $ref.split('/').slice(1)) as JsonSchema | undefined;
    return target !== undefined && target.$ref === undefined && isBlank(document, target);
  }
  // Swagger takes the members of any list that it knows nothing of for strings.
  if (type === 'array') return items?.type === 'string' || isBlank(document, items);
  const keys = [...Object.keys(properties), ...Object.keys(rest)];
  return (type ?? 'object') === 'object' && keys.every((it) => it === 'description');
}
