import {
  Exclude,
  instanceToPlain,
  Transform,
  TransformationType,
  type ClassTransformOptions,
  type ExposeOptions,
  type TransformFnParams,
  type TransformOptions,
  type TypeHelpOptions,
  type TypeOptions,
} from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';

/** A `@Transform`. */
export interface TransformRule {
  transformFn: (params: TransformFnParams) => unknown;
  options?: TransformOptions;
}

/** A `@Type`. */
export interface TypeRule {
  reflectedType?: Class;
  typeFunction?: (options?: TypeHelpOptions) => Class | undefined;
  options?: TypeOptions;
}

/** What class-transformer's decorators say about one property, in one direction. */
export interface PropertyRules {
  excluded: boolean;
  expose: ExposeOptions | undefined;
  transforms: TransformRule[];
  type: TypeRule | undefined;
}

/** What class-transformer's decorators say about a class, in one direction. */
export interface ClassRules {
  strategy: 'excludeAll' | 'exposeAll' | 'none';
  /** The `@Expose` properties, in class-transformer's order. */
  exposed: string[];
  properties: Map<string, PropertyRules>;
}

type Table = Map<Class, Map<string | undefined, unknown>>;

interface Storage {
  _typeMetadatas: Table;
  _transformMetadatas: Table;
  _exposeMetadatas: Table;
  _excludeMetadatas: Table;
  getStrategy(type: Class): ClassRules['strategy'];
  getExposedProperties(type: Class, direction: TransformationType): string[];
  getExcludedProperties(type: Class, direction: TransformationType): string[];
  findExposeMetadata(type: Class, key: string): { options?: ExposeOptions } | undefined;
  findTransformMetadatas(type: Class, key: string, direction: TransformationType): TransformRule[];
  findTypeMetadata(type: Class, key: string): TypeRule | undefined;
}

let storage = defaultMetadataStorage as Storage;

/** Reads the rules for writing a class out, or for reading it in. */
export function transformerRules(type: Class, way: 'out' | 'in'): ClassRules {
  const direction =
    way === 'out' ? TransformationType.CLASS_TO_PLAIN : TransformationType.PLAIN_TO_CLASS;
  const tables = [
    storage._typeMetadatas,
    storage._transformMetadatas,
    storage._exposeMetadatas,
    storage._excludeMetadatas,
  ];
  const keys = lineage(type).flatMap((ancestor) =>
    tables.flatMap((table) => [...(table.get(ancestor)?.keys() ?? [])]),
  );
  const excluded = storage.getExcludedProperties(type, direction);
  const properties = new Map<string, PropertyRules>();
  for (const key of keys) {
    if (key === undefined) continue;
    properties.set(key, {
      excluded: excluded.includes(key),
      expose: storage.findExposeMetadata(type, key)?.options,
      transforms: storage.findTransformMetadatas(type, key, direction),
      type: storage.findTypeMetadata(type, key),
    });
  }
  const exposed = [...new Set(storage.getExposedProperties(type, direction))];
  return { strategy: storage.getStrategy(type), exposed, properties };
}

/** What some `@Transform`s make of a value; `undefined` if one throws. */
export function tryTransforms(
  transforms: readonly TransformRule[],
  key: string,
  given: unknown,
  way: 'in' | 'out' = 'in',
): { value: unknown } | undefined {
  const type = way === 'in' ? TransformationType.PLAIN_TO_CLASS : TransformationType.CLASS_TO_PLAIN;
  try {
    let value = given;
    for (const { transformFn } of transforms)
      value = transformFn({ value, key, obj: { [key]: given }, type, options: {} });
    if (value instanceof Promise) value.catch(() => undefined);
    return { value };
  } catch {
    return undefined;
  }
}

/** The options that a `@Transform` is handed: the given ones, over class-transformer's defaults. */
export function optionsForTransforms(options: ClassTransformOptions): ClassTransformOptions {
  return { ...(instanceToPlain(new OptionsProbe()).defaults as object), ...options };
}

class OptionsProbe {
  @Transform(({ options }) => options) defaults = {};
}

class Probe {
  @Exclude() secret?: string;
}

/**
 * Whether the rules read here are the ones that the decorators write. A bundler can split the two
 * into separate copies.
 */
export function seesTransformerRules(): boolean {
  return storage._excludeMetadatas.has(Probe);
}

/** Looks for the rules in the builds of class-transformer that bundlers prefer. Node cannot load them. */
export async function findTransformerRules(): Promise<void> {
  if (seesTransformerRules()) return;
  // Eager, or webpack would write a file of its own for the build that the app does not use.
  const builds = await Promise.all([
    import(/* webpackMode: "eager" */ 'class-transformer/esm5/storage.js').catch(() => undefined),
    import(/* webpackMode: "eager" */ 'class-transformer/esm2015/storage.js').catch(
      () => undefined,
    ),
  ]);
  const found = builds.map((it) => it?.defaultMetadataStorage as Storage | undefined);
  storage = found.find((it) => it?._excludeMetadatas.has(Probe)) ?? storage;
}

/**
 * Whether class-transformer writes a property of a class, for when its rules cannot be read. It is
 * shown an object whose every member is that object: it reads what it would write, and skips each
 * as a cycle before any `@Transform` runs.
 */
export function writesProperty(type: Class, key: string, options: ClassTransformOptions): boolean {
  let isRead = false;
  const get = (_: object, name: string | symbol): unknown => {
    isRead ||= name === key;
    return name === 'constructor' ? type : probe;
  };
  const probe: object = new Proxy({ [key]: true }, { get });
  try {
    instanceToPlain(probe, { ...options, enableCircularCheck: true });
  } catch {
    // A discriminator found no subtype for the probe. What was not read by then stays hidden.
  }
  return isRead;
}
