import 'reflect-metadata';
import { lineage } from '../support/objects.js';
import type { Class } from '../support/types.js';

const NONE: ReadonlyMap<string, never> = new Map<string, never>();

/**
 * Where a decorator records what it was told: on the class, by member name. Keys are strings, so
 * the ESM and CommonJS builds read each other's records.
 */
export class MetadataStore<T> {
  readonly #key: string;

  constructor(name: string) {
    this.#key = `nestjs-hypermedia:${name}`;
  }

  /** Records a value for a member of the prototype or class; `''` is the class itself. */
  record(target: object, member: string | symbol, value: T): void {
    const type = (typeof target === 'function' ? target : target.constructor) as Class;
    Reflect.defineMetadata(this.#key, new Map(this.own(type)).set(String(member), value), type);
  }

  /** What was recorded on the class itself. */
  own(type: Class): ReadonlyMap<string, T> {
    const records = Reflect.getOwnMetadata(this.#key, type) as Map<string, T> | undefined;
    return records ?? NONE;
  }

  /** What was recorded on the class and its ancestors. The nearest record wins. */
  all(type: Class): ReadonlyMap<string, T> {
    const found = lineage(type)
      .map((it) => this.own(it))
      .filter((it) => it.size > 0);
    return found.length > 1
      ? new Map(found.reverse().flatMap((it) => [...it]))
      : (found[0] ?? NONE);
  }
}

const SUBCLASSES = 'nestjs-hypermedia:subclasses';

/** Makes a class known to its ancestors. No route need name a subclass for a handler to return it. */
export function noteSubclass(type: Class): void {
  for (const ancestor of lineage(type).slice(1)) {
    const known = Reflect.getOwnMetadata(SUBCLASSES, ancestor) as Set<Class> | undefined;
    Reflect.defineMetadata(SUBCLASSES, (known ?? new Set()).add(type), ancestor);
  }
}

/** The classes with a decorator of the library's that extend a class. */
export function subclassesOf(type: Class): Class[] {
  return [...((Reflect.getOwnMetadata(SUBCLASSES, type) as Set<Class> | undefined) ?? [])];
}
