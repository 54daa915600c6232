import type { ClassTransformOptions } from 'class-transformer';
import { relatedClasses } from '../decorators/relation.decorators.js';
import {
  seesTransformerRules,
  transformerRules,
  writesProperty,
  type ClassRules,
  type PropertyRules,
  type TransformRule,
  type TypeRule,
} from '../platform/class-transformer.js';
import { lazyKey } from '../platform/data-layers.js';
import { perText } from '../support/memo.js';
import { classOf, isObject } from '../support/objects.js';
import type { Bag, Class } from '../support/types.js';

/** What becomes of one decorated property. */
export interface Rule {
  readonly key: string;
  /** The same, but for the key under which TypeORM keeps a lazy relation: then the relation's. */
  readonly property: string;
  /** Its name on the wire. */
  readonly name: string;
  /** `gated`: hidden by groups or version, so other options would show it. */
  readonly visibility: 'shown' | 'gated' | 'hidden';
  readonly exposed: boolean;
  readonly transforms: readonly TransformRule[];
  readonly type: TypeRule | undefined;
  /** The resource that `@LinkTo` or `@Embed` names. Its rules hold for rows that stay in the data. */
  readonly related: Class | undefined;
}

/** A class's class-transformer rules, worked out for one set of options. */
export interface Plan {
  readonly type: Class | undefined;
  /** Whether undecorated properties show. */
  readonly open: boolean;
  /** By key. */
  readonly rules: ReadonlyMap<string, Rule>;
  /** The renamed properties, by name on the wire. */
  readonly renamed: ReadonlyMap<string, Rule>;
  /** The visible `@Expose` members, which need not be own properties. */
  readonly exposed: readonly Rule[];
  /** Whether getters or transforms run, which expect an instance. */
  readonly runsCode: boolean;
  readonly hiddenPrefixes: readonly string[];
  /** Set where the rules cannot be read: asks class-transformer whether a property shows. */
  readonly asks: ((key: string) => boolean) | undefined;
}

interface Gate {
  groups?: string[];
  since?: number;
  until?: number;
}

function passes(gate: Gate | undefined, { groups, version }: ClassTransformOptions): boolean {
  if (!gate) return true;
  if (version !== undefined) {
    if ((gate.since && version < gate.since) || (gate.until && version >= gate.until)) return false;
  }
  if (!groups?.length) return !gate.groups?.length;
  return !gate.groups || gate.groups.some((group) => groups.includes(group));
}

const UNDECORATED: PropertyRules = {
  excluded: false,
  expose: undefined,
  transforms: [],
  type: undefined,
};
const NO_RULES: ClassRules = { strategy: 'none', exposed: [], properties: new Map() };

/** Works out what `instanceToPlain` would do with a class, or with plain objects. */
export function compilePlan(type: Class | undefined, options: ClassTransformOptions): Plan {
  const found = type ? transformerRules(type, 'out') : NO_RULES;
  const strategy = found.strategy === 'none' ? options.strategy : found.strategy;
  const isClosed = strategy === 'excludeAll' || Boolean(type && options.excludeExtraneousValues);
  const hiddenPrefixes = options.excludePrefixes ?? [];

  const asks =
    type && !seesTransformerRules()
      ? perText((key) => writesProperty(type, key, options))
      : undefined;

  const open = asks !== undefined || !isClosed;

  const rules = new Map<string, Rule>();
  const related = type ? relatedClasses(type) : new Map<string, Class>();
  for (const key of new Set([...found.properties.keys(), ...related.keys()])) {
    const property = found.properties.get(key) ?? UNDECORATED;
    const exposed = found.exposed.includes(key);
    const obeyed = options.ignoreDecorators ? undefined : property;
    const hidden =
      obeyed?.excluded === true ||
      !(asks ? asks(key) : open || exposed) ||
      hiddenPrefixes.some((prefix) => key.startsWith(prefix));
    rules.set(key, {
      key,
      property: key,
      name: obeyed?.expose?.name || key,
      visibility: hidden ? 'hidden' : passes(obeyed?.expose, options) ? 'shown' : 'gated',
      exposed,
      transforms: property.transforms.filter((transform) => passes(transform.options, options)),
      type: property.type,
      related: related.get(key),
    });
  }

  const all = [...rules.values()];
  const exposed = found.exposed
    .flatMap((key) => rules.get(key) ?? [])
    .filter((rule) => rule.visibility === 'shown');
  const runsCode =
    all.some((rule) => rule.transforms.length > 0) ||
    exposed.some((rule) => type && rule.key in type.prototype);
  const renamed = new Map(all.filter((it) => it.name !== it.key).map((it) => [it.name, it]));
  for (const rule of all.filter((it) => it.related ?? it.visibility !== 'shown')) {
    const key = lazyKey(rule.key);
    const visibility = open ? rule.visibility : 'hidden';
    const stored = { key, name: key, visibility, exposed: false, transforms: [], type: undefined };
    if (!rules.has(key)) rules.set(key, { ...rule, ...stored });
  }
  return { type, open, rules, renamed, exposed, runsCode, hiddenPrefixes, asks };
}

/** Whether a property without decorators shows. */
export function showsUndecorated(plan: Plan, key: string): boolean {
  if (!plan.open || key === '__proto__') return false;
  if (plan.asks) return plan.asks(key);
  return plan.hiddenPrefixes.length === 0 || !plan.hiddenPrefixes.some((it) => key.startsWith(it));
}

/** The rule for a key that may already have its name on the wire. */
export function ruleFor(plan: Plan, name: string): Rule | undefined {
  return (plan.renamed.size > 0 ? plan.renamed.get(name) : undefined) ?? plan.rules.get(name);
}

/** Whether a key, under either of its names, is kept out. */
export function hides(plan: Plan, name: string): boolean {
  const rule = ruleFor(plan, name);
  return rule ? rule.visibility !== 'shown' : !showsUndecorated(plan, name);
}

/** The properties that have a decorator. */
export function decoratedKeys(plan: Plan): string[] {
  return [...plan.rules.values()].filter((it) => it.key === it.property).map((it) => it.key);
}

/** The class that `@Type` names for a property's value, or for one member of it. */
export function declaredType(
  rule: Rule | undefined,
  holder: Bag,
  member?: unknown,
): Class | undefined {
  if (!rule?.type) return undefined;
  const { typeFunction, reflectedType, options } = rule.type;
  if (options?.discriminator && isObject(member)) {
    const { property, subTypes } = options.discriminator;
    const own = classOf(member);
    const found =
      subTypes.find((it) => it.value === own) ??
      subTypes.find((it) => it.name === member[property]);
    if (found) return found.value;
  }
  return typeFunction?.({ newObject: {}, object: holder, property: rule.key }) ?? reflectedType;
}
