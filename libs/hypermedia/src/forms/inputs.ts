import type { ChoicesSource } from '../decorators/field.decorator.js';
import type { Constraints, Field, FieldType, FileLimits } from '../model/form.js';
import type { Json } from '../model/json.js';
import type { Route } from '../platform/routes.js';
import { defined, valueAt } from '../support/objects.js';
import { titleCase } from '../support/words.js';
import { argumentMembers } from './argument-shape.js';
import { isPasswordName } from './secrets.js';
import type { Shape } from './shape.js';

/** A form field, and what the server has to know to read it. */
export interface Input {
  readonly field: Field;
  readonly location: 'body' | 'query';
  /** Where the value goes in the DTO. */
  readonly path: readonly string[];
  /** The same by property names, which validation messages use. */
  readonly keys: readonly string[];
  readonly messages: readonly string[];
  readonly wantsFile: boolean;
  readonly hasChoices: boolean;
  readonly choicesSource: ChoicesSource | undefined;
  readonly nullable: boolean;
  readonly selfParsed: boolean;
  /** For a list of objects: the inputs of each entry. */
  readonly entries: readonly Input[] | undefined;
}

/** The inputs of a route's `@Body()` and `@Query()` parameters. */
export function inputsOf(route: Route): Input[] {
  const isRead = route.method === 'GET' || route.method === 'HEAD';
  const byName = new Map<string, Input>();
  for (const argument of route.inputs) {
    if (isRead && argument.location === 'body') continue;
    const scope = { location: argument.location, path: [], keys: [], required: true };
    for (const input of flatten(argumentMembers(argument), scope)) {
      if (!byName.has(input.field.name)) byName.set(input.field.name, input);
    }
  }
  return [...byName.values()];
}

interface Scope {
  location: Input['location'];
  path: readonly string[];
  keys: readonly string[];
  /** Whether the enclosing object has to be sent. */
  required: boolean;
  default?: unknown;
}

function flatten(members: ReadonlyMap<string, Shape>, scope: Scope): Input[] {
  return [...members].flatMap(([key, shape]): Input[] => {
    const { members: inner, nullable = false, selfParsed = false, ...rest } = shape;
    const { key: property = key, messages = [], choicesSource, wantsFile = false, ...known } = rest;
    const keys = [...scope.keys, property];
    const { location } = scope;
    const path = [...scope.path, key];
    const required = scope.required && shape.required === true;
    const fallback = valueAt(scope.default, [key]) ?? shape.default;
    if (inner?.size && !shape.multiple) {
      return flatten(inner, { location, path, keys, required, default: fallback });
    }

    const entries = inner?.size
      ? flatten(inner, { location, path: [], keys: [], required: true })
      : undefined;
    const valueType = shape.valueType ?? valueTypeOfChoices(shape);
    const type = shape.type ?? controlFor(key, valueType, shape);
    const field: Field = defined({
      name: path.join('.'),
      ...known,
      title: shape.title ?? titleCase(path.join(' ')),
      type,
      valueType,
      required,
      multiple: shape.multiple ?? false,
      step: shape.step ?? (valueType === 'integer' ? 1 : undefined),
      default: type === 'password' ? undefined : toJson(fallback),
      ...(type === 'file' && fileLimits(shape)),
      fields: entries?.map((entry) => entry.field),
    });
    const hasChoices = Boolean(field.options ?? choicesSource);
    return [
      {
        field,
        location,
        path,
        keys,
        messages,
        hasChoices,
        wantsFile,
        choicesSource,
        nullable,
        selfParsed,
        entries,
      },
    ];
  });
}

/** Uploads are held in memory, so each has a limit. */
export function fileLimits({
  accept,
  maxBytes = 10 * 2 ** 20,
  multiple,
  maxItems,
}: Shape): FileLimits & Constraints {
  return defined({ accept, maxBytes, maxItems: multiple ? (maxItems ?? 10) : undefined });
}

function valueTypeOfChoices({ options = [] }: Shape): Field['valueType'] {
  const [type, other] = new Set(options.map(({ value }) => typeof value));
  return !other && (type === 'string' || type === 'number' || type === 'boolean')
    ? type
    : 'unknown';
}

function controlFor(key: string, valueType: Field['valueType'], shape: Shape): FieldType {
  if (valueType === 'boolean') return 'checkbox';
  if (valueType === 'number' || valueType === 'integer') return 'number';
  return isPasswordName(key) && !shape.options ? 'password' : 'text';
}

function toJson(value: unknown): Json | undefined {
  const replacer = (_: string, it: unknown): unknown => (typeof it === 'bigint' ? String(it) : it);
  const text = JSON.stringify(value, replacer) as string | undefined;
  return text === undefined ? undefined : (JSON.parse(text) as Json);
}
