import type { TransitionOptions } from '../decorators/transition.decorator.js';
import type { Constraints, Field, FieldType, FileLimits } from '../model/form.js';
import type { Json } from '../model/json.js';
import type { RouteGuesses } from '../platform/guesses.js';
import type { InputArgument, Route } from '../platform/routes.js';
import { defined, valueAt } from '../support/objects.js';
import { titleCase } from '../support/words.js';
import { argumentMembers } from './argument-shape.js';
import { fileMembers } from './file-shape.js';
import { isPasswordName } from './secrets.js';
import type { Shape } from './shape.js';

/** A form field, and what the server has to know to read it. */
export interface Input extends Pick<
  Shape,
  'time' | 'takes' | 'target' | 'choicesSource' | 'accepts' | 'isStrict'
> {
  readonly field: Field;
  readonly location: 'body' | 'query';
  /** Whether the route takes the same name in the other location too. */
  readonly isInBoth?: boolean;
  /** Where the value goes in the DTO. */
  readonly path: readonly string[];
  /** The same by property names, which validation messages use. */
  readonly keys: readonly string[];
  /** The objects that it is a member of, outermost first. */
  readonly groups: readonly Group[];
  readonly messages: readonly string[];
  readonly wantsFile: boolean;
  readonly hasChoices: boolean;
  readonly nullable: boolean;
  readonly selfParsed: boolean;
  readonly isOnlyDescribed: boolean;
  /** For a list of objects: the inputs of each entry. */
  readonly entries: readonly Input[] | undefined;
}

/** A nested object, whose members are fields with dotted names. */
export interface Group {
  readonly path: readonly string[];
  readonly nullable: boolean;
  readonly required: boolean;
  readonly wantsJson: boolean;
  /** Whether it may hold the whole resource, as `article` does in `{ article: { title } }`. */
  readonly isWrapper: boolean;
}

/** What a route reads from a request. */
export interface RouteInputs {
  readonly inputs: readonly Input[];
  /** Whether the app's own upload handling takes its body. */
  readonly isMultipart: boolean;
  /** What its handler takes that no form can state. */
  readonly unknown: 'body' | 'files' | undefined;
}

/** The inputs of a route's `@Body()` and `@Query()` parameters, and of its file interceptor. */
export function inputsOf(
  route: Route,
  args: readonly InputArgument[],
  { files: declared, idField }: Pick<TransitionOptions, 'files' | 'idField'>,
  guesses: RouteGuesses | undefined,
): RouteInputs {
  const isRead = route.method === 'GET' || route.method === 'HEAD';
  const byName = new Map<string, Input>();
  const add = (location: Input['location'], members: ReadonlyMap<string, Shape>): void => {
    const scope = { location, path: [], keys: [], groups: [], required: true };
    for (const input of flatten(members, scope)) {
      const known = byName.get(input.field.name);
      const { field, isOnlyDescribed } = known ?? {};
      // An interceptor knows its file field better than a DTO that only has a place for it.
      if (!field || (input.field.type === 'file' && (isOnlyDescribed || field.type !== 'file')))
        byName.set(input.field.name, input);
      else if (known && known.location !== location)
        byName.set(field.name, { ...known, isInBoth: true });
    }
  };
  let isKnown = true;
  for (const argument of args) {
    if (isRead && argument.location === 'body') continue;
    const members = argumentMembers(argument, route, guesses);
    if (members) add(argument.location, members);
    else if (argument.location === 'body' && !argument.isList) isKnown = false;
  }
  const hasFiles = (): boolean => [...byName.values()].some((it) => it.field.type === 'file');
  const files = isRead ? undefined : fileMembers(route, declared, guesses);
  // Where it takes any name, those that the DTO gives are the ones that are meant.
  const isAny = files && hasFiles() && [...files.keys()].every((it) => !byName.has(it));
  if (files && (declared || !(isAny && (route.takesRequest || files.has('files')))))
    add('body', files);
  if (idField !== undefined) {
    if (!byName.has(idField)) add(isRead ? 'query' : 'body', new Map([[idField, {}]]));
    const input = byName.get(idField) as Input;
    const { name, title, description, valueType } = input.field;
    const fixed = { type: 'hidden', required: true, multiple: false } as const;
    const field = defined({ name, title, description, valueType, ...fixed });
    byName.set(idField, { ...input, field, hasChoices: false, choicesSource: undefined });
  }
  return {
    inputs: [...byName.values()],
    isMultipart: files !== undefined,
    unknown: route.takesFiles && !hasFiles() ? 'files' : isKnown ? undefined : 'body',
  };
}

interface Scope extends Pick<Input, 'location' | 'path' | 'keys' | 'groups'> {
  /** Whether the enclosing object has to be sent. */
  required: boolean;
  isOnlyDescribed?: boolean;
  default?: unknown;
}

function flatten(members: ReadonlyMap<string, Shape>, scope: Scope): Input[] {
  return [...members].flatMap(([key, shape]): Input[] => {
    const { members: inner, nullable = false, selfParsed = false, isWrapper, ...rest } = shape;
    const { key: property = key, messages = [], choicesSource, time, target, ...others } = rest;
    const {
      wantsFile = false,
      takes,
      isOnlyDescribed: isOwn,
      accepts: own,
      isStrict,
      ...known
    } = others;
    const isOnlyDescribed = (scope.isOnlyDescribed ?? false) || (isOwn ?? false);
    const { location, groups } = scope;
    const [path, keys] = [
      [...scope.path, key],
      [...scope.keys, property],
    ];
    // Swagger's default is `required`, which a search that nothing validates seldom means.
    const isBinding = location === 'body' || !isOnlyDescribed;
    const accepts = isOnlyDescribed ? undefined : own;
    const given = valueAt(scope.default, [key]) ?? shape.default;
    // A default such as `name = ''` may only be there for the compiler.
    const isRefused = given !== undefined && given !== null && accepts?.(toJson(given)) === false;
    const fallback = isRefused ? undefined : given;
    const required = scope.required && shape.required === true && isBinding;
    if (inner?.size && !shape.multiple) {
      const isAll = path.length === 1 && location === 'body' && (isWrapper ?? members.size === 1);
      const group = { path, nullable, required, wantsJson: takes === 'json', isWrapper: isAll };
      // An object that may be `null` can be left blank.
      const within = {
        location,
        path,
        keys,
        required: required && (!nullable || isOnlyDescribed),
        isOnlyDescribed,
        default: fallback,
      };
      return flatten(inner, { ...within, groups: [...groups, group] });
    }

    const entries = inner?.size
      ? flatten(inner, { location, path: [], keys: [], groups: [], required: true })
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
      ...(type === 'file' && !isOnlyDescribed && fileLimits(shape)),
      fields: entries?.map((entry) => entry.field),
    });
    const hasChoices = Boolean(field.options ?? choicesSource);
    const flags = {
      accepts,
      isStrict,
      hasChoices,
      wantsFile,
      takes,
      nullable,
      selfParsed,
      isOnlyDescribed,
    };
    return [
      {
        field,
        location,
        path,
        keys,
        groups,
        messages,
        choicesSource,
        time,
        target,
        entries,
        ...flags,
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
