import { subclassesOf } from '../decorators/metadata.js';
import {
  embeddedProperties,
  externalProperties,
  linkedProperties,
  resolveThunk,
  type RelationRecord,
} from '../decorators/relation.decorators.js';
import {
  Resource,
  resourceOptions,
  type ResourceOptions,
} from '../decorators/resource.decorator.js';
import { enumEntries } from '../forms/shape.js';
import type { Relation, ResourceKind } from '../model/link.js';
import { primaryKeyOf, readProperty } from '../platform/data-layers.js';
import type { Guesses } from '../platform/guesses.js';
import { metadata } from '../platform/routes.js';
import { schemaDescription } from '../platform/swagger-metadata.js';
import { decoratedKeys, hides } from '../projection/plan.js';
import { Projector } from '../projection/projector.js';
import { once } from '../support/memo.js';
import { defined, isArray, lineage, listOf } from '../support/objects.js';
import type { Bag, Class, Draft } from '../support/types.js';
import { kebabCase } from '../support/words.js';
import { compileExternal, type ExternalProperty } from './external-relations.js';
import { Mistakes } from './mistakes.js';
import type { RelationDetails, Relations } from './relations.js';

/** A `@LinkTo` or `@Embed` property. */
export interface RelatedProperty {
  readonly key: string;
  readonly target: ResourceType;
  /** The holder's property for each parameter of the target's route, as far as it was told. */
  readonly params: Readonly<Record<string, string>>;
  /** For one target, and for a list. Both are to-many if the property is declared as a list. */
  readonly one: Relation;
  readonly many: Relation;
}

type Readers = Map<string, (href: string) => string | undefined>;

/** What the first of some readers finds in a URL. */
export function readWith(readers: Readers, href: string): string | undefined {
  for (const read of readers.values()) {
    const found = read(href);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** What the decorators of a resource class say. */
export interface ResourceType {
  readonly type: Class;
  readonly kind: Draft<ResourceKind>;
  /** Each reads the id out of the self URLs of one path. Each API version adds its own. */
  readonly idReaders: Readers;
  /** The same for the ids of its parents, where such a path is nested. */
  readonly parentReaders: Readers;
  /** Whether it goes by the name of its class, and a minifier has made that up. */
  readonly isMisnamed: boolean;
  /** Whether the `state` property is one that the class hides. */
  readonly hidesState: boolean;
  readonly ids: readonly string[];
  /** The properties that its class is known to have. It may have more. */
  readonly properties: ReadonlySet<string>;
  /** `undefined` if the resource has no `state` option. */
  readonly stateOf: ((resource: Bag) => unknown) | undefined;
  readonly states: ReadonlySet<string> | undefined;
  readonly options: ResourceOptions;
  /** Whether it has getters or methods, which rules may use and rows lack. */
  readonly hasMethods: boolean;
  readonly linked: readonly RelatedProperty[];
  readonly external: readonly ExternalProperty[];
  readonly embedded: ReadonlyMap<string, RelatedProperty>;
}

/** Whether a resource is another, or a subclass of it. */
export function isA({ type }: ResourceType, other: ResourceType): boolean {
  return type === other.type || type.prototype instanceof other.type;
}

const plain = new Projector({});

/** Whether a resource's class is known to have a property. */
export function declares(resource: ResourceType, key: string): boolean {
  const prototype = resource.type.prototype as object;
  return (
    resource.properties.has(key) ||
    (key in prototype && !(key in Object.prototype)) ||
    metadata('design:type', prototype, key) !== undefined
  );
}

/** A property's name on the wire. */
const nameOf = (key: string, type: Class): string => plain.plan(type).rules.get(key)?.name ?? key;

/** What a string, a number or an object of no known resource is rendered as. */
@Resource({ name: 'Value' })
export class Value {}

/** The resource classes of one app, each read when first met. */
export class ResourceTypes {
  readonly #types = new Map<Class, ResourceType>();
  readonly #others = new WeakSet<Class>();

  constructor(
    private readonly relations: Relations,
    private readonly mistakes: Mistakes,
    private readonly guesses?: Guesses,
  ) {}

  /** Those met so far. */
  all(): Iterable<ResourceType> {
    return this.#types.values();
  }

  /** The resource that a class is, if it is one. */
  find(type: Class): ResourceType | undefined {
    const known = this.#types.get(type);
    if (known || this.#others.has(type)) return known;
    const declaring = lineage(type).filter((ancestor) => resourceOptions.own(ancestor).has(''));
    if (declaring.length > 0) return this.#read(type, declaring);
    this.#others.add(type);
    return undefined;
  }

  /** The resource that a decorator names. Anything else is a mistake at `where`. */
  require(named: unknown, where: string, decorator: string): ResourceType | undefined {
    const type = (isArray(named) ? named[0] : named) as Class | undefined;
    if (typeof type !== 'function') {
      const fix = 'name a @Resource class; if you did, a circular import has left it undefined.';
      this.mistakes.add(where, `${decorator} names no class.`, fix);
      return undefined;
    }
    const found = this.find(type);
    if (!found) {
      const problem = `${decorator} names ${type.name}, which is not a resource.`;
      this.mistakes.add(where, problem, `put @Resource() on ${type.name}.`);
    }
    return found;
  }

  #read(type: Class, declaring: Class[]): ResourceType {
    const records = declaring.map((it) => defined(resourceOptions.own(it).get('') ?? {}));
    const options = records.reduceRight((base, own) => ({ ...base, ...own }));
    // A subclass with its own decorator has its own name.
    const given = declaring[0] === type ? records[0]?.name : options.name;
    const namesake = type.name ? type : (declaring[0] ?? type);
    const name = given ?? namesake.name;
    const { state, states } = options;
    const ids = listOf(options.id ?? primaryKeyOf(type) ?? 'id');
    const idReaders: Readers = new Map();
    const linked: RelatedProperty[] = [];
    const embedded = new Map<string, RelatedProperty>();
    const resource: ResourceType = {
      type,
      kind: {
        name,
        slug: kebabCase(name),
        title: options.title,
        description: records[0]?.description ?? schemaDescription(namesake) ?? options.description,
        atom: options.lastModified
          ? { updated: nameOf(options.lastModified, type), ...options.atom }
          : options.atom,
        ids: ids.map((it) => nameOf(it, type)),
        relations: [],
        machine: undefined,
        idOf: (href) => readWith(idReaders, href),
        superclasses: once(() => this.#kindsOf(lineage(type).slice(1))),
        subclasses: once(() => this.#kindsOf(subclassesOf(type))),
      },
      idReaders,
      parentReaders: new Map(),
      isMisnamed: given === undefined && this.guesses?.ofClass(namesake).isMinified === true,
      hidesState: typeof state === 'string' && hides(plain.plan(type), state),
      ids,
      properties: new Set([
        ...(this.guesses?.ofClass(type).fields ?? []),
        ...decoratedKeys(plain.plan(type)),
      ]),
      stateOf: typeof state === 'string' ? (it) => readProperty(it, state) : state,
      states:
        states &&
        new Set((isArray(states) ? states : enumEntries(states).map(([, it]) => it)).map(String)),
      options,
      hasMethods: lineage(type).some((it) => Reflect.ownKeys(it.prototype as Bag).length > 1),
      linked,
      external: this.#external(type),
      embedded,
    };
    // Known before its relations are read, as they may lead back to it.
    this.#types.set(type, resource);
    linked.push(...this.#related(type, linkedProperties.all(type), '@LinkTo'));
    for (const property of this.#related(type, embeddedProperties.all(type), '@Embed')) {
      embedded.set(property.key, property);
    }
    const shown = [...embedded.values()].filter(({ key }) => !hides(plain.plan(type), key));
    resource.kind.relations = [...linked, ...resource.external, ...shown].map((it) => it.one);
    return resource;
  }

  /** Nothing has led to these classes, so a mistake in one waits until a handler returns it. */
  #kindsOf(types: readonly Class[]): ResourceKind[] {
    const aside = new ResourceTypes(this.relations, new Mistakes());
    return types.flatMap((it) => (this.#types.get(it) ?? aside.find(it))?.kind ?? []);
  }

  #external(type: Class): ExternalProperty[] {
    return [...externalProperties.all(type)].flatMap(([key, record]) => {
      const compiled = compileExternal(record, `${type.name}.${key}`, this.mistakes);
      if (!compiled) return [];
      const { kind: target, urlOf } = compiled;
      return { key, urlOf, ...this.#relationsOf(type, key, { ...record, target }, false) };
    });
  }

  /** The rel of a property, for one target and for a list. */
  #relationsOf(
    type: Class,
    key: string,
    { rel = key, ...given }: RelationDetails & { rel?: string },
    isList: boolean,
  ): Pick<RelatedProperty, 'one' | 'many'> {
    if (rel === 'self' || rel === 'curies') {
      const fix = `give ${given.isEmbedded ? '@Embed' : '@LinkTo'} another rel.`;
      this.mistakes.add(`${type.name}.${key}`, `the rel '${rel}' is reserved.`, fix);
    }
    const details = { ...given, property: nameOf(key, type) };
    const many = this.relations.create(rel, { ...details, many: true });
    const isMany = isList || metadata('design:type', type.prototype as Bag, key) === Array;
    return { many, one: isMany ? many : this.relations.create(rel, details) };
  }

  #related(
    type: Class,
    records: ReadonlyMap<string, RelationRecord>,
    decorator: string,
  ): RelatedProperty[] {
    return [...records].flatMap(([key, { target: thunk, params = {}, ...given }]) => {
      const where = `${type.name}.${key}`;
      const named = resolveThunk(thunk);
      const target = this.require(named, where, decorator);
      if (!target) return [];
      const details = { ...given, target: target.kind, isEmbedded: decorator === '@Embed' };
      return { key, target, params, ...this.#relationsOf(type, key, details, isArray(named)) };
    });
  }
}
