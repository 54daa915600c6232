import type { Field } from '../model/form.js';
import type { Json, JsonObject } from '../model/json.js';
import type { Link, RequestHeaders } from '../model/link.js';
import type { CollectionNode, ResourceNode } from '../model/representation.js';
import { isArray } from '../support/objects.js';

/** Tells a collection from a resource. */
export function isCollection(node: ResourceNode | CollectionNode): node is CollectionNode {
  return 'items' in node;
}

/** Tells a link from an embedded resource. */
export function isLink(member: ResourceNode | Link): member is Link {
  return 'href' in member;
}

/** Data with custom data after it, for formats with no other place for that. Data wins a clash. */
export function withMeta(data: JsonObject, meta: JsonObject | undefined): JsonObject {
  return meta ? { ...data, ...meta, ...data } : data;
}

/** The value that a field starts with: the current one, else its default. */
export function valueOf(field: Field, values: JsonObject | undefined): Json | undefined {
  return values && Object.hasOwn(values, field.name) ? values[field.name] : field.default;
}

/** A value for a format whose field values are text. A list or object is JSON text. */
export function textOf(value: Json): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** The chosen values of a field with options, as text. */
export function selection(value: Json | undefined): string[] {
  if (value === undefined || value === null) return [];
  return isArray(value) ? value.map(textOf) : [textOf(value)];
}

/**
 * Adds the headers that a request needs to the text that ends a link or action, for formats that
 * have no place of their own for them.
 */
export function withHeaders(tail: string, headers: RequestHeaders | undefined): string {
  return headers ? `${tail.slice(0, -1)},"headers":${JSON.stringify(headers)}}` : tail;
}

/** What a file may be, and how it is sent, as added members. */
export function fileMembers({ accept, maxBytes, encoding }: Partial<Field> = {}): object {
  return { accept, maxBytes, encoding };
}

/** The control for a field. A file that is sent as base64 is text to a client. */
export function controlOf({ type, encoding }: Field): Field['type'] {
  return type === 'file' && encoding ? 'text' : type;
}
