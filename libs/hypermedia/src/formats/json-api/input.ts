import type { Json, JsonObject } from '../../model/json.js';
import type { ResourceKind } from '../../model/link.js';
import { InputError, IS_DOCUMENT, type Submission, type Target } from '../../model/submission.js';
import { isArray, isObject } from '../../support/objects.js';
import type { Bag } from '../../support/types.js';
import { withoutParents, withParents } from './identities.js';
import { fieldName, isTypeOf, relationsNamed, typeOf } from './names.js';

const MEMBER_NAME = /^(?![ _-])[\w \-\u0080-\uffff]+(?<![ _-])$/;

/** Only `ext` and `profile` may modify the media type, and no extension is supported. */
export function acceptsParameters(parameters: ReadonlyMap<string, string>): boolean {
  return [...parameters].every(
    ([name, value]) => name === 'profile' || (name === 'ext' && value.trim() === ''),
  );
}

const isRecord = (value: unknown): value is Bag => isObject(value) && !isArray(value);
const invalid = (pointer: string, message: string): InputError =>
  new InputError(400, message, { pointer });

/** Turns a resource object into the form's values. */
export function readBody(body: Json, submission: Submission): JsonObject {
  const { kind, purpose, id, parents, fields, parameters } = submission;
  if (!acceptsParameters(parameters)) {
    const message =
      'The JSON:API media type takes no parameter but profile: no charset, and no extension.';
    throw new InputError(415, message, { header: 'Content-Type' });
  }
  // An action without inputs needs no resource object.
  if (purpose === 'action' && fields.length === 0 && isRecord(body) && !('data' in body)) return {};
  const data: unknown = isRecord(body) ? body.data : undefined;
  if (!isRecord(data))
    throw invalid(
      data === undefined ? '' : '/data',
      'The document must have one resource object as its data.',
    );
  if (typeof data.type !== 'string')
    throw invalid('/data', 'The resource object must have a type.');
  if (data.id === undefined ? purpose === 'update' : typeof data.id !== 'string') {
    throw invalid('/data', 'The resource object must have an id, as a string.');
  }

  const values: Bag = data.links === undefined ? {} : { [IS_DOCUMENT]: true };
  for (const [name, value] of membersOf(data, 'attributes')) {
    values[fields.find((it) => fieldName(it.name, kind) === name)?.name ?? name] = value;
  }
  for (const [name, value] of membersOf(data, 'relationships')) {
    const [relation] = relationsNamed(name, kind);
    const field = fields.find((it) =>
      [relation?.property, name, `${name}Id`, `${name}Ids`].includes(it.name),
    );
    values[field?.name ?? relation?.property ?? name] = idsIn(
      value,
      `/data/relationships/${name}`,
      relation?.target,
    );
  }

  if (purpose !== 'action' && !isTypeOf(data.type, kind)) {
    throw new InputError(409, `The type must be '${typeOf(kind)}'.`, { pointer: '/data/type' });
  }
  const ids = id !== undefined && parents !== undefined ? [id, withParents(parents, id)] : [id];
  if (purpose === 'update' && id !== undefined && !ids.includes(data.id as string)) {
    throw new InputError(409, 'The id must be the one in the URL.', { pointer: '/data/id' });
  }
  if (purpose === 'create' && data.id !== undefined) {
    const field = fields.find((it) => kind.ids.includes(it.name));
    if (!field) throw new InputError(403, 'The server chooses the id.', { pointer: '/data/id' });
    values[field.name] = data.id;
  }
  return values as JsonObject;
}

function membersOf(data: Bag, key: 'attributes' | 'relationships'): [string, unknown][] {
  const object = data[key] ?? {};
  if (!isRecord(object)) throw invalid(`/data/${key}`, `${key} must be an object.`);
  const entries = Object.entries(object).filter(([name]) => !name.startsWith('@'));
  const [name] =
    entries.find(([it]) => !MEMBER_NAME.test(it) || it === 'id' || it === 'type') ?? [];
  if (name !== undefined)
    throw invalid(`/data/${key}`, `'${name.slice(0, 100)}' is not allowed as a name in ${key}.`);
  return entries;
}

function idsIn(relationship: unknown, pointer: string, target: ResourceKind | undefined): unknown {
  if (!isRecord(relationship) || relationship.data === undefined)
    throw invalid(pointer, 'A relationship must have data.');
  const idOf = (identifier: unknown): string => {
    if (
      !isRecord(identifier) ||
      typeof identifier.type !== 'string' ||
      typeof identifier.id !== 'string'
    ) {
      throw invalid(
        `${pointer}/data`,
        'A resource identifier must have a type and an id, as strings.',
      );
    }
    if (!target || isTypeOf(identifier.type, target)) return withoutParents(identifier.id, target);
    throw new InputError(409, `The type must be '${typeOf(target)}'.`, {
      pointer: `${pointer}/data`,
    });
  };
  const { data } = relationship;
  return data === null ? null : isArray(data) ? data.map(idOf) : idOf(data);
}

/** The paths of an `include` parameter. */
export function includePaths(include: string): string[][] {
  return include
    .split(',')
    .filter(Boolean)
    .map((path) => path.split('.'));
}

/** Turns `page[…]` and `filter[…]` into the route's own keys, and checks the rest. */
export function readQuery(
  query: URLSearchParams,
  { kind, queryKeys, readsRequest, pageKeys }: Target,
): URLSearchParams {
  const aliases = new Map([
    ['page[number]', pageKeys.page],
    ['page[size]', pageKeys.size],
    ['page[limit]', pageKeys.size],
    ['page[cursor]', pageKeys.cursor],
    ['page[offset]', pageKeys.offset],
  ]);
  const own = new URLSearchParams();
  for (const [key, value] of query) {
    const refuse = (message: string): InputError =>
      new InputError(400, message, { parameter: key });
    const name = aliases.get(key) ?? /^filter\[(.+)\]$/.exec(key)?.[1] ?? key;
    const isDeclared = queryKeys?.includes(name) ?? false;
    if (key === 'include') {
      const paths = includePaths(value);
      if (!paths.every((path) => canInclude(path, kind)))
        throw refuse('Only embedded relationships can be included.');
      // The handler learns how deep to load.
      own.set('depth', String(paths.reduce((most, path) => Math.max(most, path.length), 0)));
      if (isDeclared) own.append(key, value);
    } else if (!/^fields\[.+\]$/.test(key)) {
      // Where a route declares no query, its own decorator may still read one, as nestjs-paginate's does, and
      // a guard may read a custom key such as `api_key`. Sorting has to be declared.
      const isOpen = readsRequest ? key !== 'sort' && !name.startsWith('page[') : isCustomKey(key);
      const mayRead = queryKeys === undefined || (queryKeys.length === 0 && isOpen);
      if (!isDeclared && !mayRead && key !== 'accept' && key !== 'depth')
        throw refuse(`'${key.slice(0, 100)}' is not supported here.`);
      own.append(name, value);
    }
  }
  return own;
}

/** Names of lower-case letters alone are the specification's. */
function isCustomKey(key: string): boolean {
  const [family = ''] = key.split('[', 1);
  return MEMBER_NAME.test(family) && /[^a-z]/.test(family);
}

function canInclude(path: readonly string[], root: ResourceKind): boolean {
  let kinds = [root];
  for (const name of path) {
    const relations = kinds.flatMap((it) => relationsNamed(name, it));
    kinds = [...new Set(relations.flatMap((it) => (it.isEmbedded && it.target) || []))];
  }
  return kinds.length > 0;
}
